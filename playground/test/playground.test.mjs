// Uses the built playground as a visitor would. Run playground/build first.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { stripVTControlCharacters } from "node:util";
import zlib from "node:zlib";
import { dist, eventually, forever, read, rilol, site, visit } from "./site.mjs";

/** Ways never to end, none of which prints. */
const ENDLESS = {
  loop: forever("PASS"),
  recursion: [
    "DEFINE A FUNCTION NAMED f. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n",
    "{",
    "IF n IS LESS THAN 2 IS TRUE:",
    "RETURN 1",
    "ENDIF",
    "RETURN (f(n MINUS 1) MULTIPLY BY 3 PLUS f(n MINUS 2)) MODULO 1000",
    "}",
    "PRINT f(200)",
  ],
};

visit("the first run needs at most 2 MB, compressed", async (tab) => {
  assert.equal(await tab.run(), read("../../examples/mandelbrot.out"));
  const gzipped = (name) => execFileSync("gzip", { input: fs.readFileSync(new URL(name, dist)), maxBuffer: Infinity });
  const sizes = [...new Set(site.served)].map((name) => gzipped(name).length);
  assert(sizes.reduce((sum, size) => sum + size) <= 2_000_000, String(sizes));
});

visit("every example prints what it does natively", async (tab) => {
  const values = (select) => select.locator("option").evaluateAll((options) => options.map(({ value }) => value));
  const names = new Set();
  for (const language of await values(tab.language)) {
    await tab.language.selectOption(language);
    for (const key of await values(tab.example)) {
      const name = key.split(".").at(-1);
      await tab.example.selectOption(key);
      if (["guess", "noughts"].includes(name)) await tab.input.fill(read(`../../examples/${name}.in`));
      const lastScreen = read(`../../examples/${name}.out`).split("\x1b[2J").at(-1);
      assert.equal(await tab.run(), stripVTControlCharacters(lastScreen), key);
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

  await tab.fill(rilol("DEFINE elephants AND INITIALIZE IT TO 3", "PRINT "));
  await tab.page.keyboard.type("eleph");
  await tab.page.getByRole("option", { name: "elephants", exact: true }).click();
  assert.equal(await tab.run(), "3\n");

  await tab.fill(rilol("IF TRUE IS TRUE:", "PRINT    1", "ENDIF"));
  await tab.click("Format");
  await tab.status.getByText("Formatted.").waitFor();
  assert.equal((await tab.text()).trimEnd(), rilol("IF TRUE IS TRUE:", "    PRINT 1", "ENDIF"));
});

visit("Enter starts a line, unless an offer was asked for or chosen", async (tab) => {
  const { keyboard } = tab.page;
  const offers = tab.page.getByRole("listbox", { name: "Completions" });
  /** Types key by key, and pauses for longer than new offers ignore keys. */
  async function typeUntilOffered(text) {
    await keyboard.type(text, { delay: 60 });
    await offers.waitFor();
    await tab.page.waitForTimeout(300);
  }
  await tab.write("omgrofl", "");
  for (const line of ["rofl lol", "lmao lol"]) {
    await typeUntilOffered(line);
    await keyboard.press("Enter");
  }
  assert.equal(await tab.text(), "rofl lol\nlmao lol\n");

  for (const keys of [["Tab"], ["ArrowDown", "Enter"], ["Control+Space", "Enter"]]) {
    await tab.fill("");
    await typeUntilOffered("roflm");
    for (const key of keys) {
      await keyboard.press(key);
      await tab.page.waitForTimeout(500);
    }
    assert.equal(await tab.text(), "roflmao", String(keys));
  }
});

visit("completing inside a word or a phrase leaves no tail", async (tab) => {
  const { keyboard } = tab.page;
  const head = ["DEFINE elephants AND INITIALIZE IT TO 3"];
  for (const [before, after, offer, expected] of [
    ["PRINT ele", "gant PLUS 1", "elephants", "PRINT elephants PLUS 1"],
    ["PRINT ele", "phants", "elephants", "PRINT elephants"],
    ["PRINT 2 MULT", "IPLY BY 3", "MULTIPLY BY", "PRINT 2 MULTIPLY BY 3"],
    ["PRINT 2 MULT", " BYTES", "MULTIPLY BY", "PRINT 2 MULTIPLY BY BYTES"],
  ]) {
    await tab.fill(rilol(...head, before.slice(0, -1) + after));
    for (let left = after.length; left > 0; left--) await keyboard.press("ArrowLeft");
    await keyboard.type(before.at(-1));
    await tab.named("option", offer).click();
    assert.equal(await tab.text(), rilol(...head, expected));
  }
});

visit("a readable form is shown with its real program", async (tab) => {
  await tab.write("lolz-readable", "(print 7)");
  await tab.named("tab", "Assembled").click();
  await tab.named("textbox", "Assembled").filter({ hasText: /^lozozloololllzz$/ }).waitFor();
  assert.deepEqual(await tab.download(() => tab.click("Download")), ["program.lolz", Buffer.from("lozozloololllzz\n")]);
  await tab.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await tab.click("Copy");
  await eventually(() => tab.page.evaluate(() => navigator.clipboard.readText()), "lozozloololllzz\n");
  assert.equal(await tab.run(), "7");
  await tab.write("ztoalc-readable", "goto nowhere");
  assert.equal(await tab.page.locator(".cm-lintRange-error").textContent(), "nowhere");
  assert.match(await tab.run(/did not compile/), /program\.ztoalcasm:1/);
});

visit("an error's line is a link into the editor, which follows the text", async (tab) => {
  await tab.write("rilolcode", rilol("DEFINE n AND SET ITS TYPE TO INTEGER", "GET n", "PRINT 6 DIVIDED BY n", "PRINT n"));
  await tab.input.fill("0");
  assert.match(await tab.run(/^Exit status 1,/), /division by zero/);
  await tab.program.press("ControlOrMeta+Home");
  await tab.page.keyboard.insertText("P.S.: one\nP.S.: two\n");
  await tab.named("link", "program.rilol:4").click();
  assert.equal(await tab.page.locator(".cm-focused .cm-activeLine").textContent(), "PRINT 6 DIVIDED BY n");
});

visit("output appears as it is printed, and Stop ends anything", async (tab) => {
  for (const [lines, expected] of [
    [['PRINT "spinning"', ...forever("PASS")], "spinning"],
    [["USE STDLIB", 'PRINT "asleep"', "SLEEP(1000000)"], "asleep"],
    [forever('PRINT "again"'), "earlier output is left out"],
  ]) {
    await tab.fill(rilol(...lines));
    await tab.click("Run");
    await tab.output.getByText(expected).waitFor();
    await tab.click("Stop");
    assert.equal(await tab.status.textContent(), "Stopped.");
    assert((await tab.output.textContent()).length < 200_000);
  }
  await tab.fill(rilol("DEFINE all AND INITIALIZE IT TO []", ...forever("all.APPEND([all] MULTIPLY BY 100)")));
  assert.match(await tab.run(/^Exit status 1,/), /program\.rilol:4: error: out of memory/);
});

visit("all that was printed shows while the program computes, and after Stop", async (tab) => {
  const count = ["DEFINE i AND INITIALIZE IT TO 0", "LOOP THE CODES FOR 2000 TIMES:", "INCREASES i BY 1", "PRINT i", "ENDLOOP."];
  const lines = Array.from({ length: 2000 }, (_, index) => `${index + 1}\n`).join("");
  for (const [language, text, expected] of [
    ["rilolcode", rilol(...count, ...ENDLESS.loop), lines],
    ["rilolcode", rilol(...count, ...ENDLESS.recursion), lines],
    // This is one long step.
    ["rilolcode", rilol("USE MATH", ...count, "PRINT POW(3, i MULTIPLY BY 100000)"), lines],
    ["omgrofl", "rofl 195\nrofl 169\nlol iz 0\nrtfm\nlmao lol\nbrb", "é"],
    // Its loop keeps the output's cursor in a local.
    ["omgrofl", "4 lol iz 1 2 200\n4 lool iz 1 2 200\nrofl 46\nbrb\nbrb\nrtfm\nbrb", ".".repeat(40_000)],
    ["lolz-readable", '(print "wait") (while 1 (set n 1))', "wait"],
    ["ztoalc-readable", "print 63\nagain:\ngoto again", "?"],
  ]) {
    await tab.write(language, text);
    await tab.click("Run");
    await eventually(() => tab.output.textContent(), expected);
    assert.equal(await tab.status.textContent(), "Running…", text);
    await tab.click("Stop");
    assert.equal(await tab.output.textContent(), expected);
  }
});

/** Makes a worker like WebKit's, which notices that it is to end only when its module calls an import. */
function endOnlyAtImports() {
  const { instantiate } = WebAssembly;
  let isToEnd;
  addEventListener("message", ({ data }) => ({ isToEnd } = data));
  const checked = (call) => (...args) => {
    if (!Atomics.load(isToEnd, 0)) return call(...args);
    close();
    throw new Error("terminated");
  };
  const map = (object, change) => Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
  WebAssembly.instantiate = (module, imports) => instantiate(module, map(imports, (calls) => map(calls, checked)));
}

/** The page's half of that. */
function terminateByFlag() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message) {
    const isToEnd = new Int32Array(new SharedArrayBuffer(4));
    if (message.module) this.terminate = () => Atomics.store(isToEnd, 0, 1);
    postMessage.call(this, message.module ? { ...message, isToEnd } : message);
  };
}

