// Making elements. Text only ever becomes text nodes, never markup.

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className: string, ...children: (Node | string)[]): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(id: string): HTMLButtonElement {
  return byId(id, HTMLButtonElement);
}

export function link(text: string, follow: () => void): HTMLElement {
  const onclick = (event: Event): void => {
    event.preventDefault();
    follow();
  };
  return Object.assign(element("a", "", text), { href: "#", onclick });
}

/** The little Markdown that the compiler's notes have: paragraphs, code and blocks of code. */
export function note(markdown: string): HTMLElement {
  const paragraph = (text: string): HTMLElement =>
    element("p", "", ...text.split("`").map((part, index) => (index % 2 ? element("code", "", part) : part)));
  const parts = markdown.split(/^`{3,}.*$/m).flatMap((part, index): HTMLElement[] =>
    index % 2 ? [element("pre", "", part.trim())] : part.trim().split(/\n\n+/).filter(Boolean).map(paragraph));
  return element("div", "note", ...parts);
}

export function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
