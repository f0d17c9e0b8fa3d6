// Explains the word under the pointer, from the same core as the language server's.

import type { Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { ask } from "../compiler";
import { note } from "../dom";
import type { NotationId } from "../program";
import { offsets, positionAt } from "./positions";

export function hover(notation: NotationId): Extension {
  return hoverTooltip(async ({ state: { doc } }, offset) => {
    const found = await ask("hover", { notation, text: doc.toString() }, positionAt(doc, offset)).catch(() => null);
    if (!found) return null;
    const { from, to } = offsets(doc, found.range);
    return { pos: from, end: to, create: () => ({ dom: note(found.markdown) }) };
  });
}
