// The tabs, and the views of the listing, the IR and the graph.

import { compile } from "./compiler";
import { byId, element } from "./dom";
import type { Program } from "./program";
import { messageOf, Server } from "./serve";

const TABS = ["result", "listing", "ir", "graph"] as const;
type Tab = (typeof TABS)[number];

/** Laying out more text than this would make the page stall. */
const MOST_SHOWN = 500_000;

export class Views {
  private readonly graphviz = new Server<string>("graph.js");
  private readonly panel = byId("view", HTMLElement);
  private tab: Tab = "result";
  /** Counts the refreshes, so that a late answer does not replace a newer one. */
  private latest = 0;

  constructor(private readonly program: () => Program) {
    TABS.forEach((tab, index) => {
      const button = Views.button(tab);
      button.onclick = () => this.show(tab);
      button.onkeydown = ({ key }) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
        const next = step && TABS.at((index + step) % TABS.length);
        if (!next) return;
        this.show(next);
        Views.button(next).focus();
      };
    });
    this.show("result");
  }

  private static button(tab: Tab): HTMLButtonElement {
    return byId(`tab-${tab}`, HTMLButtonElement);
  }

  show(shown: Tab): void {
    this.tab = shown;
    for (const tab of TABS) {
      Object.assign(Views.button(tab), { ariaSelected: String(tab === shown), tabIndex: tab === shown ? 0 : -1 });
    }
    byId("result", HTMLElement).hidden = shown !== "result";
    this.panel.hidden = shown === "result";
    this.panel.setAttribute("aria-labelledby", `tab-${shown}`);
    this.panel.replaceChildren();
    void this.refresh();
  }

  async refresh(): Promise<void> {
    const [tab, number] = [this.tab, ++this.latest];
    this.graphviz.interrupt();
    if (tab === "result") return;
    const { text, errors = "" } = await compile(tab, this.program());
    if (number !== this.latest) return;
    let content: HTMLElement = element("pre", "error", errors);
    if (text !== undefined) {
      const shown = text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}\n(the rest is left out)` : text;
      content = tab === "graph" ? await this.drawing(text) : element("pre", "", shown);
    }
    if (number === this.latest) this.panel.replaceChildren(content);
  }

  /** As an image, a drawing cannot act on the page, whatever text is in it. */
  private async drawing(dot: string): Promise<HTMLElement> {
    try {
      const svg = (await this.graphviz.ask(dot)) as string;
      const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
      const onload = (): void => URL.revokeObjectURL(src);
      return Object.assign(element("img", ""), { src, onload, alt: "The control-flow graph" });
    } catch (error) {
      return element("pre", "error", `error: the graph could not be drawn: ${messageOf(error)}`);
    }
  }
}
