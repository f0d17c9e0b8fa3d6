// Breakpoints, steps and the view of the state.
import assert from "node:assert/strict";
import { eventually, forever, rilol, visit } from "./site.mjs";

const present = (tab) => tab.page.evaluate(() => Array.from(document.querySelectorAll(".present"), (part) => part.textContent).join(""));
const at = (tab, statement) => eventually(() => present(tab), statement);
const mark = (tab, line) => tab.page.locator("#editor .cm-lineNumbers").getByText(String(line), { exact: true }).last().click();
const rows = (tab, table) =>
  tab.named("table", table).locator("tr").evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent).join(" = ")));

async function step(tab, ...statements) {
  for (const statement of statements) {
    await tab.click("Step");
    await at(tab, statement);
  }
}

const SUM = rilol(
  "DEFINE A FUNCTION NAMED sum. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n, seen {",
  "IF n IS EQUAL TO 0 IS TRUE:",
  "RETURN 0",
  "ENDIF",
  "DEFINE rest AND INITIALIZE IT TO sum(n MINUS 1, [n, 0.5])",
  "RETURN n PLUS rest",
  "}",
  'DEFINE word AND INITIALIZE IT TO "<b>"',
  "PRINT sum(2, NIL)",
  "PRINT sum(100000, NIL)",
  "PRINT word",
);

visit("a breakpoint shows the variables and the calls, however deep", async (tab) => {
  await tab.fill(SUM);
  await mark(tab, 4);
  await tab.click("Run");
  await at(tab, "RETURN 0");
  assert.equal(await tab.status.textContent(), "Paused before line 4.");
  assert.deepEqual(await rows(tab, "Local variables"), ["n = 0", "seen = [1, 0.5]"]);
  assert.deepEqual(await rows(tab, "Calls"), ["sum = line 4", "sum = line 6", "sum = line 6", "the top level = line 10"]);
  await step(tab, "RETURN n PLUS rest");
  assert.deepEqual(await rows(tab, "Local variables"), ["n = 1", "seen = [2, 0.5]", "rest = 0"]);

  await tab.click("Continue");
  await eventually(async () => (await rows(tab, "Calls")).at(-1), "and 99952 more = ");
  assert.equal(await tab.output.textContent(), "3\n");
  await mark(tab, 4);
  await tab.click("Continue");
  await tab.status.getByText("Exit status 0").waitFor();
  assert.deepEqual([await tab.output.textContent(), await present(tab)], ["3\n5000050000\n<b>\n", ""]);
});

visit("Over passes calls, and a change of the text ends the stepping", async (tab) => {
  await tab.fill(SUM);
  await step(tab, 'DEFINE word AND INITIALIZE IT TO "<b>"', "PRINT sum(2, NIL)");
  assert.deepEqual(await rows(tab, "Variables"), ['word = "<b>"']);
  await tab.click("Over");
  await at(tab, "PRINT sum(100000, NIL)");
  await tab.program.press("x");
  await tab.status.getByText("has changed").waitFor();
});

visit("an object shows its attributes, and a variable outlasts its last use", async (tab) => {
  await tab.fill(rilol(
    "DEFINE A CLASS NAMED Pet. {", "DECLARE AN ATTRIBUTE tricks AND INITIALIZE IT TO [1]", "}",
    "DEFINE rex AND INITIALIZE IT TO Pet()", "DEFINE litter",
    "LOOP THE CODES FOR 20000 TIMES:", "SET litter TO [2] MULTIPLY BY 1000", "ENDLOOP.", "SET litter TO Pet", "PRINT 1",
  ));
  await mark(tab, 11);
  await tab.click("Run");
  await at(tab, "PRINT 1");
  assert.deepEqual(await rows(tab, "Variables"), ["rex = <Pet object>", "rex.tricks = [1]", "litter = <class Pet>"]);
});

visit("each language shows its own state", async (tab) => {
  await tab.write("omgrofl", "lol iz 200\nn00b lol\nlmao lol\nn00b lol\nrofl 65");
  await step(tab, "lol iz 200", "n00b lol", "lmao lol", "n00b lol", "rofl 65");
  assert.deepEqual([await rows(tab, "Variables"), await rows(tab, "Stack/queue")], [["lol = 201"], ["oldest first = 200 201"]]);

  await tab.write("lolz-readable", "(set name (scan)) (print name)");
  await tab.input.fill("Łódź");
  await step(tab, "(set name (scan))", "(print name)");
  assert.deepEqual(await rows(tab, "Blocks"), ['name = "Łódź"']);

  await tab.write("ztoalc", "8\nprint 33\n\njump if a\nprint 63\n\n\na = 0");
  await step(tab, "a = 0", "jump if a");
  assert.deepEqual(await rows(tab, "Pointer"), ["pointer = line 4", "next = line 2", "if it jumps = line 5"]);
  assert.deepEqual(await rows(tab, "Variables"), ["a = 0"]);
});

visit("Pause stops a loop, Play goes on slowly, and the gutter counts", async (tab) => {
  await tab.fill(rilol("DEFINE n AND INITIALIZE IT TO 0", ...forever("INCREASES n")));
  await step(tab, "DEFINE n AND INITIALIZE IT TO 0");
  const count = async () => Number((await rows(tab, "Variables"))[0]?.slice(4));
  await tab.named("combobox", "Steps a second").selectOption("50");
  await tab.click("Play");
  await eventually(async () => (await count()) > 3, true);
  await tab.click("Pause");
  await tab.status.getByText("Paused").waitFor();
  await tab.click("Continue");
  await tab.page.waitForTimeout(300);
  await tab.click("Pause");
  await eventually(async () => (await count()) > 1000, true);

  await tab.more("Count how often each line runs", "checkbox");
  await tab.fill(rilol("LOOP THE CODES FOR 1200 TIMES:", "IF FALSE IS TRUE:", "PRINT 1", "ENDIF", "ENDLOOP."));
  await tab.run();
  assert.deepEqual((await tab.page.locator(".count").allTextContents()).slice(1), ["1,200×", "0×"]);
});

visit("a stepped program can wait for input", async (tab) => {
  await tab.write("omgrofl", "stfw lol\nrofl lol");
  await tab.input.fill("");
  await step(tab, "stfw lol");
  await tab.page.keyboard.press("F10");
  await tab.type("A");
  await at(tab, "rofl lol");
  assert.deepEqual(await rows(tab, "Variables"), ["lol = 65"]);
});
