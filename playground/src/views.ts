// The tabs, and the views of the assembled program, the listing, the IR and the graph.

import { compile } from "./compiler";
import { button, byId, element } from "./dom";
import { Editor } from "./editor/editor";
import { graphView } from "./graph";
import { isNotation, NOTATIONS, type Program } from "./program";
import { Server } from "./serve";
import { describeFailure } from "./status";

const TABS = ["result", "assemble", "listing", "ir", "graph"] as const;
type Tab = (typeof TABS)[number];

/** Laying out more text than this would make the page stall. */
const MOST_SHOWN = 500_000;

export class Views {
  private readonly graphviz = new Server<string>("graph.js", "Graphviz");
  private readonly panel = byId("view", HTMLElement);
  private readonly assembledView = byId("assembled-view", HTMLElement);
  private readonly assembled = new Editor(byId("assembled", HTMLElement), "Assembled");
  private tab: Tab = "result";
  /** Counts the refreshes, so that a late answer does not replace a newer one. */
  private latest = 0;

  constructor(private readonly program: () => Program) {
    for (const tab of TABS) {
      Views.button(tab).onclick = () => this.show(tab);
      Views.button(tab).onkeydown = ({ key }) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
        const shown = TABS.filter((it) => !Views.button(it).hidden);
        const next = step && shown.at((shown.indexOf(tab) + step) % shown.length);
        if (!next) return;
        this.show(next);
        Views.button(next).focus();
      };
    }
    this.show("result");
  }

  private static button(tab: Tab): HTMLButtonElement {
    return button(`tab-${tab}`);
  }

  get assembledText(): string {
    return this.assembled.text;
  }

  /** Only a readable form is assembled. */
  followNotation(): void {
    const { readable } = NOTATIONS[this.program().notation];
    Views.button("assemble").hidden = !readable;
    if (!readable && this.tab === "assemble") this.show("result");
  }

  show(shown: Tab): void {
    this.tab = shown;
    for (const tab of TABS) {
      Object.assign(Views.button(tab), { ariaSelected: String(tab === shown), tabIndex: tab === shown ? 0 : -1 });
    }
    byId("result", HTMLElement).hidden = shown !== "result";
    this.panel.hidden = shown === "result";
    this.panel.setAttribute("aria-labelledby", `tab-${shown}`);
    this.fill(element("pre", "remark", "Working…"));
    void this.refresh();
  }

  async refresh(): Promise<void> {
    const [tab, number] = [this.tab, ++this.latest];
    this.graphviz.interrupt();
    if (tab === "result") return;
    const isLatest = (): boolean => number === this.latest;
    const content = await this.contentOf(tab, isLatest).catch((error: unknown) => element("pre", "error", describeFailure(error)));
    if (content && isLatest()) this.fill(content);
  }

  /** The view of the assembled program stays in the page, since it has controls. */
  private fill(content: HTMLElement): void {
    this.assembledView.hidden = content !== this.assembledView;
    for (const old of [...this.panel.children]) if (old !== this.assembledView) old.remove();
    if (content !== this.assembledView) this.panel.append(content);
  }

  private async contentOf(tab: Exclude<Tab, "result">, isLatest: () => boolean): Promise<HTMLElement | undefined> {
    const program = this.program();
    const { text, messages } = await compile(tab, program);
    const { language } = NOTATIONS[program.notation];
    if (!isLatest()) return undefined;
    if (typeof text !== "string") return element("pre", "error", messages.errors);
    if (tab === "graph") return graphView((await this.graphviz.ask(text)) as string);
    if (tab === "assemble" && isNotation(language)) {
      this.assembled.open({ notation: language, text, compat: program.compat });
      return this.assembledView;
    }
    return element("pre", "", text.length > MOST_SHOWN ? `${text.slice(0, MOST_SHOWN)}\n(the rest is left out)` : text);
  }
}
