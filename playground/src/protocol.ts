// What the page and its workers say to each other. The compiler's side is in src/playground.rs.

/** Both count from 0, and the column counts UTF-16 code units. */
export interface Position {
  line: number;
  column: number;
}

export type Range = [Position, Position];

export interface Problem {
  range: Range | null;
  severity: "error" | "warning";
  message: string;
  hint: string | null;
}

export interface Analysis {
  problems: Problem[];
  tokens?: { range: Range; kind: string }[];
}

export interface Completion {
  label: string;
  text: string;
  kind: string;
  markdown: string | null;
}

/** What the command line would write, or else its errors. */
export interface Compiled {
  text?: string;
  module?: Uint8Array<ArrayBuffer>;
  errors?: string;
}

/** The answer to each thing that can be asked. */
export interface Answers {
  analyse: Analysis;
  /** The real program, for a readable form without errors. */
  assemble: { text: string | null };
  hover: { range: Range; markdown: string } | null;
  complete: { range: Range; items: Completion[] } | null;
  format: { range: Range; text: string }[] | null;
  /** It polls the page, and so runs nowhere else. */
  module: Compiled;
  /** A module for any WASI host. */
  download: Compiled;
  listing: Compiled;
  ir: Compiled;
  graph: Compiled;
}

export interface Question {
  ask: keyof Answers;
  language: string;
  text: string;
  position?: Position;
}

/** A worker's reply to one request. */
export type Reply = { answer: unknown } | { failure: string };

export interface Launch {
  module: Uint8Array<ArrayBuffer>;
  input: string;
}

export type RunEvent =
  | { kind: "output"; text: string }
  /** `status` is null if the engine ended the program. */
  | { kind: "exit"; status: number | null; errors: string; milliseconds: number };

/** Only the last so many characters of the output are kept. */
export const KEPT_OUTPUT = 100_000;
