// In a worker: runs one compiled program, with the few WASI calls that esoc's runtime makes, and its polls.

import { HeldOutput } from "./held-output.js";
import { ESCAPE, shortened } from "./kept-output.js";

/** @import { Launch, RunEvent, Typed } from "./messages" */

const STANDARD_OUTPUT = 1;
const CHARACTER_DEVICE = 2;
const CALENDAR_CLOCK = 0;
const BAD_DESCRIPTOR = 8;
/** Where a clock's subscription has its time. */
const TIMEOUT_OFFSET = 24;

export const CAN_SUSPEND = "Suspending" in WebAssembly;

class Exit extends Error {
  /** @param {number} status */
  constructor(status) {
    super();
    this.status = status;
  }
}

/** @param {RunEvent} event */
function post(event) {
  postMessage(event);
}

/** @param {number} milliseconds */
function sleep(milliseconds) {
  const end = performance.now() + milliseconds;
  try {
    // Without special headers this is the only way to a shared buffer, and not every browser has it.
    const { buffer } = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    Atomics.wait(new Int32Array(buffer), 0, 0, milliseconds);
  } catch {
    while (performance.now() < end);
  }
}

export class Process {
  #output = new HeldOutput((text) => post({ kind: "output", text }));
  #errors = "";
  #errorDecoder = new TextDecoder();
  #memory = new WebAssembly.Memory({ initial: 0 });
  #views = { bytes: new Uint8Array(), numbers: new DataView(new ArrayBuffer(0)) };
  #module;
  #input;
  #hasAllInput;
  #ranOutOfInput = false;
  #startedAt = 0;
  /** @type {(() => void) | undefined} */
  #endWaitForInput;

  /** @param {Launch} launch */
  constructor({ module, input }) {
    this.#module = module;
    this.#input = new TextEncoder().encode(input);
    this.#hasAllInput = input !== "";
  }

  /**
   * Tells the page of all but the ending, which it gives.
   * @param {WebAssembly.Imports} more
   * @returns {Promise<RunEvent>}
   */
  async run(more = {}) {
    /** @type {number | null} */
    let status = 0;
    this.#startedAt = performance.now();
    try {
      const playground = { poll: (/** @type {number} */ place) => this.#output.poll(place) };
      const { instance } = await WebAssembly.instantiate(this.#module, { wasi_snapshot_preview1: this.#calls(), playground, ...more });
      this.#memory = /** @type {WebAssembly.Memory} */ (instance.exports.memory);
      const main = /** @type {() => void} */ (instance.exports._start);
      post({ kind: "started" });
      this.#startedAt = performance.now();
      if (CAN_SUSPEND) await WebAssembly.promising(main)();
      else main();
    } catch (error) {
      status = error instanceof Exit ? error.status : null;
      if (status === null) this.#errors += `error: the browser could not run the program: ${String(error)}\n`;
    }
    this.#output.flush({ isLast: true });
    const milliseconds = performance.now() - this.#startedAt;
    return { kind: "exit", status, errors: this.#errors, milliseconds, ranOutOfInput: this.#ranOutOfInput };
  }

  /** @param {Typed} typed */
  receive({ text, isLast }) {
    this.#input = new TextEncoder().encode(text);
    this.#hasAllInput = isLast;
    this.#endWaitForInput?.();
  }

  /**
   * Shows all that has been written, and then waits for the user, which does not count as the program's time.
   * @param {(end: () => void) => void} begin
   */
  async waitForUser(begin) {
    this.#output.flush();
    if (this.#errors) post({ kind: "output", text: `${ESCAPE}[31m${this.#errors}${ESCAPE}[39m` });
    this.#errors = "";
    const before = performance.now();
    await new Promise((resolve) => begin(() => resolve(undefined)));
    this.#startedAt += performance.now() - before;
  }

  /**
   * @param {number} start
   * @param {number} length
   * @returns {Uint8Array<ArrayBuffer>}
   */
  bytes(start, length) {
    return new Uint8Array(this.#memory.buffer, start, length);
  }

  /** Making views for each call would be slow. They become empty when the memory grows. */
  #currentViews() {
    const buffer = this.#views.bytes.length === 0 && this.#memory.buffer;
    if (buffer) this.#views = { bytes: new Uint8Array(buffer), numbers: new DataView(buffer) };
    return this.#views;
  }

  /**
   * Each gives 0 for success. The runtime passes one range at a time.
   * @returns {WebAssembly.ModuleImports}
   */
  #calls() {
    const view = () => this.#currentViews().numbers;
    const range = (/** @type {number} */ at) => this.bytes(view().getUint32(at, true), view().getUint32(at + 4, true));
    const wouldWait = () => this.#input.length === 0 && !this.#hasAllInput;
    /** @type {(file: number, into: number, count: number, done: number) => number} */
    const read = (_file, into, _count, done) => {
      this.#ranOutOfInput ||= wouldWait();
      const piece = this.#input.subarray(0, range(into).length);
      range(into).set(piece);
      this.#input = this.#input.subarray(piece.length);
      view().setUint32(done, piece.length, true);
      return 0;
    };
    const waitAndRead = async (/** @type {Parameters<typeof read>} */ ...args) => {
      if (wouldWait()) {
        await this.waitForUser((end) => {
          this.#endWaitForInput = end;
          post({ kind: "waiting" });
        });
      }
      return read(...args);
    };
    /** @type {Record<string, (a: number, b: number, c: number, d: number) => number>} */
    const calls = {
      fd_write: (file, from, _count, done) => {
        const start = view().getUint32(from, true);
        const length = view().getUint32(from + 4, true);
        if (file === STANDARD_OUTPUT) this.#output.write(this.#currentViews().bytes, start, start + length);
        else this.#errors = shortened(this.#errors + this.#errorDecoder.decode(range(from), { stream: true }));
        view().setUint32(done, length, true);
        return 0;
      },
      // For a terminal, generated code leaves all writing to the runtime, which then sends it at once.
      fd_fdstat_get: (_file, status) => {
        view().setUint8(status, CHARACTER_DEVICE);
        return 0;
      },
      args_sizes_get: (count, size) => {
        view().setUint32(count, 0, true);
        view().setUint32(size, 0, true);
        return 0;
      },
      args_get: () => 0,
      clock_time_get: (clock, _precision, time) => {
        const milliseconds = clock === CALENDAR_CLOCK ? Date.now() : performance.now();
        view().setBigUint64(time, BigInt(Math.round(milliseconds * 1e6)), true);
        return 0;
      },
      // No folder is granted, so no file can be opened.
      fd_prestat_get: () => BAD_DESCRIPTOR,
      fd_prestat_dir_name: () => BAD_DESCRIPTOR,
      path_open: () => BAD_DESCRIPTOR,
      fd_close: () => BAD_DESCRIPTOR,
      poll_oneoff: (timer) => {
        this.#output.flush();
        sleep(Number(view().getBigUint64(timer + TIMEOUT_OFFSET, true)) / 1e6);
        return 0;
      },
      random_get: (start, length) => {
        crypto.getRandomValues(this.bytes(start, length));
        return 0;
      },
      proc_exit: (status) => {
        throw new Exit(status);
      },
    };
    return { ...calls, fd_read: CAN_SUSPEND ? new WebAssembly.Suspending(waitAndRead) : read };
  }
}
