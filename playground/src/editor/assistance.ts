// Hover and completion, from the same core as the language server's.

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import { ask } from "../compiler";
import { note } from "../dom";
import type { NotationId } from "../program";
import { offsets, positionAt } from "./positions";

export function assistance(notation: NotationId): Extension {
  async function hover({ state: { doc } }: EditorView, offset: number): Promise<Tooltip | null> {
    const found = await ask("hover", { notation, text: doc.toString() }, positionAt(doc, offset)).catch(() => null);
    if (!found) return null;
    const { from, to } = offsets(doc, found.range);
    return { pos: from, end: to, create: () => ({ dom: note(found.markdown) }) };
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_.]/u)) return null;
    const { doc } = context.state;
    const found = await ask("complete", { notation, text: doc.toString() }, positionAt(doc, context.pos)).catch(() => null);
    if (!found) return null;
    const options = found.items.map(({ label, text, kind, markdown }, rank) => ({
      label: text,
      displayLabel: label,
      type: kind,
      sortText: String(rank).padStart(6, "0"),
      info: markdown === null ? undefined : () => note(markdown),
    }));
    return { from: offsets(doc, found.range).from, options };
  }

  return [hoverTooltip(hover), autocompletion({ override: [complete], icons: false })];
}
