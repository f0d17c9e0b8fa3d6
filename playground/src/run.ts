// Compiles a program and runs it in a worker, which can be ended at any time.

import type { Ending, RunEvent } from "../../web/messages";
import { show, summaryOf } from "../../web/run.js";
import { compiler, moduleOf } from "./compiler";
import type { Debugger } from "./debugger";
import { button } from "./dom";
import type { Output } from "./output";
import type { Program } from "./program";
import type { Command, Goal, StepEvent } from "./protocol";
import { Unavailable } from "./serve";
import { describeFailure, say } from "./status";

class RunWorker extends Worker {
  hasFailedToLoad = false;

  constructor() {
    super(new URL("runner.js", import.meta.url), { type: "module" });
    this.addEventListener("error", () => (this.hasFailedToLoad = true));
  }
}

export class Runner {
  /** Started early, so that a run need not wait for it. */
  private spare = new RunWorker();
  private current: { worker?: Worker } | undefined;

  constructor(private readonly output: Output, private readonly stepping: Debugger) {}

  /** With a `goal`, the program is stepped through. */
  async run(program: Program, goal?: Goal): Promise<void> {
    this.stop();
    const run: Runner["current"] = (this.current = {});
    this.stepping.clear();
    this.output.terminal.clear();
    button("stop").disabled = false;
    say("Compiling…");

    const compiled = await moduleOf(program, goal ? "steps" : "module").catch((error: unknown) => {
      if (this.current === run) this.end(describeFailure(error), true);
    });
    if (this.current !== run || !compiled) return;
    const { file: module, steps, messages } = compiled;
    if (!module) this.end("It did not compile.", true);
    this.output.start(messages);
    if (!module) return;

    say("Starting…");
    const worker = (run.worker = this.spare.hasFailedToLoad ? new RunWorker() : this.spare);
    this.spare = new RunWorker();
    const send = (command: Command): void => worker.postMessage(command);
    worker.onerror = () => {
      if (this.current === run) this.end(describeFailure(new Unavailable("a part of the page could not be loaded")), true);
    };
    worker.onmessage = ({ data }: MessageEvent<RunEvent | StepEvent>) => {
      if (this.current !== run) return;
      if (data.kind === "exit") this.end(summaryOf(data), data.status !== 0, data);
      else if (data.kind === "paused" || data.kind === "counts") this.stepping.show(data);
      else show(data, worker, this.output.terminal, say);
    };
    send({ kind: "launch", module, input: program.input, stepping: steps && goal ? this.stepping.start(steps, goal, send) : undefined });
  }

  stop(summary = "Stopped."): void {
    if (this.current && !this.current.worker) compiler.interrupt();
    if (this.current) this.end(summary, false);
  }

  private end(summary: string, hasFailed: boolean, ending?: Ending): void {
    this.current?.worker?.terminate();
    this.current = undefined;
    this.output.finish(ending);
    this.stepping.end();
    if (document.activeElement === button("stop")) button("run").focus();
    button("stop").disabled = true;
    say(summary, hasFailed);
  }
}
