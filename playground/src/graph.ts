// A picture of the control flow, which fits its panel at first, and can be zoomed and saved.

import { download, element } from "./dom";

const ZOOM_STEP = 1.5;
const LARGEST_SCALE = 4;

/** As an image, a drawing cannot act on the page, whatever text is in it. */
export function graphView(svg: string): HTMLElement {
  const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  const image = Object.assign(element("img", "fitted"), { src, onload: () => URL.revokeObjectURL(src), alt: "The control-flow graph" });
  const frame = Object.assign(element("div", "frame", image), { tabIndex: 0 });

  /** What is in the middle stays there. */
  function zoom(factor: number): void {
    const { clientWidth, clientHeight, scrollLeft, scrollTop, scrollWidth, scrollHeight } = frame;
    const [x, y] = [(scrollLeft + clientWidth / 2) / scrollWidth, (scrollTop + clientHeight / 2) / scrollHeight];
    image.style.width = `${Math.min(image.getBoundingClientRect().width * factor, image.naturalWidth * LARGEST_SCALE)}px`;
    image.className = "";
    frame.scrollTo(x * frame.scrollWidth - clientWidth / 2, y * frame.scrollHeight - clientHeight / 2);
  }

  function fit(): void {
    image.style.width = "";
    image.className = "fitted";
  }

  const tool = (text: string, ariaLabel: string, onclick: () => void): HTMLElement => Object.assign(element("button", "", text), { ariaLabel, onclick });
  const tools = [
    tool("−", "Zoom out", () => zoom(1 / ZOOM_STEP)),
    tool("+", "Zoom in", () => zoom(ZOOM_STEP)),
    tool("Fit", "Fit", fit),
    tool("Download", "Download the graph", () => download("program.svg", svg)),
  ];
  return element("div", "with-tools", element("div", "tools", ...tools), frame);
}
