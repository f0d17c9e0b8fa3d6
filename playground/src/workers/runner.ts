// Runs one compiled program, with the few WASI calls that esoc's runtime makes, and its polls.

import type { Launch, RunEvent } from "../protocol";
import { isStackOverflow, messageOf } from "../serve";
import { HeldOutput } from "./held-output";

const STANDARD_OUTPUT = 1;
const CHARACTER_DEVICE = 2;
const CALENDAR_CLOCK = 0;
const BAD_DESCRIPTOR = 8;
/** Where a clock's subscription has its time. */
const TIMEOUT_OFFSET = 24;

class Exit extends Error {
  constructor(readonly status: number) {
    super();
  }
}

function post(event: RunEvent): void {
  postMessage(event);
}

function sleep(milliseconds: number): void {
  const end = performance.now() + milliseconds;
  try {
    // Without special headers this is the only way to a shared buffer, and not every browser has it.
    const { buffer } = new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true });
    Atomics.wait(new Int32Array(buffer), 0, 0, milliseconds);
  } catch {
    while (performance.now() < end);
  }
}

class Process {
  readonly output = new HeldOutput((text) => post({ kind: "output", text }));
  errors = "";
  private readonly errorDecoder = new TextDecoder();
  private memory = new WebAssembly.Memory({ initial: 0 });
  private views = { bytes: new Uint8Array(), numbers: new DataView(new ArrayBuffer(0)) };

  constructor(private input: Uint8Array) {}

  async instantiate(module: Launch["module"]): Promise<() => void> {
    const playground = { poll: (place: number) => this.output.poll(place) };
    const { instance } = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: this.calls(), playground });
    this.memory = instance.exports.memory as WebAssembly.Memory;
    return instance.exports._start as () => void;
  }

  /** Making views for each call would be slow. They become empty when the memory grows. */
  private currentViews(): Process["views"] {
    const buffer = this.views.bytes.length === 0 && this.memory.buffer;
    if (buffer) this.views = { bytes: new Uint8Array(buffer), numbers: new DataView(buffer) };
    return this.views;
  }

  /** Each gives 0 for success. */
  private calls(): WebAssembly.ModuleImports {
    const view = (): DataView => this.currentViews().numbers;
    const bytes = (start: number, length: number): Uint8Array<ArrayBuffer> => new Uint8Array(this.memory.buffer, start, length);
    // The runtime passes one range at a time.
    const range = (at: number): Uint8Array => bytes(view().getUint32(at, true), view().getUint32(at + 4, true));
    return {
      fd_read: (_file: number, into: number, _count: number, done: number) => {
        const piece = this.input.subarray(0, range(into).length);
        range(into).set(piece);
        this.input = this.input.subarray(piece.length);
        view().setUint32(done, piece.length, true);
        return 0;
      },
      fd_write: (file: number, from: number, _count: number, done: number) => {
        const start = view().getUint32(from, true);
        const length = view().getUint32(from + 4, true);
        if (file === STANDARD_OUTPUT) this.output.write(this.currentViews().bytes, start, start + length);
        else this.errors += this.errorDecoder.decode(range(from), { stream: true });
        view().setUint32(done, length, true);
        return 0;
      },
      // For a terminal, generated code leaves all writing to the runtime, which then sends it at once.
      fd_fdstat_get: (_file: number, status: number) => {
        view().setUint8(status, CHARACTER_DEVICE);
        return 0;
      },
      args_sizes_get: (count: number, size: number) => {
        view().setUint32(count, 0, true);
        view().setUint32(size, 0, true);
        return 0;
      },
      args_get: () => 0,
      clock_time_get: (clock: number, _precision: bigint, time: number) => {
        const milliseconds = clock === CALENDAR_CLOCK ? Date.now() : performance.now();
        view().setBigUint64(time, BigInt(Math.round(milliseconds * 1e6)), true);
        return 0;
      },
      // No folder is granted, so no file can be opened.
      fd_prestat_get: () => BAD_DESCRIPTOR,
      fd_prestat_dir_name: () => BAD_DESCRIPTOR,
      path_open: () => BAD_DESCRIPTOR,
      fd_close: () => BAD_DESCRIPTOR,
      poll_oneoff: (timer: number) => {
        this.output.flush();
        sleep(Number(view().getBigUint64(timer + TIMEOUT_OFFSET, true)) / 1e6);
        return 0;
      },
      random_get: (start: number, length: number) => {
        crypto.getRandomValues(bytes(start, length));
        return 0;
      },
      proc_exit: (status: number) => {
        throw new Exit(status);
      },
    };
  }
}

async function run({ module, input }: Launch): Promise<void> {
  const process = new Process(new TextEncoder().encode(input));
  let [status, start]: [number | null, number] = [0, performance.now()];
  try {
    const main = await process.instantiate(module);
    start = performance.now();
    main();
  } catch (error) {
    status = error instanceof Exit ? error.status : null;
    if (isStackOverflow(error)) {
      status = 1;
      process.errors += "error: out of stack: calls are nested too deeply for a browser, so a recursion may have no end\n";
    } else if (status === null) {
      process.errors += `error: the browser could not run the program: ${messageOf(error)}\n`;
    }
  }
  process.output.flush({ isLast: true });
  post({ kind: "exit", status, errors: process.errors, milliseconds: performance.now() - start });
}

onmessage = ({ data }: MessageEvent<Launch>) => void run(data);
