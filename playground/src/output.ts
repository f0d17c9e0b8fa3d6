// The terminal, with messages whose places are links.

import type { Ending } from "../../web/messages";
import { remarksOn } from "../../web/run.js";
import { notice, Terminal } from "../../web/terminal.js";
import { link } from "./dom";
import type { Editor } from "./editor/editor";
import type { Messages } from "./protocol";

const PLACE = /(program\.\w+:\d+)/;

export class Output {
  readonly terminal: Terminal;

  constructor(box: HTMLElement, private readonly editor: Editor) {
    this.terminal = new Terminal(box);
  }

  /** Starts afresh, with the first error in view. */
  start({ errors, warnings }: Messages): void {
    this.terminal.clear(...this.linked("error", errors && warnings ? `${errors}\n` : errors), ...this.linked("warning", warnings));
  }

  finish(ending?: Ending): void {
    this.terminal.finish(...this.linked("error", ending?.errors ?? ""), ...(ending ? remarksOn(ending) : []));
  }

  private linked(kind: "error" | "warning", text: string): HTMLElement[] {
    const linkTo = (place: string): HTMLElement => link(place, () => this.editor.goToCompiled(Number(place.split(":")[1])));
    return text ? [notice(kind, ...text.split(PLACE).map((part, index) => (index % 2 ? linkTo(part) : part)))] : [];
  }
}
