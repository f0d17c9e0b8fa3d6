// What helps someone who is new, or on a phone, or on a bad connection.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { dist, eventually, rilol, site, visit } from "./site.mjs";

function paste(tab, text) {
  return tab.program.press("ControlOrMeta+A").then(() => tab.program.evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text));
}

visit("New starts a draft, and drafts can be told apart, named and downloaded", async (tab) => {
  await tab.page.evaluate(() => (navigator.storage.persist = async () => (window.wasAsked = true)));
  for (const input of ["", "7"]) {
    await tab.click("New");
    await tab.page.keyboard.type("PRINT 1");
    await tab.input.fill(input);
    await tab.page.waitForTimeout(1000);
  }
  assert.equal(await tab.run(), "1\n");
  assert.equal(new Set(await tab.listed()).size, 2);
  assert(await tab.page.evaluate(() => window.wasAsked));

  tab.page.once("dialog", (dialog) => dialog.accept("../My game"));
  await tab.more("Rename this draft");
  await tab.page.reload();
  assert.deepEqual(await tab.listed(), ["../My game", "PRINT 1"]);
  const [, archive] = await tab.download(() => tab.more("Download all drafts"));
  const files = Object.entries(unzipSync(archive)).map(([name, bytes]) => [name, strFromU8(bytes)]);
  assert.deepEqual(files, [["1-PRINT-1.rilol", rilol("PRINT 1")], ["2-My-game.rilol", rilol("PRINT 1")], ["2-My-game.in", "7"]]);
});

visit("Enter indents, and the end of a block goes back", async (tab) => {
  for (const [language, expected] of [
    ["rilolcode", rilol("IF TRUE IS TRUE:", "    PRINT 1", "OTHERWISE:", "    PRINT 2", "ENDIF", "PRINT 3")],
    ["omgrofl", "rtfm\n  wtf 1 iz liek 1\n    tldr\n  brb\nbrb"],
    ["lolz-readable", '(while 0\n  (print "(")\n  (print 2))\n(print 3)'],
    ["ztoalc-readable", "one:\n  print 1\ntwo:\n  print 2"],
  ]) {
    await tab.write(language, "");
    await tab.page.keyboard.type(expected.replace(/^ +/gm, ""));
    assert.equal(await tab.text(), expected);
  }
});

visit("Run shows warnings, and the first error first", async (tab) => {
  await tab.write("omgrofl", "rofl 65\nstfu\nrofl 66");
  assert.match(await tab.run(), /^warning: [^]*program\.omg:3[^]*A$/);
  await tab.write("rilolcode", rilol(...Array.from({ length: 15 }, (_, index) => `PRINT nobody${index}`)));
  assert.match(await tab.run(/did not compile/), /^error: .*nobody0/);
  assert.deepEqual(await tab.output.evaluate((box) => [box.scrollTop, box.scrollHeight > box.clientHeight]), [0, true]);
});

visit("--compat belongs to the draft", async (tab) => {
  await tab.write("omgrofl", "lol to 65\nrofl lol");
  await tab.run(/did not compile/);
  await tab.more("--compat", "checkbox");
  await tab.page.reload();
  assert(await tab.page.getByLabel("--compat").isChecked());
  assert.equal(await tab.run(), "A");
});

visit("text pasted under the wrong language gets an offer, and costs no draft", async (tab) => {
  await tab.fill(rilol("PRINT 1"));
  await paste(tab, "lol iz 65\nrofl lol");
  await tab.click("This looks like Omgrofl. Switch");
  assert.deepEqual([await tab.language.inputValue(), await tab.run()], ["omgrofl", "A"]);
  await paste(tab, "lol iz 66\nrofl lol");
  assert.equal(await tab.run(), "B");
  assert(await tab.page.locator("#switch").isHidden());
  await tab.language.selectOption("rilolcode");
  assert.equal(await tab.text(), rilol("PRINT 1"));
});

visit("the manual is linked by language, and its links lead somewhere", async (tab) => {
  await tab.language.selectOption("ztoalc-readable");
  const [manual] = await Promise.all([tab.page.waitForEvent("popup"), tab.named("link", "Manual").click()]);
  assert.equal(await manual.getByRole("heading", { level: 1 }).textContent(), "ZTOALC L");
  const text = (name) => fs.readFileSync(new URL(name, dist), "utf8");
  for (const name of fs.readdirSync(dist).filter((name) => name.endsWith(".html"))) {
    for (const [, page, id] of text(name).matchAll(/<a href="([\w-]+\.html)?(?:#([^"]*))?"/g)) {
      assert(text(page ?? name).includes(id ? `id="${id}"` : "<h1"), `${name}: ${page}#${id}`);
    }
  }
});

visit("Share refuses a link that a browser would not open", async (tab) => {
  await tab.input.evaluate((box, text) => Object.assign(box, { hidden: true, value: text }).dispatchEvent(new Event("input")), randomBytes(900_000).toString("base64"));
  await tab.click("Share");
  await tab.status.getByText("too large for a link").waitFor();
  assert.equal(new URL(tab.page.url()).hash, "");
});

visit("a part that cannot be loaded is called that, and Run tries again", async (tab) => {
  for (const [name, words] of [["esoc.wasm", /compiler could not/], ["compiler.js", /compiler could not/], ["runner.js", /page could not/]]) {
    await tab.fill(rilol("PRINT 1"));
    site.unreachable.add(name);
    try {
      await tab.page.reload();
      if (name !== "runner.js") await tab.page.getByRole("alert").getByText(words).waitFor();
      assert.equal(await tab.run(words), "");
      assert.equal(await tab.page.locator(".cm-lintRange, .cm-lintPoint").count(), 0);
    } finally {
      site.unreachable.clear();
    }
    assert.equal(await tab.run(), "1\n", name);
    await tab.program.locator(".token-keyword").first().waitFor();
  }
});

visit("a slow compiler says that it is on its way", async (tab) => {
  let arrive;
  const arrived = new Promise((resolve) => (arrive = resolve));
  await tab.page.route(/compiler\.js$/, (route) => arrived.then(() => route.continue()));
  await tab.page.reload();
  await tab.page.getByRole("alert").getByText("Loading the compiler").waitFor();
  arrive();
  await eventually(() => tab.page.getByRole("alert").count(), 0);
});

for (const viewport of [{ width: 375, height: 553 }, { width: 667, height: 320 }, { width: 844, height: 340 }]) {
  visit(`at ${viewport.width} by ${viewport.height}, the result and the status are on the screen`, async (tab) => {
    await tab.write("lolz-readable", "(print 7)");
    await tab.run();
    for (const [part, least] of [[tab.output, 100], [tab.status, 10]]) {
      const { y, height } = await part.boundingBox();
      assert(height >= least && y + height <= viewport.height, `${y} + ${height}`);
    }
    assert(await tab.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }, { viewport });
}
