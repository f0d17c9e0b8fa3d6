// What a page and the worker that runs its program say to each other.

export interface Launch {
  kind: "launch";
  module: Uint8Array<ArrayBuffer>;
  /** The whole input. If it is empty, a read waits for typing. */
  input: string;
}

export interface Typed {
  kind: "typed";
  text: string;
  isLast: boolean;
}

export interface Ending {
  kind: "exit";
  /** Null if the engine ended the program. */
  status: number | null;
  errors: string;
  /** Without the time that it waited for the user. */
  milliseconds: number;
  /** It would have waited for input, if the browser could. */
  ranOutOfInput: boolean;
}

export type RunEvent = { kind: "started" } | { kind: "output"; text: string } | { kind: "waiting" } | Ending;

declare global {
  /** JavaScript Promise Integration (JSPI), which not every browser has. */
  namespace WebAssembly {
    const Suspending: new (call: (...args: never[]) => Promise<unknown>) => ImportValue;
    function promising(entry: () => void): () => Promise<void>;
  }
}
