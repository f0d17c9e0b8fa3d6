// Connects the page's parts to its controls.

import { ask, compile, moduleOf } from "./compiler";
import { byId, download } from "./dom";
import { areAllStored, restoreIfRemoved } from "./drafts";
import { Editor } from "./editor/editor";
import { Library } from "./library";
import { fragmentFor, programIn } from "./link";
import { Output } from "./output";
import { isNotation, NOTATIONS, type Program } from "./program";
import { Runner } from "./run";
import { messageOf } from "./serve";
import { Views } from "./views";

const button = (id: string): HTMLButtonElement => byId(id, HTMLButtonElement);
const input = byId("input", HTMLTextAreaElement);
const more = byId("more", HTMLDetailsElement);
const status = byId("status", HTMLElement);

const library = new Library(byId("language", HTMLSelectElement), byId("open", HTMLSelectElement), opened);
const editor = new Editor(byId("editor", HTMLElement), "Program", { changed, analysed });
const assembled = new Editor(byId("assembled", HTMLElement), "Assembled");
const views = new Views(() => library.program);
const output = new Output(byId("output", HTMLElement), (_file, line) => editor.goTo(line));
const runner = new Runner(output, {
  started() {
    button("stop").disabled = false;
    views.show("result");
    say("Running…");
  },
  ended(summary, hasFailed) {
    if (document.activeElement === button("stop")) button("run").focus();
    button("stop").disabled = true;
    say(summary, hasFailed);
  },
});

function say(message: string, isError = false): void {
  status.textContent = message;
  status.classList.toggle("error", isError);
}

/** Once the address no longer matches the text, a reload must not bring the link's program back. */
function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function opened(program: Program): void {
  const { readable } = NOTATIONS[program.notation];
  runner.stop();
  output.clear();
  editor.open(program.notation, program.text);
  input.value = program.input;
  byId("assembled-pane", HTMLElement).hidden = !readable;
  button("delete").disabled = !library.isDraft;
  say("Press Run, or Ctrl+Enter.");
}

function changed(): void {
  forgetLink();
  button("delete").disabled = false;
  if (!library.save({ notation: library.program.notation, text: editor.text, input: input.value })) {
    say("This browser will not keep the text. Download or share it before you leave.", true);
  }
}

async function showAssembled(program: Program): Promise<void> {
  const { language, readable } = NOTATIONS[program.notation];
  if (!readable || !isNotation(language)) return;
  const { text } = await ask("assemble", program).catch(() => ({ text: null }));
  if (program === library.program) assembled.open(language, text ?? "");
}

function analysed(): void {
  void showAssembled(library.program);
  // An example is likely to be run as it is.
  if (!library.isDraft) void moduleOf(library.program);
  void views.refresh();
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

async function downloadModule(): Promise<void> {
  const { module, errors = "" } = await compile("download", library.program);
  if (module) {
    download("program.wasm", module);
  } else {
    views.show("result");
    output.finish(errors);
    say("It did not compile.", true);
  }
}

const actions: Record<string, () => void | Promise<void>> = {
  run: () => runner.run(library.program),
  stop: () => runner.stop(),
  share,
  async format() {
    if (await editor.format()) say("Formatted.");
    else say("Only a program without syntax errors can be formatted.", true);
  },
  "download-source": () => download(`program.${NOTATIONS[library.program.notation].extension}`, editor.text),
  "download-module": downloadModule,
  delete() {
    if (!confirm("Delete this draft for good?")) return;
    forgetLink();
    if (!library.deleteDraft()) say("Only this tab's old version is deleted.");
  },
};
for (const [id, action] of Object.entries(actions)) {
  button(id).onclick = () => {
    more.open = false;
    Promise.resolve(action()).catch((error: unknown) => say(`That failed: ${messageOf(error)}.`, true));
  };
}

input.oninput = changed;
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
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    button("run").click();
  },
  { capture: true },
);

library.openLast();
void openLink();
