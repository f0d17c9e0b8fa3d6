// Explains the word under the pointer, from the same core as the language server's.

import type { Extension, Text } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";
import { ask, type Source } from "../compiler";
import { note } from "../dom";
import { offsets, positionAt } from "./positions";

export function hover(source: (doc: Text) => Source): Extension {
  return hoverTooltip(async ({ state: { doc } }, offset) => {
    const found = await ask("hover", source(doc), positionAt(doc, offset)).catch(() => null);
    if (!found) return null;
    const { from, to } = offsets(doc, found.range);
    return { pos: from, end: to, create: () => ({ dom: note(found.markdown) }) };
  });
}
