// Uses the built playground as a visitor would. Run playground/build first.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { after, test } from "node:test";
import zlib from "node:zlib";
import { dist, executablePath, open, start } from "./site.mjs";

assert(executablePath || !process.env.CI, "chromium is missing");
const site = executablePath && (await start());
after(() => site?.stop());

const read = (file) => fs.readFileSync(new URL(file, import.meta.url), "utf8");
const rilol = (...lines) => ["START WITH 1.0", ...lines].join("\n");

function visit(name, body, options) {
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

visit("the first run needs at most 1.5 MB, compressed", async (tab) => {
  assert.equal(await tab.run(), read("../../examples/mandelbrot.out"));
  const gzipped = (name) => execFileSync("gzip", { input: fs.readFileSync(new URL(name, dist)), maxBuffer: Infinity });
  const sizes = [...new Set(site.served)].map((name) => gzipped(name).length);
  assert(sizes.reduce((sum, size) => sum + size) <= 1_500_000, String(sizes));
});

visit("every example prints what it does natively", async (tab) => {
  const values = (select) => select.locator("option").evaluateAll((options) => options.map(({ value }) => value));
  const names = new Set();
  for (const language of await values(tab.language)) {
    await tab.language.selectOption(language);
    for (const key of await values(tab.example)) {
      const name = key.split(".").at(-1);
      await tab.example.selectOption(key);
      assert.equal(await tab.run(), read(`../../examples/${name}.out`), key);
      names.add(name);
    }
  }
  assert.equal(names.size, fs.readdirSync(new URL("../../examples", import.meta.url)).filter((name) => name.endsWith(".out")).length);
});

visit("the editor colours, underlines, explains, completes and formats", async (tab) => {
  await tab.write("rilolcode", rilol("PRINT \"😀\" PLUS nobody"));
  assert.equal(await tab.page.locator(".cm-lintRange-error").textContent(), "nobody");
  assert.equal(await tab.program.locator(".token-text").textContent(), '"😀"');
  await tab.program.getByText("PRINT").hover();
  assert.match(await tab.page.locator(".cm-tooltip .note").textContent(), /PRINT/);

  await tab.program.fill(rilol("DEFINE elephants AND INITIALIZE IT TO 3", "PRINT "));
  await tab.page.keyboard.type("eleph");
  await tab.page.getByRole("option", { name: "elephants", exact: true }).click();
  assert.equal(await tab.run(), "3\n");

  await tab.program.fill(rilol("IF TRUE IS TRUE:", "PRINT    1", "ENDIF"));
  await tab.click("Format");
  await tab.status.getByText("Formatted.").waitFor();
  assert.equal((await tab.text()).trimEnd(), rilol("IF TRUE IS TRUE:", "    PRINT 1", "ENDIF"));
});

visit("a readable form is shown with its real program", async (tab) => {
  await tab.write("lolz-readable", "(print 7)");
  await tab.named("textbox", "Assembled").filter({ hasText: /^lozozloololllzz$/ }).waitFor();
  assert.equal(await tab.run(), "7");
  await tab.write("ztoalc-readable", "goto nowhere");
  assert.equal(await tab.page.locator(".cm-lintRange-error").textContent(), "nowhere");
  assert.match(await tab.run(/did not compile/), /program\.txt:1/);
});

visit("an error's line is a link into the editor", async (tab) => {
  await tab.write("rilolcode", rilol("DEFINE n AND SET ITS TYPE TO INTEGER", "GET n", "PRINT 6 DIVIDED BY n", "PRINT n"));
  await tab.input.fill("0");
  assert.match(await tab.run(/^Exit status 1,/), /division by zero/);
  await tab.named("link", "program.rilol:4").click();
  assert.equal(await tab.page.locator(".cm-focused .cm-activeLine").textContent(), "PRINT 6 DIVIDED BY n");
});

visit("output appears as it is printed, and Stop ends anything", async (tab) => {
  const forever = (...body) => ["LOOP THE CODES UNTIL FALSE IS TRUE:", ...body, "ENDLOOP."];
  for (const [lines, expected] of [
    [['PRINT "spinning"', ...forever("PASS")], "spinning"],
    [["USE STDLIB", 'PRINT "asleep"', "SLEEP(1000000)"], "asleep"],
    [forever('PRINT "again"'), "earlier output is left out"],
  ]) {
    await tab.program.fill(rilol(...lines));
    await tab.click("Run");
    await tab.output.getByText(expected).waitFor();
    await tab.click("Stop");
    assert.equal(await tab.status.textContent(), "Stopped.");
    assert((await tab.output.textContent()).length < 200_000);
  }
  await tab.program.fill(rilol("DEFINE all AND INITIALIZE IT TO []", ...forever("all.APPEND([all] MULTIPLY BY 100)")));
  assert.match(await tab.run(/^Exit status 1,/), /program\.rilol:4: error: out of memory/);
});

visit("a browser's small stack gives ordinary messages", async (tab) => {
  await tab.program.fill(rilol("DEFINE A FUNCTION NAMED f.", "{", "RETURN [f()]", "}", "PRINT f()"));
  assert.match(await tab.run(/^Exit status 1,/), /out of stack/);
  await tab.program.fill(rilol(`PRINT ${"[".repeat(9000)}${"]".repeat(9000)}`));
  assert.match(await tab.run(/did not compile/), /nested too deeply/);
  await tab.program.fill(rilol("PRINT 1"));
  assert.equal(await tab.run(), "1\n");
});

visit("there are views of the listing, the IR and the graph", async (tab) => {
  await tab.write("lolz", "lozozloololllzz");
  await tab.named("tab", "Listing").click();
  await tab.named("tabpanel", "Listing").getByText("(print 7)").waitFor();
  await tab.page.keyboard.press("ArrowRight");
  await tab.named("tabpanel", "IR").getByText("@Write").waitFor();
  await tab.page.keyboard.press("ArrowRight");
  const width = await tab.named("img", "The control-flow graph").evaluate((image) => image.decode().then(() => image.naturalWidth));
  assert(width > 50);
});

visit("a link holds the program and its input, runs nothing, and replaces no draft", async (tab, openTab) => {
  const text = rilol('PRINT "<img src=x onerror=alert(1)> é😀"');
  await tab.program.fill(text);
  await tab.input.fill("</textarea>");
  await tab.click("Share");
  await tab.status.getByText("link").waitFor();
  const link = tab.page.url();
  await tab.program.fill(rilol("PRINT 2"));

  const other = await openTab(link);
  await other.program.getByText("onerror").waitFor();
  assert.deepEqual([await other.text(), await other.input.inputValue(), await other.output.textContent()], [text, "</textarea>", ""]);
  assert.equal(await other.run(), "<img src=x onerror=alert(1)> é😀\n");
  assert.equal(await other.page.locator("main img[src=x]").count(), 0);
  await tab.page.reload();
  assert.equal(await tab.text(), rilol("PRINT 2"));

  const bomb = zlib.deflateRawSync(Buffer.alloc(50 << 20)).toString("base64url");
  for (const damaged of [link.slice(0, -20), `${site.url}#v1=${bomb}`, `${site.url}#nonsense`]) {
    await (await openTab(damaged)).status.getByText("damaged").waitFor();
  }
});

visit("neither a reload, an example nor another tab loses text", async (tab, openTab) => {
  await tab.program.fill(rilol("PRINT 1"));
  await tab.page.reload();
  assert.equal(await tab.text(), rilol("PRINT 1"));
  await tab.example.selectOption({ label: "pi" });
  await tab.language.selectOption("omgrofl");
  await tab.language.selectOption("rilolcode");
  assert.equal(await tab.text(), rilol("PRINT 1"));

  const other = await openTab();
  await other.program.fill(rilol("PRINT 2"));
  await tab.page.waitForFunction(() => Object.values(localStorage).some((draft) => draft.includes("PRINT 2")));
  await tab.program.fill(rilol("PRINT 3"));
  assert.deepEqual(await tab.example.locator("optgroup[label='Your drafts'] option").allTextContents(), ["PRINT 3", "PRINT 2"]);
});

// The files in stored/ are what a release wrote. They must never change.
visit("the links and the drafts of version 1 open", async (tab, openTab) => {
  const linked = await openTab(site.url + read("stored/link-v1.txt").trim());
  await linked.program.getByText("scan-int").waitFor();
  assert.equal(await linked.run(), "42");

  await tab.page.evaluate((saved) => {
    sessionStorage.clear();
    Object.assign(localStorage, saved);
  }, JSON.parse(read("stored/drafts-v1.json")));
  await tab.page.reload();
  assert.equal(await tab.run(), "é");
});

visit("the source and the module can be downloaded", async (tab) => {
  const download = async (name) => {
    const started = tab.page.waitForEvent("download");
    await tab.page.getByText("More").click();
    await tab.click(name);
    return [(await started).suggestedFilename(), fs.readFileSync(await (await started).path())];
  };
  await tab.write("omgrofl", "rofl 65");
  assert.deepEqual(await download("Download the source"), ["program.omg", Buffer.from("rofl 65")]);
  const [name, module] = await download("Download the .wasm");
  assert(name === "program.wasm" && WebAssembly.validate(module));
});

visit(
  "it works by keyboard, on a phone's width, in the dark",
  async ({ page, program, input, output, named }) => {
    await program.fill(rilol("PRINT 6 MULTIPLY BY 7"));
    await page.keyboard.press("Control+Enter");
    await output.getByText("42").waitFor();
    await page.keyboard.press("Tab");
    assert(await input.evaluate((element) => element === document.activeElement));
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    assert(await named("button", "Share").isVisible());
    const [red] = (await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).match(/\d+/);
    assert(Number(red) < 64);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

visit("the licences cover the page, the compiler and the runtime", async (tab) => {
  await tab.page.getByText("More").click();
  await tab.page.getByRole("link", { name: "Licences" }).click();
  await tab.page.waitForURL(/notices\.txt$/);
  const notices = await tab.page.locator("body").innerText();
  for (const part of ["@codemirror/view", "Graphviz", "wasm-encoder", "Rich Felker"]) assert(notices.includes(part), part);
});
