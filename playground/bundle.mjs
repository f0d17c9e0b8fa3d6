// Writes dist/ from src/, the examples, the manual, and the compiler's module, whose path is the argument.
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { build } from "esbuild";
import { writeManual } from "./manual.mjs";

/** @type {Record<string, string | undefined>} */
const NOTATIONS = { ".omg": "omgrofl", ".lolz": "lolz", ".ztoalc": "ztoalc", ".rilol": "rilolcode",
  ".lolzasm": "lolz-readable", ".ztoalcasm": "ztoalc-readable" };

/** These are played, so their input box is empty. */
const GAMES = ["guess", "noughts"];

/** @param {string} name */
function example(name) {
  const file = path.join("../examples", name);
  return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : undefined;
}

const examples = fs.readdirSync("../examples").flatMap((file) => {
  const { name, ext } = path.parse(file);
  // The page has no files, so the one that an example's argument names becomes its input.
  const input = GAMES.includes(name) ? "" : (example(example(`${name}.args`)?.trim() ?? `${name}.in`) ?? "");
  const notation = NOTATIONS[ext];
  return notation === undefined ? [] : [{ name, notation, input, text: example(file) }];
});

fs.rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["src/main.ts", "src/style.css", "src/manual.css", "src/index.html", ...["compiler", "graph", "runner"].map((name) => `src/workers/${name}.ts`)],
  entryNames: "[name]",
  outdir: "dist",
  bundle: true,
  minify: true,
  metafile: true,
  format: "esm",
  target: "es2022",
  loader: { ".html": "copy" },
  define: { BUNDLED_EXAMPLES: JSON.stringify(examples) },
});
fs.copyFileSync(process.argv[2] ?? "", "dist/esoc.wasm");
writeManual();

const packages = new Set(Object.keys(metafile.inputs).flatMap((file) => /^node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
const notices = [...packages].sort().map((folder) => {
  const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const text = licence === undefined ? "Its source has its licence." : fs.readFileSync(path.join(folder, licence), "utf8");
  return `${folder.replace("node_modules/", "")}\n\n${text}`;
});
notices.push(
  "@viz-js/viz holds Graphviz, under the Eclipse Public License, and Expat, under the MIT licence.\n" +
    "Their sources and licences are at https://www.graphviz.org and https://libexpat.github.io\n",
);
fs.writeFileSync("dist/notices.txt", notices.join(`\n${"-".repeat(80)}\n`));
