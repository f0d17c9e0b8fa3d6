// Runs one compiled program, and steps through it if it was compiled for that.

import { Process } from "../../../web/process.js";
import type { Command } from "../protocol";
import { Stepper } from "./stepper";

let running: Process | undefined;
let stepper: Stepper | undefined;

onmessage = async ({ data }: MessageEvent<Command>): Promise<void> => {
  if (data.kind === "typed") {
    running?.receive(data);
  } else if (data.kind === "launch") {
    running = new Process(data);
    stepper = data.stepping && new Stepper(running, data.stepping);
    const ending = await running.run(stepper && { stepper: stepper.imports() });
    stepper?.postCounts();
    postMessage(ending);
  } else {
    stepper?.obey(data);
  }
};
