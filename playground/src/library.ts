// The two menus, and which example or draft is open. Changing an example makes a draft of it.

import * as drafts from "./drafts";
import { type Example, EXAMPLES, isNotation, type NotationId, NOTATIONS, type Program, toJson } from "./program";

const FIRST_EXAMPLES = ["mandelbrot", "hello", "factors", "sierpinski"];

function keyOf({ notation, name }: Example): string {
  return `example.${notation}.${name}`;
}

function find(key: string): Program | undefined {
  return EXAMPLES.find((example) => keyOf(example) === key) ?? drafts.load(key);
}

/** The newest draft in a notation, or else an example. */
function firstIn(notation: NotationId): string {
  const examples = EXAMPLES.filter((example) => example.notation === notation);
  const example = examples.find(({ name }) => FIRST_EXAMPLES.includes(name)) ?? examples[0];
  return drafts.all().find(([, draft]) => draft.notation === notation)?.[0] ?? (example ? keyOf(example) : "");
}

function titleOf({ text }: Program): string {
  return /\S.{0,39}/.exec(text.replace(/^START WITH .*/m, ""))?.[0] ?? "(empty)";
}

export class Library {
  private key = "";
  /** What is open, as it was last saved or loaded. */
  program: Program = { notation: "rilolcode", text: "", input: "" };

  /** `show` is given each program that is opened. */
  constructor(
    private readonly languages: HTMLSelectElement,
    private readonly programs: HTMLSelectElement,
    private readonly show: (program: Program) => void,
  ) {
    languages.append(...Object.entries(NOTATIONS).map(([id, { title }]) => new Option(title, id)));
    programs.onchange = () => this.open(programs.value);
  }

  get isDraft(): boolean {
    return drafts.load(this.key) !== undefined;
  }

  openLast(): void {
    const key = drafts.lastOpen() ?? "";
    this.open(find(key) ? key : firstIn("rilolcode"));
  }

  /** Opens what is in the chosen language, or else says that the open text is in it. */
  changeLanguage(keepText: boolean): void {
    const notation = this.languages.value;
    if (!isNotation(notation)) return;
    if (keepText) this.save({ ...this.program, notation });
    this.open(keepText ? this.key : firstIn(notation));
  }

  /** Opens a program from elsewhere, as a draft of its own. */
  adopt(program: Program): void {
    const key = drafts.all().find(([, draft]) => toJson(draft) === toJson(program))?.[0] ?? drafts.newKey();
    drafts.save(key, program);
    this.open(key);
  }

  /** Says whether the change will outlast the tab. */
  save(program: Program): boolean {
    // If another tab has changed the draft, both versions are kept.
    const saved = drafts.load(this.key);
    if (!saved || toJson(saved) !== toJson(this.program)) this.key = drafts.newKey();
    this.program = program;
    const isStored = drafts.save(this.key, program);
    this.updateMenus();
    return isStored;
  }

  deleteDraft(): void {
    drafts.remove(this.key);
    this.open(firstIn(this.program.notation));
  }

  private open(key: string): void {
    this.key = key;
    this.program = find(key) ?? { ...this.program, text: "", input: "" };
    this.updateMenus();
    this.show(this.program);
  }

  private updateMenus(): void {
    const group = (label: string, options: HTMLOptionElement[]): HTMLElement[] => {
      const element = Object.assign(document.createElement("optgroup"), { label });
      element.append(...options);
      return options.length > 0 ? [element] : [];
    };
    const { notation } = this.program;
    const own = drafts.all().filter(([, draft]) => draft.notation === notation);
    const examples = EXAMPLES.filter((example) => example.notation === notation);
    this.programs.replaceChildren(
      ...group("Your drafts", own.map(([key, draft]) => new Option(titleOf(draft), key))),
      ...group("Examples", examples.map((example) => new Option(example.name, keyOf(example)))),
    );
    this.programs.value = this.key;
    this.languages.value = notation;
    drafts.noteOpen(this.key);
  }
}
