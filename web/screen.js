// What a terminal shows: runs of text in styles. It obeys the codes for styles and for clearing the screen,
// and leaves out all others.

import { ESCAPE, KEPT_OUTPUT } from "./kept-output.js";

/**
 * @typedef {{ ink?: string, paper?: string, bold?: boolean, faint?: boolean, italic?: boolean,
 *   underlined?: boolean, inverse?: boolean }} Style
 * @typedef {{ text: string, style: Style }} Stretch
 */

/** Each takes an element to show. */
const KEPT_STRETCHES = 10_000;

const CODE = new RegExp(`${ESCAPE}(?:\\[([0-?]*)[ -/]*([@-~])|[ -/]*([0-Z\\\\-~]))`, "g");
const UNFINISHED_CODE = new RegExp(`${ESCAPE}(?:\\[[0-?]*)?[ -/]*$`);
const LONGEST_CODE = 64;

/** @type {Record<number, Style>} */
const CHANGES = {
  1: { bold: true },
  2: { faint: true },
  3: { italic: true },
  4: { underlined: true },
  7: { inverse: true },
  22: { bold: false, faint: false },
  23: { italic: false },
  24: { underlined: false },
  27: { inverse: false },
  39: { ink: undefined },
  49: { paper: undefined },
};

/**
 * One of the 256 colours: 16 with names, a cube of six levels, and greys.
 * @param {number} index
 * @returns {string}
 */
function paletteColour(index) {
  if (index < 16) return `var(--terminal-${index})`;
  const inCube = (/** @type {number} */ weight) => [0, 95, 135, 175, 215, 255][Math.floor((index - 16) / weight) % 6];
  return `rgb(${[36, 6, 1].map((weight) => (index < 232 ? inCube(weight) : 10 * index - 2312)).join(" ")})`;
}

/**
 * @param {Style} old
 * @param {number[]} numbers The parameters of a code that ends in `m`.
 * @returns {Style}
 */
function restyled(old, numbers) {
  let style = { ...old };
  for (let code; (code = numbers.shift()) !== undefined; ) {
    const [tens, ones] = [Math.floor(code / 10), code % 10];
    const part = tens === 3 || tens === 9 ? "ink" : "paper";
    if (code === 0) style = {};
    else if (code === 38 || code === 48) style[part] = numbers.shift() === 5 ? paletteColour(numbers.shift() ?? 0) : `rgb(${numbers.splice(0, 3).join(" ")})`;
    else if ([3, 4, 9, 10].includes(tens) && ones < 8) style[part] = paletteColour(ones + (tens > 4 ? 8 : 0));
    else Object.assign(style, CHANGES[code]);
  }
  return style;
}

export class Screen {
  /** @type {Stretch[]} */
  stretches = [];
  /** Whether earlier output is left out. */
  isCut = false;
  /** @type {Style} */
  #style = {};
  #unfinishedCode = "";

  /** @param {string} output */
  write(output) {
    const all = this.#unfinishedCode + output;
    this.#unfinishedCode = UNFINISHED_CODE.exec(all.slice(-LONGEST_CODE))?.[0] ?? "";
    const text = all.slice(0, all.length - this.#unfinishedCode.length);
    let done = 0;
    for (const { 0: code, 1: parameters = "", 2: command, 3: short, index } of text.matchAll(CODE)) {
      this.add(text.slice(done, index), this.#style);
      done = index + code.length;
      // A program that goes to the top left corner is about to draw everything again.
      const goesHome = (command === "H" || command === "f") && /^[01]?(;[01]?)?$/.test(parameters);
      if (goesHome || short === "c" || (command === "J" && parameters === "2")) [this.stretches, this.isCut] = [[], false];
      if (command === "m" || short === "c") this.#style = restyled(this.#style, parameters.split(";").map(Number));
    }
    this.add(text.slice(done), this.#style);
    this.#cut();
  }

  /**
   * @param {string} text
   * @param {Style} style
   */
  add(text, style) {
    const last = this.stretches.at(-1);
    if (last?.style === style) last.text += text;
    else if (text) this.stretches.push({ text, style });
  }

  #cut() {
    let room = KEPT_OUTPUT;
    const { length } = this.stretches;
    const at = this.stretches.findLastIndex(({ text }, index) => (room -= text.length) < 0 || length - index > KEPT_STRETCHES);
    const first = this.stretches[at];
    if (!first) return;
    if (room < 0) first.text = first.text.slice(-room);
    [this.stretches, this.isCut] = [this.stretches.slice(at), true];
  }
}
