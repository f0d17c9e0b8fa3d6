// The worker of a page that holds one program.

import { Process } from "./process.js";

/** @import { Launch, Typed } from "./messages" */

/** @type {Process | undefined} */
let running;

onmessage = async (/** @type {MessageEvent<Launch | Typed>} */ { data }) => {
  if (data.kind === "typed") {
    running?.receive(data);
  } else {
    running = new Process(data);
    postMessage(await running.run());
  }
};
