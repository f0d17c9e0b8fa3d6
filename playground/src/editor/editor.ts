// A CodeMirror editor that keeps its colours and its underlines in step with the compiler.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { ChangeSet, EditorState, type Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { ask, type Source } from "../compiler";
import { note } from "../dom";
import type { Analysis, Problem, Range } from "../protocol";
import { messageOf, Unavailable } from "../serve";
import { setTokens, theme, tokens } from "./colours";
import { completion } from "./completion";
import { hover } from "./hover";
import { indentation } from "./indentation";
import { breakpointsIn, marks, setCounts, setStatement, toggleBreakpoint } from "./marks";
import { offsets } from "./positions";

/** How long typing must pause before the compiler is asked. */
const PAUSE_MILLISECONDS = 120;

export interface Listener {
  changed(isPasted: boolean): void;
  breakpointsChanged(): void;
  analysed(): void;
}

function underline(text: Text, { range, severity, message, hint }: Problem): Diagnostic {
  const place = range ? offsets(text, range) : { from: 0, to: 0 };
  return { ...place, severity, message, renderMessage: () => note(hint ? `${message}\n\n${hint}` : message) };
}

export class Editor {
  private readonly view: EditorView;
  private dialect: Omit<Source, "text"> = { notation: "rilolcode" };
  /** The text that the messages are about, and what has happened to it since. */
  private compiled: { doc: Text; changes: ChangeSet } | undefined;
  private timer = 0;

  /** Without a listener, it is read-only. */
  constructor(parent: HTMLElement, private readonly label: string, private readonly listener?: Listener) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Their lines, from 0. */
  get breakpoints(): number[] {
    return breakpointsIn(this.view.state);
  }

  open({ notation, text: doc, compat }: Source): void {
    this.dialect = { notation, compat };
    this.compiled = undefined;
    const source = (text: Text): Source => ({ ...this.dialect, text: text.toString() });
    const extensions = [
      theme,
      this.listener ? marks : lineNumbers(),
      highlightActiveLine(),
      tokens,
      history(),
      hover(source),
      completion(source),
      indentation(notation),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorState.readOnly.of(!this.listener),
      EditorView.contentAttributes.of({ "aria-label": this.label }),
      EditorView.updateListener.of(({ docChanged, changes, transactions }) => {
        if (transactions.some(({ effects }) => effects.some((it) => it.is(toggleBreakpoint)))) this.listener?.breakpointsChanged();
        if (!docChanged) return;
        if (this.compiled) this.compiled.changes = this.compiled.changes.compose(changes);
        this.listener?.changed(transactions.some((it) => it.isUserEvent("input.paste")));
        this.analyseAfter(PAUSE_MILLISECONDS);
      }),
    ];
    this.view.setState(EditorState.create({ doc, extensions }));
    this.analyseAfter(0);
  }

  setCompat(compat: boolean): void {
    this.dialect.compat = compat;
    this.analyseAfter(0);
  }

  /** The lines that messages name from now on are those of the present text. */
  noteCompiled(): void {
    const { doc } = this.view.state;
    this.compiled = { doc, changes: ChangeSet.empty(doc.length) };
  }

  /** Goes to where a line of the compiled text is now. It counts from 1. */
  goToCompiled(line: number): void {
    if (!this.compiled) return;
    const { doc, changes } = this.compiled;
    const anchor = changes.mapPos(doc.line(Math.max(1, Math.min(line, doc.lines))).from, 1);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  focusAtEnd(): void {
    this.view.dispatch({ selection: { anchor: this.view.state.doc.length } });
    this.view.focus();
  }

  markStatement(range: Range | null): void {
    const place = range && offsets(this.view.state.doc, range);
    const scroll = place ? [EditorView.scrollIntoView(place.from, { yMargin: 40 })] : [];
    this.view.dispatch({ effects: [setStatement.of(place), ...scroll] });
  }

  showCounts(counts: Map<number, number>): void {
    this.view.dispatch({ effects: setCounts.of(counts) });
  }

  /** Says whether the text could be formatted. */
  async format(): Promise<boolean> {
    const { doc } = this.view.state;
    const edits = await ask("format", { ...this.dialect, text: this.text });
    if (!edits || doc !== this.view.state.doc) return false;
    this.view.dispatch({ changes: edits.map(({ range, text }) => ({ ...offsets(doc, range), insert: text })) });
    return true;
  }

  analyseAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.analyse(), milliseconds);
  }

  private async analyse(): Promise<void> {
    const { doc } = this.view.state;
    const analysis = await ask("analyse", { ...this.dialect, text: this.text }).catch((error: unknown): Analysis | undefined => {
      if (!(error instanceof Unavailable)) return { problems: [{ range: null, severity: "warning", message: messageOf(error), hint: null }] };
      // Stop ends all that the compiler is doing.
      if (error.wasStopped) this.analyseAfter(PAUSE_MILLISECONDS);
      return undefined;
    });
    if (!analysis || doc !== this.view.state.doc) return;
    const colours = (analysis.tokens ?? []).map(({ range, kind }) => ({ ...offsets(doc, range), kind }));
    const underlines = analysis.problems.map((problem) => underline(doc, problem));
    this.view.dispatch(setDiagnostics(this.view.state, underlines), { effects: setTokens.of(colours) });
    this.listener?.analysed();
  }
}
