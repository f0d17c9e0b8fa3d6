// Opens the built site in Chromium.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { chromium } from "playwright-core";
import { serve } from "./server.mjs";

export { dist } from "./server.mjs";

export const read = (file) => fs.readFileSync(new URL(file, import.meta.url), "utf8");
export const rilol = (...lines) => ["START WITH 1.0", ...lines].join("\n");
export const forever = (...body) => ["LOOP THE CODES UNTIL FALSE IS TRUE:", ...body, "ENDLOOP."];

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium")).find(fs.existsSync);
assert(executablePath || !process.env.CI, "chromium is missing");

export const site = executablePath && (await start());
after(() => site?.stop());

/** A test, whose body gets a tab of a new visitor's, and a way to open more. */
export function visit(name, body, options) {
  test(name, { skip: !site && "chromium is missing" }, async () => {
    const visitor = await site.visitor(options);
    try {
      const tab = await open(visitor, site.url);
      await body(tab, (url = site.url) => open(visitor, url));
      assert.deepEqual(tab.faults, []);
    } finally {
      await visitor.close();
    }
  });
}

async function start() {
  const { server, ...served } = await serve();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  return {
    ...served,
    /** A visitor with storage of their own. */
    visitor: (options) => browser.newContext(options),
    async stop() {
      await browser.close();
      server.close();
    },
  };
}

/** Waits until `actual()` gives what is expected. */
export async function eventually(actual, expected) {
  const end = Date.now() + 20_000;
  let last;
  while (!isDeepStrictEqual((last = await actual()), expected) && Date.now() < end) await setTimeout(50);
  assert.deepEqual(last, expected);
}

/** Opens a tab, whose controls are found by their roles and names as a screen reader would. */
async function open(visitor, url) {
  const page = await visitor.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("request", (request) => {
    if (!/^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url())) faults.push(request.url());
  });
  await page.goto(url);
  const named = (role, name) => page.getByRole(role, { name, exact: true });
  const tab = {
    page,
    faults,
    named,
    language: named("combobox", "Language"),
    example: named("combobox", "Example"),
    program: named("textbox", "Program"),
    input: named("textbox", "Input"),
    output: named("log", "Output"),
    status: page.getByRole("status"),
    click: (name) => named("button", name).click(),
    text: async () => (await tab.program.locator(".cm-line").allTextContents()).join("\n"),
    /** The titles in a group of the second menu. */
    listed: (group = "Your drafts") => tab.example.locator(`optgroup[label='${group}'] option`).allTextContents(),
    async deleteDraft(whileAsked = async () => {}) {
      page.once("dialog", (dialog) => whileAsked().then(() => dialog.accept()));
      await tab.more("Delete this draft");
    },
    /** Uses a control in the menu. */
    async more(name, role = "button") {
      await page.getByText("More", { exact: true }).click();
      await named(role, name).click();
      await page.keyboard.press("Escape");
    },
    /** Gives the name and the contents of what `action` downloads. */
    async download(action) {
      const [file] = await Promise.all([page.waitForEvent("download"), action()]);
      return [file.suggestedFilename(), fs.readFileSync(await file.path())];
    },
    /** Answers the program's prompt. */
    async type(text, key = "Enter") {
      await named("textbox", "Type here").waitFor();
      await page.keyboard.type(text);
      await page.keyboard.press(key);
    },
    /** Playwright's own `fill` selects in the DOM, which the editor undoes if it redraws just then. */
    async fill(text) {
      await tab.program.press("ControlOrMeta+A");
      await (text ? page.keyboard.insertText(text) : page.keyboard.press("Delete"));
    },
    async write(language, text) {
      await tab.language.selectOption(language);
      await tab.fill(text);
    },
    /** Gives the output, once the status says how the program ended. */
    async run(ending = /^Exit status 0, after \d/) {
      await tab.click("Run");
      await tab.status.filter({ hasNotText: /…$/ }).waitFor();
      const output = await tab.output.textContent();
      assert.match(await tab.status.textContent(), ending, output);
      return output;
    },
  };
  return tab;
}
