// Links that hold a program: `#v1=`, then its JSON, deflated, in base64url. Old links must always open.

import { parseProgram, type Program, toJson } from "./program";

const PREFIX = "#v1=";
/** A short link could otherwise unpack to more than the tab can hold. */
const MOST_BYTES = 8 << 20;
/** Firefox opens no address that is much longer. */
const LONGEST_FRAGMENT = 1_000_000;
const TOO_LARGE = "this is too large for a link that every browser opens, so download it instead";

export async function fragmentFor(program: Program): Promise<string> {
  const json = new Blob([toJson(program)]);
  if (json.size > MOST_BYTES) throw new Error(TOO_LARGE);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate-raw"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > LONGEST_FRAGMENT) throw new Error(TOO_LARGE);
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Undefined if the fragment is damaged, or is not one of ours. */
export async function programIn(fragment: string): Promise<Program | undefined> {
  if (!fragment.startsWith(PREFIX)) return undefined;
  let size = 0;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > MOST_BYTES) stream.error();
      else stream.enqueue(chunk);
    },
  });
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (byte) => byte.charCodeAt(0))]).stream();
    const json = packed.pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limited);
    return parseProgram(await new Response(json).text());
  } catch {
    return undefined;
  }
}
