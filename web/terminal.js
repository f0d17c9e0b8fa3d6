// Shows what a program prints, and asks for what it reads. Text only ever becomes text nodes, never markup.

import { shortened } from "./kept-output.js";
import { Screen } from "./screen.js";

/** @import { Stretch } from "./screen.js" */

/** Drawing takes at most a fifth of the page's time. */
const REST_PER_DRAWING = 4;
const TYPED = { ink: "var(--terminal-typed)", bold: true };

/**
 * @param {Stretch} stretch
 * @returns {HTMLElement}
 */
function styled({ text, style }) {
  const span = document.createElement("span");
  const { ink, paper } = style;
  const [color, background] = style.inverse ? [paper ?? "var(--terminal-paper)", ink ?? "var(--terminal-ink)"] : [ink, paper];
  span.textContent = text;
  if (color) span.style.color = color;
  if (background) span.style.backgroundColor = background;
  if (style.bold) span.style.fontWeight = "bold";
  if (style.faint) span.style.opacity = "0.6";
  if (style.italic) span.style.fontStyle = "italic";
  if (style.underlined) span.style.textDecoration = "underline";
  return span;
}

/**
 * A paragraph that is not the program's output.
 * @param {"error" | "warning" | "remark"} kind
 * @param {(Node | string)[]} parts
 * @returns {HTMLElement}
 */
export function notice(kind, ...parts) {
  const paragraph = Object.assign(document.createElement("div"), { className: kind });
  paragraph.append(...parts);
  return paragraph;
}

export class Terminal {
  #box;
  #screen = new Screen();
  /** Output that the screen has yet to see. */
  #pending = "";
  /** @type {HTMLElement[]} */
  #heading = [];
  #frame = 0;
  #restsUntil = 0;

  /** @param {HTMLElement} box */
  constructor(box) {
    this.#box = box;
  }

  /** @param {HTMLElement[]} heading It stays above the output. */
  clear(...heading) {
    [this.#screen, this.#pending, this.#heading] = [new Screen(), "", heading];
    this.#draw();
    this.#box.scrollTop = 0;
  }

  /** @param {string} text */
  print(text) {
    this.#pending = shortened(this.#pending + text);
    this.#drawSoon();
  }

  /**
   * Shows a prompt after the output, and echoes the answer.
   * @param {(text: string, isLast: boolean) => void} answer
   */
  ask(answer) {
    const field = Object.assign(document.createElement("textarea"), { rows: 1, ariaLabel: "Type here", spellcheck: false, autocapitalize: "off", enterKeyHint: "send" });
    const end = Object.assign(document.createElement("button"), { textContent: "End input", title: "Ctrl+D" });
    const prompt = Object.assign(document.createElement("span"), { className: "prompt" });
    const send = (/** @type {string} */ text, isLast = false) => {
      this.#screen.add(text, TYPED);
      // Keys that come before the next prompt must not go to the rest of the page.
      this.#box.focus({ preventScroll: true });
      this.#draw();
      answer(text, isLast);
    };
    end.onclick = () => send(field.value, true);
    // Several lines may be pasted.
    field.oninput = () => {
      if (field.value.endsWith("\n")) send(field.value);
    };
    field.onkeydown = (event) => {
      const isLast = event.ctrlKey && event.key === "d";
      if (event.isComposing || !(isLast || event.key === "Enter")) return;
      event.preventDefault();
      send(isLast ? field.value : `${field.value}\n`, isLast);
    };
    prompt.append(field, end);
    this.#draw(prompt);
    this.#box.scrollTop = this.#box.scrollHeight;
    field.focus();
  }

  /** @param {HTMLElement[]} notices They follow the output. */
  finish(...notices) {
    this.#draw(...notices);
  }

  #drawSoon() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (performance.now() < this.#restsUntil) this.#drawSoon();
      else this.#draw();
    });
  }

  /** @param {HTMLElement[]} after */
  #draw(...after) {
    const [box, start] = [this.#box, performance.now()];
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#screen.write(this.#pending);
    this.#pending = "";
    const { isCut, stretches } = this.#screen;
    // The first output is followed even if a long heading is in view.
    const isAtEnd = !box.querySelector("span") || box.scrollTop + box.clientHeight >= box.scrollHeight - 4;
    const before = isCut ? [notice("remark", "(earlier output is left out)")] : [];
    box.replaceChildren(...this.#heading, ...before, ...stretches.map(styled), ...after);
    // Reading the height lays the text out, so that is timed too.
    const { scrollHeight } = box;
    if (isAtEnd) box.scrollTop = scrollHeight;
    this.#restsUntil = performance.now() + REST_PER_DRAWING * (performance.now() - start);
  }
}
