// What the page can save as a file.

import { strToU8, zipSync } from "fflate";
import { compile } from "./compiler";
import { download } from "./dom";
import * as drafts from "./drafts";
import { NOTATIONS, type Program } from "./program";
import type { Messages } from "./protocol";

const EXTENSIONS = { download: "wasm", html: "html" };

export function downloadSource({ notation, text }: Program): void {
  download(`program.${NOTATIONS[notation].extension}`, text);
}

/** Gives the messages instead, if the program does not compile. */
export async function downloadCompiled(product: "download" | "html" | "assemble", program: Program): Promise<Messages | undefined> {
  const { file, text, messages } = await compile(product, program);
  const contents = file ?? text;
  if (contents === undefined || contents === null) return messages;
  download(`program.${product === "assemble" ? NOTATIONS[program.notation].language : EXTENSIONS[product]}`, contents);
  return undefined;
}

/** One archive with each draft's source, and its input beside it. Says whether there were any. */
export function downloadDrafts(): boolean {
  const files = drafts.titled(drafts.all().reverse()).flatMap(({ program, title }, index): [string, Uint8Array][] => {
    const stem = [index + 1, ...(title.match(/[\p{L}\p{N}]+/gu) ?? [])].join("-").slice(0, 60);
    const source: [string, Uint8Array] = [`${stem}.${NOTATIONS[program.notation].extension}`, strToU8(program.text)];
    return program.input ? [source, [`${stem}.in`, strToU8(program.input)]] : [source];
  });
  if (files.length > 0) download("drafts.zip", zipSync(Object.fromEntries(files)).slice());
  return files.length > 0;
}