visit("Stop ends a program even where only a call of the page can", async (tab) => {
  // The flag is shared memory, which needs these.
  const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  await tab.page.route(/(\/|\.js)$/, async (route) => {
    const response = await route.fetch();
    const prelude = route.request().url().endsWith("runner.js") ? `(${endOnlyAtImports})();` : "";
    await route.fulfill({ headers: { ...response.headers(), ...headers }, body: prelude + (await response.text()) });
  });
  await tab.page.addInitScript(terminateByFlag);
  await tab.page.reload();
  const runners = () => tab.page.workers().filter((worker) => worker.url().endsWith("runner.js")).length;
  for (const lines of Object.values(ENDLESS)) {
    await tab.fill(rilol('PRINT "started"', ...lines));
    await tab.click("Run");
    await tab.output.getByText("started").waitFor();
    // One is kept ready for the next run.
    await eventually(runners, 2);
    await tab.click("Stop");
    await eventually(runners, 1);
  }
});

visit("calls and values nest deeply, and too deep is an ordinary error", async (tab) => {
  await tab.fill(read("../../tests/wasi/depths.rilol"));
  assert.equal(await tab.run(), read("../../tests/wasi/depths.out"));
  await tab.fill(rilol("DEFINE A FUNCTION NAMED f.", "{", "RETURN [f()]", "}", "PRINT 1", "PRINT f()"));
  assert.match(await tab.run(/^Exit status 1,/), /^1\nprogram\.rilol:4: error: out of stack[^]*program\.rilol:7: f was called from the top/);
  await tab.fill(rilol(`PRINT ${"[".repeat(9000)}${"]".repeat(9000)}`));
  assert.match(await tab.run(/did not compile/), /nested too deeply/);
  await tab.fill(rilol("PRINT 1"));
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

visit("a wide graph fits its panel, and can be zoomed and saved", async (tab) => {
  await tab.example.selectOption({ label: "calculator" });
  await tab.named("tab", "Graph").click();
  const image = tab.named("img", "The control-flow graph");
  assert((await image.evaluate((it) => it.decode().then(() => it.naturalWidth))) > 2000);
  const [fitted, panel] = [await image.boundingBox(), await tab.named("tabpanel", "Graph").boundingBox()];
  assert(fitted.width <= panel.width && fitted.height <= panel.height);
  await tab.click("Zoom in");
  assert((await image.boundingBox()).width > 1.4 * fitted.width);
  await tab.click("Fit");
  assert.deepEqual(await image.boundingBox(), fitted);
  const [name, svg] = await tab.download(() => tab.click("Download the graph"));
  assert(name === "program.svg" && svg.includes("<svg"));
});

visit("a link holds the program and its input, runs nothing, and replaces no draft", async (tab, openTab) => {
  const text = rilol('PRINT "<img src=x onerror=alert(1)> é😀"');
  await tab.fill(text);
  await tab.input.fill("</textarea>");
  await tab.click("Share");
  await tab.status.getByText("link").waitFor();
  const link = tab.page.url();
  await tab.fill(rilol("PRINT 2"));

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
  await tab.fill(rilol("PRINT 1"));
  await tab.page.reload();
  assert.equal(await tab.text(), rilol("PRINT 1"));
  await tab.example.selectOption({ label: "pi" });
  await tab.language.selectOption("omgrofl");
  await tab.language.selectOption("rilolcode");
  assert.equal(await tab.text(), rilol("PRINT 1"));

  const other = await openTab();
  await other.fill(rilol("PRINT 2"));
  await tab.page.waitForFunction(() => Object.values(localStorage).some((draft) => draft.includes("PRINT 2")));
  await tab.fill(rilol("PRINT 3"));
  assert.deepEqual(await tab.listed(), ["PRINT 3", "PRINT 2"]);
});

visit("no menu moves or drops a draft, even one with errors", async (tab) => {
  await tab.fill(rilol("PRINT nobody"));
  await tab.page.locator(".cm-lintRange-error").waitFor();
  await tab.language.selectOption("omgrofl");
  assert.deepEqual(await tab.listed(), []);
  await tab.fill("rofl 65");
  await tab.language.selectOption("rilolcode");
  assert.deepEqual([await tab.text(), await tab.listed()], [rilol("PRINT nobody"), ["PRINT nobody"]]);

  // A language comes back with the draft that was last open, though it has a newer one.
  await tab.example.selectOption({ label: "pi" });
  await tab.fill(rilol("PRINT 2"));
  await tab.example.selectOption({ label: "PRINT nobody" });
  await tab.language.selectOption("omgrofl");
  assert.equal(await tab.text(), "rofl 65");
  await tab.language.selectOption("rilolcode");
  assert.equal(await tab.text(), rilol("PRINT nobody"));
});

visit("lists follow other tabs, and Delete takes only the version that is shown", async (tab, openTab) => {
  const OLD = "Old versions, only in this tab";
  const lists = (of) => async () => [await of.listed(), await of.listed(OLD)];
  await tab.fill(rilol("PRINT 1"));
  const other = await openTab();
  await other.fill(rilol("PRINT 2"));
  await eventually(lists(tab), [["PRINT 2"], ["PRINT 1"]]);
  await tab.example.selectOption({ label: "pi" });
  await tab.example.selectOption({ label: "PRINT 1" });
  assert.equal(await tab.text(), rilol("PRINT 1"));
  await tab.deleteDraft();
  await eventually(lists(tab), [["PRINT 2"], []]);
  await other.page.reload();
  assert.equal(await other.text(), rilol("PRINT 2"));

  await tab.deleteDraft();
  await eventually(lists(other), [[], ["PRINT 2"]]);
  await other.fill(rilol("PRINT 3"));
  await eventually(lists(tab), [["PRINT 3"], []]);
  assert.deepEqual(await lists(other)(), [["PRINT 3"], []]);
});

visit("what another tab writes while Delete asks is kept", async (tab, openTab) => {
  await tab.fill(rilol("PRINT 1"));
  const other = await openTab();
  await tab.deleteDraft(async () => {
    await other.fill(rilol("PRINT 2"));
    await other.page.close();
  });
  await eventually(tab.listed, ["PRINT 2"]);
  assert.deepEqual(await (await openTab()).listed(), ["PRINT 2"]);
});

visit("a change that storage has no room for hides nothing of another tab's", async (tab, openTab) => {
  await tab.fill(rilol("PRINT 1"));
  const other = await openTab();
  await tab.page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await tab.fill(rilol("PRINT 2"));
  await tab.status.getByText("will not keep").waitFor();
  await other.fill(rilol("PRINT 3"));
  await eventually(tab.listed, ["PRINT 2", "PRINT 3"]);
  await tab.deleteDraft();
  await eventually(tab.listed, ["PRINT 3"]);
});

// The files in stored/ are what a release wrote. They must never change.
visit("the links and the drafts of version 1 open", async (tab, openTab) => {
  const linked = await openTab(site.url + read("stored/link-v1.txt").trim());
  await linked.program.getByText("scan-int").waitFor();
  assert.equal(await linked.run(), "42");
  const titled = await openTab(site.url + read("stored/link-v1-titled.txt").trim());
  await eventually(titled.listed, ["Old ways"]);
  assert(await titled.page.getByLabel("--compat").isChecked());

  await tab.page.evaluate((saved) => {
    sessionStorage.clear();
    Object.assign(localStorage, saved);
  }, JSON.parse(read("stored/drafts-v1.json")));
  await tab.page.reload();
  assert.equal(await tab.run(), "é");
});

visit("the source and the module can be downloaded", async (tab) => {
  await tab.write("omgrofl", "rofl 65");
  assert.deepEqual(await tab.download(() => tab.more("Download the source")), ["program.omg", Buffer.from("rofl 65")]);
  const [name, module] = await tab.download(() => tab.more("Download the .wasm"));
  assert.equal(name, "program.wasm");
  const hosts = WebAssembly.Module.imports(new WebAssembly.Module(module)).map((wanted) => wanted.module);
  assert.deepEqual([...new Set(hosts)], ["wasi_snapshot_preview1"]);
});

visit(
  "it works by keyboard, on a phone's width, in the dark",
  async ({ page, fill, input, output, named }) => {
    await fill(rilol("PRINT 6 MULTIPLY BY 7"));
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
