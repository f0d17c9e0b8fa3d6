// Holds what a program prints, and passes it on no faster than the page can take it.

import { shortened } from "./kept-output.js";

const MILLISECONDS_PER_POST = 2;
/** What follows a place that is seldom reached may be one long step, in which nothing could be passed on. */
const PROMPT_POSTS_PER_PLACE = 16;

export class HeldOutput {
  #decoder = new TextDecoder();
  /** The newest output. Many programs write a byte at a time, and decoding each would be slow. */
  #bytes = new Uint8Array(1 << 16);
  #length = 0;
  #text = "";
  #nextPostAt = -Infinity;
  /** @type {Map<number, number>} */
  #promptPosts = new Map();
  #post;

  /** @param {(text: string) => void} post */
  constructor(post) {
    this.#post = post;
  }

  /**
   * @param {Uint8Array} memory
   * @param {number} start
   * @param {number} end
   */
  write(memory, start, end) {
    for (let at = start; at < end; at++) {
      if (this.#length === this.#bytes.length) this.#decode();
      this.#bytes[this.#length++] = memory[at] ?? 0;
    }
  }

  /**
   * The program has come to a place that polls.
   * @param {number} place
   * @returns {boolean} Whether output is still held.
   */
  poll(place) {
    if (this.#length === 0) return false;
    const count = this.#promptPosts.get(place) ?? 0;
    if (count < PROMPT_POSTS_PER_PLACE) this.#promptPosts.set(place, count + 1);
    else if (performance.now() < this.#nextPostAt) return true;
    this.flush();
    return false;
  }

  flush({ isLast = false } = {}) {
    this.#decode(isLast);
    if (this.#text !== "") this.#post(this.#text);
    this.#nextPostAt = performance.now() + MILLISECONDS_PER_POST;
    this.#text = "";
  }

  #decode(isLast = false) {
    this.#text = shortened(this.#text + this.#decoder.decode(this.#bytes.subarray(0, this.#length), { stream: !isLast }));
    this.#length = 0;
  }
}
