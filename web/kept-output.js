// How much of a program's output is kept.

/** Only the last so many characters are shown. */
export const KEPT_OUTPUT = 100_000;

export const ESCAPE = "\x1b";
const STYLE_CODE = new RegExp(`${ESCAPE}\\[[\\d;]*m`, "g");
/** How far back from the last code to look for those that still hold. */
const STYLE_REACH = 200;

/**
 * Leaves out the start of output that is much too long to show, but not the style that it ends in.
 * @param {string} text
 * @returns {string}
 */
export function shortened(text) {
  if (text.length <= 4 * KEPT_OUTPUT) return text;
  const cut = text.length - 2 * KEPT_OUTPUT;
  const last = text.lastIndexOf(ESCAPE, cut);
  const styles = text.slice(Math.max(0, last - STYLE_REACH), Math.min(cut, last + STYLE_REACH)).match(STYLE_CODE) ?? [];
  return styles.join("") + text.slice(cut);
}
