// Writes the manual's pages to dist/, with the README as their index.
import fs from "node:fs";
import path from "node:path";
import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const FILES = ["README.md", "CHANGELOG.md", ...fs.readdirSync("../docs").map((name) => `docs/${name}`)];

/**
 * The name in the site of a file of the repository.
 * @param {string} file
 */
function nameOf(file) {
  return file === "README.md" ? "manual.html" : path.basename(file).toLowerCase().replace(/\.md$/, ".html");
}

/** @param {string} file */
function page(file) {
  /** @type {(href: string) => string | undefined} */
  const inSite = (href) => {
    if (/^(#|https?:)/.test(href)) return href;
    const [target = "", ...fragment] = path.posix.join(path.posix.dirname(file), href).split("#");
    return FILES.includes(target) ? [nameOf(target), ...fragment].join("#") : undefined;
  };
  const marked = new Marked(gfmHeadingId(), {
    walkTokens(token) {
      if (token.type !== "link" && token.type !== "image") return;
      const href = inSite(String(token.href));
      // The site has no source files, so a link to one is only emphasised.
      Object.assign(token, href === undefined ? { type: "em" } : { href });
    },
  });
  const body = marked.parse(fs.readFileSync(path.join("..", file), "utf8"), { async: false });
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8" />
<meta name="viewport" content="width=device-width, initial-scale=1" />
<meta name="color-scheme" content="light dark" />
<title>${/<h1.*?>(.*?)<\/h1>/.exec(body)?.[1] ?? "esoc"}</title>
<link rel="icon" href="data:," />
<link rel="stylesheet" href="manual.css" />
<nav><a href="./">Playground</a> <a href="manual.html#manual">All pages</a></nav>
<main>${body}</main>
`;
}

export function writeManual() {
  for (const file of FILES) {
    fs.writeFileSync(path.join("dist", nameOf(file)), file.endsWith(".md") ? page(file) : fs.readFileSync(path.join("..", file)));
  }
}
