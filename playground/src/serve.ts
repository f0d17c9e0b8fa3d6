// The two ends of a worker that answers requests in order.

import type { Reply } from "./protocol";

/** A failure that the request is not to blame for. */
export class Unavailable extends Error {
  constructor(message: string, readonly wasStopped = false) {
    super(message);
  }
}

/** In a worker: replies to each request with what `answer` gives, or with why it failed. */
export function serve(answer: (request: never) => Promise<unknown>): void {
  let previous = Promise.resolve();
  onmessage = ({ data }: MessageEvent<unknown>) => {
    previous = previous.then(async () => {
      try {
        postMessage({ answer: await answer(data as never) } satisfies Reply);
      } catch (error) {
        postMessage({ failure: messageOf(error), cause: error instanceof Unavailable ? "network" : "request" } satisfies Reply);
      }
    });
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Chromium and Safari throw a `RangeError` for this, and Firefox its own `InternalError`. */
export function isStackOverflow(error: unknown): boolean {
  return /call stack|too much recursion/i.test(messageOf(error));
}

/** In the page: a worker that is started when it is first asked, and again after it is stopped. */
export class Server<Request> {
  private worker: Worker | undefined;
  private waiting: ((reply: Reply) => void)[] = [];

  /** `title` is what to call it in a message. */
  constructor(private readonly script: string, private readonly title: string) {}

  ask(request: Request): Promise<unknown> {
    this.worker ??= this.start();
    this.worker.postMessage(request);
    return new Promise((resolve, reject) => {
      this.waiting.push((reply) => {
        if ("answer" in reply) resolve(reply.answer);
        else reject(reply.cause === "request" ? new Error(reply.failure) : new Unavailable(reply.failure, reply.cause === "stop"));
      });
    });
  }

  /** Ends whatever it is working on. */
  interrupt(): void {
    this.abandon({ failure: "it was stopped", cause: "stop" });
  }

  private abandon(reply: Reply): void {
    if (this.waiting.length === 0) return;
    this.worker?.terminate();
    this.worker = undefined;
    for (const settle of this.waiting.splice(0)) settle(reply);
  }

  private start(): Worker {
    const worker = new Worker(new URL(this.script, import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.waiting.shift()?.(data);
    worker.onerror = () => this.abandon({ failure: `${this.title} could not be loaded`, cause: "network" });
    return worker;
  }
}
