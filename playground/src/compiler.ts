// The page's way to ask the compiler.

import type { Program } from "./program";
import type { Answers, Compiled, Position, Question } from "./protocol";
import { messageOf, Server } from "./serve";

export const compiler = new Server<Question>("compiler.js");

type Source = Pick<Program, "notation" | "text">;

export async function ask<Ask extends keyof Answers>(ask: Ask, { notation, text }: Source, position?: Position): Promise<Answers[Ask]> {
  return (await compiler.ask({ ask, language: notation, text, position })) as Answers[Ask];
}

/** The last module, so that running it again needs no compiling. */
let latest: (Source & { compiled: Compiled }) | undefined;

export async function moduleOf({ notation, text }: Source): Promise<Compiled> {
  if (latest?.notation === notation && latest.text === text) return latest.compiled;
  const compiled = await compile("module", { notation, text });
  if (compiled.module) latest = { notation, text, compiled };
  return compiled;
}

/** A failure of the compiler itself comes as one more error. */
export async function compile(to: "module" | "download" | "listing" | "ir" | "graph", source: Source): Promise<Compiled> {
  return ask(to, source).catch((error: unknown) => ({ errors: `error: ${messageOf(error)}\n` }));
}
