// Serves dist/ from a folder of a plain static host, and opens it in Chromium.
import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { chromium } from "playwright-core";

const FOLDER = "/some/folder/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".txt": "text/plain" };

export const dist = new URL("../dist/", import.meta.url);

export const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium")).find(fs.existsSync);

export async function start() {
  const server = http.createServer((request, response) => {
    const name = request.url.slice(FOLDER.length) || "index.html";
    if (request.url.startsWith(FOLDER) && fs.readdirSync(dist).includes(name)) {
      response.setHeader("Content-Type", TYPES[path.extname(name)] ?? "application/octet-stream");
      response.end(fs.readFileSync(new URL(name, dist)));
      site.served.push(name);
    } else {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const site = {
    url: `http://127.0.0.1:${server.address().port}${FOLDER}`,
    served: [],
    /** A visitor with storage of their own. */
    visitor: (options) => browser.newContext(options),
    async stop() {
      await browser.close();
      server.close();
    },
  };
  return site;
}

/** Waits until `actual()` gives what is expected. */
export async function eventually(actual, expected) {
  const end = Date.now() + 20_000;
  while (!isDeepStrictEqual(await actual(), expected) && Date.now() < end) await setTimeout(50);
  assert.deepEqual(await actual(), expected);
}

/** Opens a tab, whose controls are found by their roles and names as a screen reader would. */
export async function open(visitor, url) {
  const page = await visitor.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("request", (request) => {
    if (!/^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url())) faults.push(request.url());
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
      await page.getByText("More").click();
      await tab.click("Delete this draft");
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
      await tab.status.filter({ hasNotText: "Running" }).waitFor();
      const output = await tab.output.textContent();
      assert.match(await tab.status.textContent(), ending, output);
      return output;
    },
  };
  return tab;
}
