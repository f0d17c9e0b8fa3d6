// In a page: one run of a program in a worker, which can be ended at any time.

import { notice } from "./terminal.js";

/** @import { Ending, RunEvent, Typed } from "./messages" */
/** @import { Terminal } from "./terminal.js" */

/**
 * Shows an event of the worker's in the terminal.
 * @param {Exclude<RunEvent, Ending>} event
 * @param {Worker} worker
 * @param {Terminal} terminal
 * @param {(status: string) => void} say
 */
export function show(event, worker, terminal, say) {
  if (event.kind === "output") {
    terminal.print(event.text);
  } else if (event.kind === "started") {
    say("Running…");
  } else {
    say("Waiting for input. Ctrl+D ends it.");
    terminal.ask((text, isLast) => {
      say("Running…");
      worker.postMessage(/** @satisfies {Typed} */ ({ kind: "typed", text, isLast }));
    });
  }
}

/**
 * @param {Ending} ending
 * @returns {string}
 */
export function summaryOf({ status, milliseconds }) {
  const duration = milliseconds < 1000 ? `${Math.max(1, Math.round(milliseconds))} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
  return `${status === null ? "Ended" : `Exit status ${status}`}, after ${duration}.`;
}

/**
 * @param {Ending} ending
 * @returns {HTMLElement[]}
 */
export function remarksOn({ ranOutOfInput }) {
  const text = "The input ran out. This browser cannot wait for more, so put all of it in the input box, and run again.";
  return ranOutOfInput ? [notice("remark", text)] : [];
}
