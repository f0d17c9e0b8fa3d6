// The line at the foot of the page that says what is going on.

import { byId } from "./dom";
import { messageOf, Unavailable } from "./serve";

const status = byId("status", HTMLElement);

export function say(message: string, isError = false): void {
  status.textContent = message;
  status.classList.toggle("error", isError);
}

export function describeFailure(error: unknown): string {
  return `That failed: ${messageOf(error)}.${error instanceof Unavailable ? " Check the connection, and try again." : ""}`;
}

/** Does what a control asks for, and says if that fails. */
export function attempt(action: () => void | Promise<void>): void {
  new Promise((resolve) => resolve(action())).catch((error: unknown) => say(describeFailure(error), true));
}
