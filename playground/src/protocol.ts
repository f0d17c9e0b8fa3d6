// What the page and its workers say to each other. The compiler's side is in src/playground.

import type { Launch, Typed } from "../../web/messages";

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

/** As the command line prints them. */
export interface Messages {
  errors: string;
  warnings: string;
}

/** What the command line would write, unless there are errors. */
export interface Compiled {
  text?: string | null;
  file?: Uint8Array<ArrayBuffer>;
  steps?: Steps | null;
  messages: Messages;
}

/**
 * A `module` polls the page, and so runs nowhere else. `steps` is one to step through, and `download` one for any
 * WASI host. `assemble` gives the real program for a readable form.
 */
export type Product = "module" | "steps" | "download" | "html" | "assemble" | "listing" | "ir" | "graph";

/** The answer to each thing that can be asked. */
export interface Answers extends Record<Product, Compiled> {
  analyse: Analysis;
  hover: { range: Range; markdown: string } | null;
  complete: { range: Range; items: Completion[] } | null;
  format: { range: Range; text: string }[] | null;
  /** The language that the text seems to be in, if that is not its own. */
  recognise: string | null;
}

export interface Question {
  ask: keyof Answers;
  language: string;
  text: string;
  compat: boolean;
  position?: Position;
}

/** A worker's reply to one request. */
export type Reply = { answer: unknown } | { failure: string; cause: "request" | "network" | "stop" };

/** What the numbers that a stepped program gives stand for. */
export interface Steps {
  /** Each is a statement, or else the start of a function. */
  probes: { range: Range; function: string | null; notes: [string, string][] }[];
  variables: Variable[];
  /** Those of each class. */
  attributes: string[][];
  hasQueue: boolean;
}

export interface Variable {
  name: string;
  isRawText: boolean;
  /** Where it is known: everywhere, throughout its function, or from one line to another. */
  scope: "program" | "call" | [number, number];
}

/** Where to pause next, besides at breakpoints. `over` is a statement that is in no deeper call. */
export type Goal = "statement" | "over" | "breakpoint";

export interface Stepping {
  steps: Steps;
  /** The probes to pause at. */
  breakpoints: number[];
  goal: Goal;
}

export type StepCommand = { kind: "go"; goal: Goal } | { kind: "pause" } | { kind: "breakpoints"; probes: number[] };

export type Command = (Launch & { stepping?: Stepping }) | Typed | StepCommand;

export interface Shown {
  name: string;
  text: string;
  isGlobal: boolean;
}

export interface Pause {
  kind: "paused";
  /** The innermost of the `depth` that are under way, each with its present statement. */
  calls: { name: string; probe?: number }[];
  depth: number;
  variables: Shown[];
  queue: string;
}

export type StepEvent = Pause | { kind: "counts"; counts: Float64Array };
