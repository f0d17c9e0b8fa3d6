// A CodeMirror editor that keeps its colours and its underlines in step with the compiler.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { ask } from "../compiler";
import { note } from "../dom";
import type { NotationId } from "../program";
import type { Analysis, Problem } from "../protocol";
import { messageOf } from "../serve";
import { setTokens, theme, tokens } from "./colours";
import { completion } from "./completion";
import { hover } from "./hover";
import { offsets } from "./positions";

/** How long typing must pause before the compiler is asked. */
const PAUSE_MILLISECONDS = 120;

export interface Listener {
  changed(): void;
  analysed(): void;
}

function underline(text: Text, { range, severity, message, hint }: Problem): Diagnostic {
  const place = range ? offsets(text, range) : { from: 0, to: 0 };
  return { ...place, severity, message, renderMessage: () => note(hint ? `${message}\n\n${hint}` : message) };
}

export class Editor {
  private readonly view: EditorView;
  private notation: NotationId = "rilolcode";
  private timer = 0;

  /** Without a listener, it is read-only. */
  constructor(parent: HTMLElement, private readonly label: string, private readonly listener?: Listener) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  open(notation: NotationId, doc: string): void {
    this.notation = notation;
    const extensions = [
      theme,
      lineNumbers(),
      highlightActiveLine(),
      tokens,
      history(),
      hover(notation),
      completion(notation),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorState.readOnly.of(!this.listener),
      EditorView.contentAttributes.of({ "aria-label": this.label }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (!docChanged) return;
        this.listener?.changed();
        this.analyseAfter(PAUSE_MILLISECONDS);
      }),
    ];
    this.view.setState(EditorState.create({ doc, extensions }));
    this.analyseAfter(0);
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    const anchor = doc.line(Math.max(1, Math.min(line, doc.lines))).from;
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  /** Says whether the text could be formatted. */
  async format(): Promise<boolean> {
    const { doc } = this.view.state;
    const edits = await ask("format", { notation: this.notation, text: this.text }).catch(() => null);
    if (!edits || doc !== this.view.state.doc) return false;
    this.view.dispatch({ changes: edits.map(({ range, text }) => ({ ...offsets(doc, range), insert: text })) });
    return true;
  }

  private analyseAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.analyse(), milliseconds);
  }

  private async analyse(): Promise<void> {
    const { doc } = this.view.state;
    const analysis = await ask("analyse", { notation: this.notation, text: this.text }).catch(
      (error: unknown): Analysis => ({ problems: [{ range: null, severity: "warning", message: messageOf(error), hint: null }] }),
    );
    if (doc !== this.view.state.doc) return;
    const marks = (analysis.tokens ?? []).map(({ range, kind }) => ({ ...offsets(doc, range), kind }));
    const underlines = analysis.problems.map((problem) => underline(doc, problem));
    this.view.dispatch(setDiagnostics(this.view.state, underlines), { effects: setTokens.of(marks) });
    this.listener?.analysed();
  }
}
