// Connects the page's parts to its controls.

import { CAN_SUSPEND } from "../../web/process.js";
import { availability, moduleOf } from "./compiler";
import { Debugger } from "./debugger";
import { button, byId } from "./dom";
import { downloadCompiled, downloadDrafts, downloadSource } from "./downloads";
import { areAllStored, restoreIfRemoved } from "./drafts";
import { Editor } from "./editor/editor";
import { Library } from "./library";
import { fragmentFor, programIn } from "./link";
import { Output } from "./output";
import { NOTATIONS, type Program } from "./program";
import type { Goal } from "./protocol";
import { Runner } from "./run";
import { attempt, say } from "./status";
import { Views } from "./views";
import { offerToSwitch, withdrawOffer } from "./wrong-language";

const input = byId("input", HTMLTextAreaElement);
const compat = byId("compat", HTMLInputElement);
const more = byId("more", HTMLDetailsElement);
const loading = byId("loading", HTMLElement);

const library = new Library(byId("language", HTMLSelectElement), byId("open", HTMLSelectElement), opened);
const editor: Editor = new Editor(byId("editor", HTMLElement), "Program", {
  changed: edited,
  analysed,
  breakpointsChanged: () => stepping.breakpointsChanged(),
});
const views = new Views(() => library.program);
const output = new Output(byId("output", HTMLElement), editor);
const stepping = new Debugger(editor, () => library.program.notation);
const runner = new Runner(output, stepping);

/** Once the address no longer matches the text, a reload must not bring the link's program back. */
function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function opened(program: Program): void {
  runner.stop();
  output.terminal.clear();
  withdrawOffer();
  editor.open(program);
  views.followNotation();
  input.value = program.input;
  compat.checked = program.compat ?? false;
  byId("manual", HTMLAnchorElement).href = `${NOTATIONS[program.notation].manual}.html`;
  button("delete").disabled = !library.isDraft;
  say("Press Run, or Ctrl+Enter.");
}

function save(title = library.program.title): void {
  forgetLink();
  withdrawOffer();
  button("delete").disabled = false;
  if (!library.save({ notation: library.program.notation, text: editor.text, input: input.value, compat: compat.checked, title })) {
    say("This browser will not keep the text. Download or share it before you leave.", true);
  }
}

function edited(isPasted: boolean): void {
  const before = library.isDraft ? library.program : undefined;
  if (stepping.isActive) runner.stop("Stopped, because the program has changed.");
  save();
  if (isPasted) void offerToSwitch(library, before);
}

function analysed(): void {
  // An example is likely to be run as it is.
  if (!library.isDraft) moduleOf(library.program, "module").catch(() => undefined);
  void views.refresh();
}

async function run(goal: Goal | undefined): Promise<void> {
  views.show("result");
  editor.noteCompiled();
  await runner.run(library.program, goal);
}

async function step(): Promise<void> {
  if (!CAN_SUSPEND) say("This browser cannot pause a program. A recent Chrome, Edge or Firefox can.", true);
  else if (stepping.isActive) stepping.go("statement");
  else await run("statement");
}

async function openLink(): Promise<void> {
  if (location.hash.length < 2) return;
  const program = await programIn(location.hash);
  if (program) library.adopt(program);
  else say("This link is damaged or cut short, so its program cannot be opened.", true);
}

async function share(): Promise<void> {
  history.replaceState(null, "", await fragmentFor(library.program));
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied.");
  } catch {
    say("The link is in the address bar.");
  }
}

async function saveCompiled(product: "download" | "html" | "assemble"): Promise<void> {
  const messages = await downloadCompiled(product, library.program);
  if (!messages) return;
  runner.stop();
  views.show("result");
  editor.noteCompiled();
  output.start(messages);
  say("It did not compile.", true);
}

const actions: Record<string, () => void | Promise<void>> = {
  run: () => run(stepping.goalOfRun),
  step,
  stop: () => runner.stop(),
  new() {
    forgetLink();
    library.startNew();
    editor.focusAtEnd();
  },
  share,
  async format() {
    if (await editor.format()) say("Formatted.");
    else say("Only a program without syntax errors can be formatted.", true);
  },
  "download-source": () => downloadSource(library.program),
  "download-module": () => saveCompiled("download"),
  "download-page": () => saveCompiled("html"),
  "download-assembled": () => saveCompiled("assemble"),
  async "copy-assembled"() {
    await navigator.clipboard.writeText(views.assembledText);
    say("The assembled program is copied.");
  },
  "download-drafts"() {
    if (!downloadDrafts()) say("There are no drafts yet.");
  },
  rename() {
    const title = prompt("A name for this draft:", library.program.title)?.trim();
    if (title) save(title);
  },
  delete() {
    if (!confirm("Delete this draft for good?")) return;
    forgetLink();
    if (!library.deleteDraft()) say("Only this tab's old version is deleted.");
  },
};
for (const [id, action] of Object.entries(actions)) {
  button(id).onclick = () => {
    more.open = false;
    attempt(action);
  };
}

input.oninput = () => save();
compat.onchange = () => {
  editor.setCompat(compat.checked);
  save();
};
availability.addEventListener("loaded", () => {
  // The text has had no colours so far.
  if (loading.classList.contains("error")) editor.analyseAfter(0);
  Object.assign(loading, { hidden: true, className: "" });
});
availability.addEventListener("missing", () => {
  Object.assign(loading, { hidden: false, className: "error", textContent: "The compiler could not be loaded. Run tries again." });
});
document.addEventListener("change", forgetLink);
addEventListener("hashchange", () => void openLink());
addEventListener("storage", (change) => {
  restoreIfRemoved(change);
  library.followOtherTabs();
});
// A page that comes back from the browser's history has missed those events.
addEventListener("pageshow", () => library.followOtherTabs());
addEventListener("beforeunload", (event) => {
  if (!areAllStored()) event.preventDefault();
});
addEventListener("click", ({ target }) => {
  if (target instanceof Node && !more.contains(target)) more.open = false;
});
// It is captured, since the editor has a use of its own for Ctrl+Enter.
addEventListener(
  "keydown",
  (event) => {
    if (event.key === "Escape") more.open = false;
    const isRun = event.key === "Enter" && (event.ctrlKey || event.metaKey);
    if (!isRun && event.key !== "F10") return;
    event.preventDefault();
    event.stopPropagation();
    button(isRun ? "run" : "step").click();
  },
  { capture: true },
);

library.openLast();
void openLink();
