// The two menus, and which example or draft is open. Changing an example makes a draft of it.
// A menu only ever opens something else, and what was open stays in its list.

import * as drafts from "./drafts";
import { type Example, EXAMPLES, isNotation, type NotationId, NOTATIONS, type Program, toJson } from "./program";

const FIRST_EXAMPLES = ["mandelbrot", "hello", "factors", "sierpinski"];

function keyOf({ notation, name }: Example): string {
  return `example.${notation}.${name}`;
}

/** The newest draft in a notation, or else an example. */
function firstIn(notation: NotationId): string {
  const examples = EXAMPLES.filter((example) => example.notation === notation);
  const example = examples.find(({ name }) => FIRST_EXAMPLES.includes(name)) ?? examples[0];
  return drafts.all().find(([, draft]) => draft.notation === notation)?.[0] ?? (example ? keyOf(example) : "");
}

function isSame(one: Program | undefined, other: Program): boolean {
  return one !== undefined && toJson(one) === toJson(other);
}

export class Library {
  private key = "";
  /** What is open, as it was last saved or loaded. */
  program: Program = { notation: "rilolcode", text: "", input: "" };
  /** What this tab was showing of drafts when other tabs changed or deleted them. */
  private readonly oldVersions = new Map<string, Program>();
  private readonly lastDraftIn = new Map<NotationId, string>();

  /** `show` is given each program that is opened. */
  constructor(
    private readonly languages: HTMLSelectElement,
    private readonly programs: HTMLSelectElement,
    private readonly show: (program: Program) => void,
  ) {
    languages.append(...Object.entries(NOTATIONS).map(([id, { title }]) => new Option(title, id)));
    languages.onchange = () => {
      if (isNotation(languages.value)) this.openIn(languages.value);
    };
    programs.onchange = () => this.open(programs.value);
  }

  get isDraft(): boolean {
    return this.key !== "" && !EXAMPLES.some((example) => keyOf(example) === this.key);
  }

  openLast(): void {
    const key = drafts.lastOpen() ?? "";
    this.open(this.find(key) ? key : firstIn("rilolcode"));
  }

  /** Opens a program from elsewhere, as a draft of its own. */
  adopt(program: Program): void {
    this.open(drafts.all().find(([, draft]) => isSame(draft, program))?.[0] ?? drafts.save(drafts.newKey(), program));
  }

  /** Opens a blank draft. */
  startNew(): void {
    const { notation } = this.program;
    this.adopt({ notation, text: notation === "rilolcode" ? "START WITH 1.0\n" : "", input: "" });
  }

  /** Says whether the change will outlast the tab. */
  save(program: Program): boolean {
    // If another tab has changed the draft, both versions are kept.
    this.oldVersions.delete(this.key);
    this.key = drafts.save(isSame(drafts.load(this.key), this.program) ? this.key : drafts.newKey(), program);
    this.program = program;
    this.noteOpen();
    return drafts.isStored(this.key);
  }

  /** Deletes only the version that is shown. Says whether that was the draft itself, and not an old version. */
  deleteDraft(): boolean {
    this.setAsideIfOld();
    const isNewest = !this.oldVersions.delete(this.key);
    if (isNewest) drafts.remove(this.key);
    this.key = "";
    this.openIn(this.program.notation);
    return isNewest;
  }

  /** Brings the lists up to date. The text that is shown stays as it is. */
  followOtherTabs(): void {
    this.setAsideIfOld();
    this.updateMenus();
  }

  private find(key: string): Program | undefined {
    return EXAMPLES.find((example) => keyOf(example) === key) ?? this.oldVersions.get(key) ?? drafts.load(key);
  }

  private setAsideIfOld(): void {
    if (!this.isDraft || isSame(this.find(this.key), this.program)) return;
    this.key = drafts.newKey();
    this.oldVersions.set(this.key, this.program);
    this.lastDraftIn.set(this.program.notation, this.key);
  }

  private openIn(notation: NotationId): void {
    const key = this.lastDraftIn.get(notation) ?? "";
    this.open(this.find(key) ? key : firstIn(notation));
  }

  private open(key: string): void {
    this.setAsideIfOld();
    this.key = key;
    this.program = this.find(key) ?? { ...this.program, text: "", input: "" };
    this.noteOpen();
    this.show(this.program);
  }

  private noteOpen(): void {
    if (this.isDraft) this.lastDraftIn.set(this.program.notation, this.key);
    if (!this.oldVersions.has(this.key)) drafts.noteOpen(this.key);
    this.updateMenus();
  }

  private updateMenus(): void {
    const group = (label: string, options: HTMLOptionElement[]): HTMLElement[] => {
      const element = Object.assign(document.createElement("optgroup"), { label });
      element.append(...options);
      return options.length > 0 ? [element] : [];
    };
    const { notation } = this.program;
    const own = (all: [string, Program][]): HTMLOptionElement[] =>
      drafts.titled(all.filter(([, draft]) => draft.notation === notation)).map(({ key, title }) => new Option(title, key));
    const examples = EXAMPLES.filter((example) => example.notation === notation);
    this.programs.replaceChildren(
      ...group("Your drafts", own(drafts.all())),
      ...group("Old versions, only in this tab", own([...this.oldVersions])),
      ...group("Examples", examples.map((example) => new Option(example.name, keyOf(example)))),
    );
    this.programs.value = this.key;
    this.languages.value = notation;
  }
}
