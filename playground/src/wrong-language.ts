// Offers to switch when pasted text seems to be in another language.

import { ask } from "./compiler";
import { button } from "./dom";
import type { Library } from "./library";
import { isNotation, NOTATIONS, type Program } from "./program";

const offer = button("switch");

export function withdrawOffer(): void {
  offer.hidden = true;
}

/** `before` is the draft that the text was pasted into, if it was one. Switching gives it its old text back. */
export async function offerToSwitch(library: Library, before: Program | undefined): Promise<void> {
  const pasted = library.program;
  const notation = await ask("recognise", pasted).catch(() => null);
  if (library.program !== pasted || !isNotation(notation)) return;
  offer.textContent = `This looks like ${NOTATIONS[notation].title}. Switch`;
  offer.hidden = false;
  offer.onclick = () => {
    if (before) library.save(before);
    else library.deleteDraft();
    library.adopt({ notation, text: pasted.text, input: pasted.input });
  };
}
