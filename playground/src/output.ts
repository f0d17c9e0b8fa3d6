// Shows what a program prints, and errors whose places are links.

import { element } from "./dom";
import { KEPT_OUTPUT } from "./protocol";

const PLACE = /(program\.\w+:\d+)/;

export class Output {
  private text = "";
  private isCut = false;
  private frame = 0;

  /** `follow` is told the file and the line of a link that is clicked. */
  constructor(private readonly box: HTMLElement, private readonly follow: (file: string, line: number) => void) {}

  clear(): void {
    [this.text, this.isCut] = ["", false];
    this.draw();
  }

  print(text: string): void {
    this.text += text;
    // A hidden tab draws nothing.
    if (this.text.length > 2 * KEPT_OUTPUT) this.cut();
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  finish(errors: string): void {
    const parts = errors.split(PLACE).map((part, index) => (index % 2 ? this.link(part) : part));
    this.draw(...(errors ? [element("div", "error", ...parts)] : []));
  }

  private cut(): void {
    if (this.text.length > KEPT_OUTPUT) [this.text, this.isCut] = [this.text.slice(-KEPT_OUTPUT), true];
  }

  private link(place: string): HTMLElement {
    const [file = "", line] = place.split(":");
    const link = Object.assign(element("a", "", place), { href: "#" });
    link.onclick = (event) => {
      event.preventDefault();
      this.follow(file, Number(line));
    };
    return link;
  }

  private draw(...after: HTMLElement[]): void {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.cut();
    const { box } = this;
    const isAtEnd = box.scrollTop + box.clientHeight >= box.scrollHeight - 4;
    const before = this.isCut ? [element("div", "token-comment", "(earlier output is left out)")] : [];
    box.replaceChildren(...before, this.text, ...after);
    if (isAtEnd) box.scrollTop = box.scrollHeight;
  }
}
