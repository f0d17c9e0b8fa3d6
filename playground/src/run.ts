// Compiles a program and runs it in a worker, which can be ended at any time.

import { compiler, moduleOf } from "./compiler";
import type { Output } from "./output";
import type { Program } from "./program";
import type { Launch, RunEvent } from "./protocol";

export interface Listener {
  started(): void;
  ended(summary: string, hasFailed: boolean): void;
}

function newWorker(): Worker {
  return new Worker(new URL("runner.js", import.meta.url), { type: "module" });
}

function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.max(1, Math.round(milliseconds))} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

export class Runner {
  /** Started early, so that a run need not wait for it. */
  private spare = newWorker();
  private current: { worker: Worker; isCompiling: boolean } | undefined;

  constructor(private readonly output: Output, private readonly listener: Listener) {}

  async run(program: Program): Promise<void> {
    this.stop();
    const run = { worker: this.spare, isCompiling: true };
    [this.current, this.spare] = [run, newWorker()];
    this.output.clear();
    this.listener.started();

    const { module, errors = "" } = await moduleOf(program);
    if (this.current !== run) return;
    run.isCompiling = false;
    if (!module) {
      this.end(errors, "It did not compile.", true);
      return;
    }
    run.worker.onerror = () => this.end("", "It could not be started.", true);
    run.worker.onmessage = ({ data }: MessageEvent<RunEvent>) => {
      if (this.current !== run) return;
      if (data.kind === "output") {
        this.output.print(data.text);
      } else {
        const ending = data.status === null ? "Ended" : `Exit status ${data.status}`;
        this.end(data.errors, `${ending}, after ${duration(data.milliseconds)}.`, data.status !== 0);
      }
    };
    run.worker.postMessage({ module, input: program.input } satisfies Launch);
  }

  stop(): void {
    if (this.current?.isCompiling) compiler.interrupt();
    if (this.current) this.end("", "Stopped.", false);
  }

  private end(errors: string, summary: string, hasFailed: boolean): void {
    this.current?.worker.terminate();
    this.current = undefined;
    this.output.finish(errors);
    this.listener.ended(summary, hasFailed);
  }
}
