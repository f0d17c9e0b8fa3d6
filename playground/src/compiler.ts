// The page's way to ask the compiler.

import type { Program } from "./program";
import type { Answers, Compiled, Position, Product, Question } from "./protocol";
import { messageOf, Server, Unavailable } from "./serve";

export const compiler = new Server<Question>("compiler.js", "the compiler");

export type Source = Pick<Program, "notation" | "text" | "compat">;

/** Gets `loaded` whenever the compiler answers, and `missing` whenever it could not be loaded. */
export const availability = new EventTarget();

export async function ask<Ask extends keyof Answers>(ask: Ask, { notation, text, compat = false }: Source, position?: Position): Promise<Answers[Ask]> {
  let event = "loaded";
  try {
    return (await compiler.ask({ ask, language: notation, text, compat, position })) as Answers[Ask];
  } catch (error) {
    if (error instanceof Unavailable) event = error.wasStopped ? "stopped" : "missing";
    throw error;
  } finally {
    availability.dispatchEvent(new Event(event));
  }
}

/** The last module, so that running it again needs no compiling. */
let latest: { key: string; compiled: Compiled } | undefined;

export async function moduleOf(source: Source, product: "module" | "steps"): Promise<Compiled> {
  const key = JSON.stringify([product, source.notation, source.compat, source.text]);
  if (latest?.key === key) return latest.compiled;
  const compiled = await compile(product, source);
  if (compiled.file) latest = { key, compiled };
  return compiled;
}

/** If the program makes the compiler itself fail, that comes as one more error. This throws only `Unavailable`. */
export async function compile(product: Product, source: Source): Promise<Compiled> {
  return ask(product, source).catch((error: unknown) => {
    if (error instanceof Unavailable) throw error;
    return { messages: { errors: `error: ${messageOf(error)}\n`, warnings: "" } };
  });
}
