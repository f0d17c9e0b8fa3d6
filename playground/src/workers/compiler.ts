// Runs esoc's core, whose exports are in playground/compiler.

import type { Question } from "../protocol";
import { isStackOverflow, messageOf, serve, Unavailable } from "../serve";

interface Exports {
  memory: WebAssembly.Memory;
  make_room_for_request(length: number): void;
  answer(): void;
  buffer_start(index: number): number;
  buffer_length(index: number): number;
}

let compiled: WebAssembly.Module | undefined;
let instance: Exports | undefined;

async function load(): Promise<WebAssembly.Module> {
  try {
    // Compiling it as it streams in would need the host to send the right media type.
    return await WebAssembly.compile(await (await fetch(new URL("esoc.wasm", import.meta.url))).arrayBuffer());
  } catch {
    throw new Unavailable("the compiler could not be loaded");
  }
}

function call(esoc: Exports, question: Question): unknown {
  const buffer = (index: number): Uint8Array =>
    new Uint8Array(esoc.memory.buffer, esoc.buffer_start(index) >>> 0, esoc.buffer_length(index));
  const request = new TextEncoder().encode(JSON.stringify({ ...question, text: wellFormed(question.text) }));
  esoc.make_room_for_request(request.length);
  buffer(0).set(request);
  esoc.answer();
  const answer: unknown = JSON.parse(new TextDecoder().decode(buffer(0)));
  const file = buffer(1).slice();
  return file.length > 0 ? { ...(answer as object), file } : answer;
}

/** Half of a surrogate pair is no character, so Rust cannot take it. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, "\uFFFD");
}

serve(async (question: Question) => {
  compiled ??= await load();
  instance ??= (await WebAssembly.instantiate(compiled)).exports as unknown as Exports;
  try {
    return call(instance, question);
  } catch (error) {
    instance = undefined;
    const cause = isStackOverflow(error)
      ? "this program is nested too deeply for a browser's stack; esoc on the command line goes deeper"
      : `the compiler failed, perhaps for lack of memory: ${messageOf(error)}`;
    throw new Error(cause, { cause: error });
  }
});
