// Highlighting, and the editor's theme.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

export const setTokens = StateEffect.define<{ from: number; to: number; kind: string }[]>();

function mark(kind: string): Decoration {
  return Decoration.mark({ class: `token-${kind}` });
}

/** The compiler's tokens, which move with the text until it has seen the change. */
export const tokens = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { changes, effects }) {
    const fresh = effects.find((effect) => effect.is(setTokens))?.value.filter(({ from, to }) => from < to);
    return fresh ? Decoration.set(fresh.map(({ from, to, kind }) => mark(kind).range(from, to)), true) : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { padding: "8px 0", caretColor: "var(--ink)" },
  ".cm-gutters": { border: "none", background: "var(--pane)", color: "var(--faint)" },
  ".cm-lineNumbers .cm-gutterElement": { padding: "0 8px 0 2px", cursor: "pointer" },
  ".cm-activeLine": { background: "none" },
  "&.cm-focused .cm-activeLine": { background: "var(--wash)" },
  ".cm-tooltip": { border: "1px solid var(--line)", borderRadius: "6px", background: "var(--pane)", color: "var(--ink)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--accent)", color: "var(--on-accent)" },
  ".cm-diagnostic": { maxWidth: "min(480px, 86vw)", padding: "0" },
  ".cm-panels": { background: "var(--page)", color: "var(--ink)" },
});
