// The script of a page that holds one program. src/backend/wasm/page.rs fills in page.html.

import { remarksOn, show, summaryOf } from "./run.js";
import { notice, Terminal } from "./terminal.js";

/** @import { Launch, RunEvent } from "./messages" */

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const input = /** @type {HTMLTextAreaElement} */ (part("input"));
const stopButton = /** @type {HTMLButtonElement} */ (part("stop"));
const terminal = new Terminal(part("output"));

/** @type {unknown} */
const json = JSON.parse(part("program").textContent);
const program = /** @type {{ title: string, worker: string, module: string }} */ (json);

/** @type {Worker | undefined} */
let current;

/** @param {string} status */
function say(status) {
  part("status").textContent = status;
}

/**
 * @param {string} status
 * @param {HTMLElement[]} notices
 */
function end(status, ...notices) {
  current?.terminate();
  current = undefined;
  stopButton.disabled = true;
  terminal.finish(...notices);
  say(status);
}

function run() {
  end("Starting…");
  terminal.clear();
  // A page on a disk may load no other file, but it may load this.
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(program.worker)}`, { type: "module" });
  worker.onerror = () => end("It could not be started.");
  worker.onmessage = (/** @type {MessageEvent<RunEvent>} */ { data }) => {
    if (worker !== current) return;
    if (data.kind === "exit") end(summaryOf(data), notice("error", data.errors), ...remarksOn(data));
    else show(data, worker, terminal, say);
  };
  const module = Uint8Array.from(atob(program.module), (byte) => byte.charCodeAt(0));
  worker.postMessage(/** @satisfies {Launch} */ ({ kind: "launch", module, input: input.value }));
  current = worker;
  stopButton.disabled = false;
}

document.title = part("title").textContent = program.title;
input.hidden = "Suspending" in WebAssembly;
part("run").onclick = run;
stopButton.onclick = () => end("Stopped.");
run();
