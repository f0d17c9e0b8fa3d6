// A program as the page knows it, and the examples.

export interface Notation {
  title: string;
  language: string;
  readable: boolean;
  extension: string;
  /** Its page of the manual. */
  manual: string;
}

/** The keys are in links and saved drafts, and so must never change. */
export const NOTATIONS = {
  rilolcode: { title: "RiLOLCODE", language: "rilolcode", readable: false, extension: "rilol", manual: "rilolcode-tutorial" },
  omgrofl: { title: "Omgrofl", language: "omgrofl", readable: false, extension: "omg", manual: "omgrofl" },
  lolz: { title: "LOLZ", language: "lolz", readable: false, extension: "lolz", manual: "lolz" },
  "lolz-readable": { title: "LOLZ, readable form", language: "lolz", readable: true, extension: "lolzasm", manual: "lolz" },
  ztoalc: { title: "ZTOALC L", language: "ztoalc", readable: false, extension: "ztoalc", manual: "ztoalc-l" },
  "ztoalc-readable": { title: "ZTOALC L, readable form", language: "ztoalc", readable: true, extension: "ztoalcasm", manual: "ztoalc-l" },
} satisfies Record<string, Notation>;

export type NotationId = keyof typeof NOTATIONS;

export interface Program {
  notation: NotationId;
  text: string;
  input: string;
  /** Like `--compat`. */
  compat?: boolean;
  /** The name that the user gave a draft. */
  title?: string;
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
    const { notation, text, input, compat, title } = JSON.parse(json) as Record<string, unknown>;
    const isValid = isNotation(notation) && typeof text === "string" && typeof input === "string";
    return isValid ? { notation, text, input, compat: compat === true, title: typeof title === "string" ? title : undefined } : undefined;
  } catch {
    return undefined;
  }
}

export function toJson({ notation, text, input, compat, title }: Program): string {
  return JSON.stringify({ notation, text, input, compat: compat === true ? true : undefined, title });
}
