// Holds what a program prints, and passes it on no faster than the page can take it.

import { KEPT_OUTPUT } from "../protocol";

const MILLISECONDS_PER_POST = 2;
/** What follows a place that is seldom reached may be one long step, in which nothing could be passed on. */
const PROMPT_POSTS_PER_PLACE = 16;

export class HeldOutput {
  private readonly decoder = new TextDecoder();
  /** The newest output. Many programs write a byte at a time, and decoding each would be slow. */
  private readonly bytes = new Uint8Array(1 << 16);
  private length = 0;
  private text = "";
  private postedAt = -Infinity;
  private readonly promptPosts = new Map<number, number>();

  constructor(private readonly post: (text: string) => void) {}

  write(memory: Uint8Array, start: number, end: number): void {
    for (let at = start; at < end; at++) {
      if (this.length === this.bytes.length) this.decode();
      this.bytes[this.length++] = memory[at] ?? 0;
    }
  }

  /** The program has come to a place that polls. Says whether output is still held. */
  poll(place: number): boolean {
    if (this.length === 0) return false;
    const count = this.promptPosts.get(place) ?? 0;
    if (count < PROMPT_POSTS_PER_PLACE) this.promptPosts.set(place, count + 1);
    else if (performance.now() - this.postedAt < MILLISECONDS_PER_POST) return true;
    this.flush();
    return false;
  }

  flush({ isLast = false } = {}): void {
    this.decode(isLast);
    if (this.text !== "") this.post(this.text);
    this.text = "";
    this.postedAt = performance.now();
  }

  private decode(isLast = false): void {
    this.text += this.decoder.decode(this.bytes.subarray(0, this.length), { stream: !isLast });
    this.length = 0;
    if (this.text.length > 4 * KEPT_OUTPUT) this.text = this.text.slice(-2 * KEPT_OUTPUT);
  }
}
