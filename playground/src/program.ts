// A program as the page knows it, and the examples.

export interface Notation {
  title: string;
  language: string;
  readable: boolean;
  extension: string;
}

/** The keys are in links and saved drafts, and so must never change. */
export const NOTATIONS = {
  rilolcode: { title: "RiLOLCODE", language: "rilolcode", readable: false, extension: "rilol" },
  omgrofl: { title: "Omgrofl", language: "omgrofl", readable: false, extension: "omg" },
  lolz: { title: "LOLZ", language: "lolz", readable: false, extension: "lolz" },
  "lolz-readable": { title: "LOLZ, readable form", language: "lolz", readable: true, extension: "lolzasm" },
  ztoalc: { title: "ZTOALC L", language: "ztoalc", readable: false, extension: "ztoalc" },
  "ztoalc-readable": { title: "ZTOALC L, readable form", language: "ztoalc", readable: true, extension: "ztoalcasm" },
} satisfies Record<string, Notation>;

export type NotationId = keyof typeof NOTATIONS;

export interface Program {
  notation: NotationId;
  text: string;
  input: string;
}

export interface Example extends Program {
  name: string;
}

declare const BUNDLED_EXAMPLES: Example[];

export const EXAMPLES = BUNDLED_EXAMPLES;

export function isNotation(id: unknown): id is NotationId {
  return typeof id === "string" && Object.hasOwn(NOTATIONS, id);
}

/** The program in some JSON from a link or from storage, if there is one. */
export function parseProgram(json: string): Program | undefined {
  try {
    const { notation, text, input } = JSON.parse(json) as Record<string, unknown>;
    const isValid = isNotation(notation) && typeof text === "string" && typeof input === "string";
    return isValid ? { notation, text, input } : undefined;
  } catch {
    return undefined;
  }
}

export function toJson({ notation, text, input }: Program): string {
  return JSON.stringify({ notation, text, input });
}
