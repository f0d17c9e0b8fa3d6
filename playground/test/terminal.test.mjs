// Typed input, styles, and a program as one web page.
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { eventually, forever, read, rilol, visit } from "./site.mjs";

const ECHO = rilol("DEFINE line", ...forever('PRINT "?"', "INPUT line", "PRINT [line]", "IF line IS EQUAL TO NIL IS TRUE:", "END", "ENDIF"));
const ended = (tab) => tab.status.getByText("Exit status 0").waitFor();

visit("with an empty box, a read waits for typing, until the input is ended", async (tab) => {
  await tab.fill(ECHO);
  await tab.click("Run");
  await tab.status.getByText("Waiting for input").waitFor();
  await tab.type("<b>é");
  await tab.type("last", "Control+d");
  await ended(tab);
  assert.equal(await tab.output.textContent(), '?\n<b>é\n["<b>é"]\n?\nlast["last"]\n?\n[NIL]\n');

  await tab.click("Run");
  await tab.click("End input");
  await ended(tab);
  assert.equal(await tab.output.textContent(), "?\n[NIL]\n");

  await tab.click("Run");
  await tab.named("textbox", "Type here").waitFor();
  await tab.click("Stop");
  assert.equal(await tab.output.textContent(), "?\n");

  await tab.input.fill("all");
  assert.equal(await tab.run(), '?\n["all"]\n?\n[NIL]\n');
});

visit("every language can wait for a byte", async (tab) => {
  for (const [language, text] of [["omgrofl", "stfw lol\nrofl lol"], ["lolz-readable", "(print (scan-int))"], ["ztoalc-readable", "print input"]]) {
    await tab.write(language, text);
    await tab.input.fill("");
    await tab.click("Run");
    await tab.type("7");
    await ended(tab);
    assert.equal(await tab.output.textContent(), "7\n7", language);
  }
});

visit("a browser that cannot wait says that the input ran out", async (tab) => {
  const prelude = "delete WebAssembly.Suspending;";
  await tab.page.route(/runner\.js$/, async (route) => route.fulfill({ contentType: "text/javascript", body: prelude + (await (await route.fetch()).text()) }));
  await tab.page.addInitScript(prelude);
  await tab.page.reload();
  await tab.fill(ECHO);
  assert.match(await tab.run(), /^\?\n\[NIL\]\nThe input ran out/);
  await tab.click("Step");
  await tab.status.getByText("cannot pause").waitFor();
  await tab.more("Count how often each line runs", "checkbox");
  await tab.fill(rilol("PRINT 1"));
  await tab.run();
  assert.deepEqual(await tab.page.locator(".count").allTextContents(), ["1×"]);
});

visit("codes become styles, and never markup", async (tab) => {
  const escaped = (text) => `PRINT "${text.replaceAll("^", "\\[27]")}"`;
  await tab.fill(rilol(escaped("gone^[2J^[H^[1;31mred^[0m <i>plain ^[38;2;1;2;3mtrue^[38;5;196;44mcube^[?25l^[m")));
  assert.equal(await tab.run(), "red <i>plain truecube\n");
  const look = (text) => tab.output.getByText(text).evaluate((it) => ["color", "fontWeight"].map((name) => getComputedStyle(it)[name]));
  assert.deepEqual(await look("red"), ["rgb(192, 36, 52)", "700"]);
  assert.deepEqual([(await look("true"))[0], (await look("cube"))[0]], ["rgb(1, 2, 3)", "rgb(255, 0, 0)"]);
  assert.equal(await tab.output.locator("i").count(), 0);

  // A code may arrive in parts, and its style outlasts the output that is left out.
  await tab.write("omgrofl", [27, 91, 51].map((byte) => `rofl ${byte}\nafk 30\n`).join("") + "rofl 49\nrofl 109\n4 lol iz 1 2 100\n4 lool iz 1 2 100\n4 loool iz 1 2 100\nrofl 46\nbrb\nbrb\nbrb");
  assert.match(await tab.run(), /^\(earlier output is left out\)\.{100000}$/);
  assert.equal((await look("..."))[0], "rgb(192, 36, 52)");
});

visit("heavy output in many colours leaves few elements, and the page answers", async (tab) => {
  await tab.fill(rilol(...forever('PRINT "\\[27][31ma\\[27][32mb\\[27][33mc"')));
  await tab.click("Run");
  await tab.output.getByText("earlier output").waitFor();
  await tab.click("Stop");
  assert((await tab.output.locator("span").count()) <= 10_001);
});

visit("a program as a web page plays from a disk", async (tab, openTab) => {
  await tab.example.selectOption({ label: "guess" });
  const [name, html] = await tab.download(() => tab.more("Download as a web page"));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "esoc-"));
  try {
    fs.writeFileSync(path.join(folder, name), html);
    const page = await openTab(pathToFileURL(path.join(folder, name)).href);
    for (const line of read("../../examples/guess.in").trimEnd().split("\n")) await page.type(line);
    await ended(page);
    assert.match(await page.output.textContent(), /\n37\nQuite so: it is 37\.\n$/);
    await page.click("Run again");
    await page.named("textbox", "Type here").waitFor();
    await page.click("Stop");
    await eventually(() => page.status.textContent(), "Stopped.");
    assert.deepEqual([name, await page.page.title(), page.faults], ["program.html", "program", []]);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});
