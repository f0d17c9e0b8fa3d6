// Completion, from the same core as the language server's. Tab takes the first offer, but Enter only
// one that was asked for or chosen, so that it starts a line after a finished word.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  completionKeymap,
  type CompletionResult,
  currentCompletions,
  insertCompletionText,
  selectedCompletionIndex,
  setSelectedCompletion,
  startCompletion,
} from "@codemirror/autocomplete";
import type { Extension, Text } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { ask, type Source } from "../compiler";
import { note } from "../dom";
import { offsets, positionAt } from "./positions";

const WORD_REST = /^[\p{L}\p{M}\p{N}_]*/u;
/** A word or a sign, with the space before it. */
const PIECE = /\s*(?:[\p{L}\p{M}\p{N}_]+|\S)/gu;

/** The end of what `phrase` replaces: the word at the cursor, and as much of the phrase as is there already. */
function replacedEnd(doc: Text, from: number, cursor: number, phrase: string): number {
  const after = (offset: number): string => doc.sliceString(offset, doc.lineAt(cursor).to);
  const written = after(from).match(PIECE) ?? [];
  let end = from;
  for (const [index, piece] of (phrase.match(PIECE) ?? []).entries()) {
    if (written[index]?.toLowerCase() !== piece.toLowerCase()) break;
    end += piece.length;
  }
  return Math.max(end, cursor + (WORD_REST.exec(after(cursor))?.[0].length ?? 0));
}

function apply(view: EditorView, { label }: Completion, from: number, cursor: number): void {
  view.dispatch(insertCompletionText(view.state, label, from, replacedEnd(view.state.doc, from, cursor, label)));
}

function selectFirstIfNone(view: EditorView): void {
  if (currentCompletions(view.state).length > 0 && selectedCompletionIndex(view.state) === null) {
    view.dispatch({ effects: setSelectedCompletion(0) });
  }
}

export function completion(source: (doc: Text) => Source): Extension {
  /** The text as it was when the user last asked for completions. */
  let askedIn: Text | undefined;

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_.]/u)) return null;
    const { doc } = context.state;
    const found = await ask("complete", source(doc), positionAt(doc, context.pos)).catch(() => null);
    if (!found) return null;
    const options = found.items.map(({ label, text, kind, markdown }, rank) => ({
      label: text,
      displayLabel: label,
      type: kind,
      sortText: String(rank).padStart(6, "0"),
      info: markdown === null ? undefined : () => note(markdown),
      apply,
    }));
    return { from: offsets(doc, found.range).from, options };
  }

  function askForOffers(view: EditorView): boolean {
    askedIn = view.state.doc;
    return startCompletion(view);
  }

  function acceptFirst(view: EditorView): boolean {
    selectFirstIfNone(view);
    return acceptCompletion(view);
  }

  return [
    autocompletion({ override: [complete], icons: false, selectOnOpen: false, defaultKeymap: false }),
    keymap.of([
      ...completionKeymap.map((binding) => (binding.run === startCompletion ? { ...binding, run: askForOffers } : binding)),
      { key: "Tab", run: acceptFirst },
    ]),
    EditorView.updateListener.of(({ view }) => {
      if (view.state.doc === askedIn) selectFirstIfNone(view);
    }),
  ];
}
