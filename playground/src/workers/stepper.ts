// Follows a program's calls and variables, counts its statements, and pauses it. The other half is the
// runtime's stepping.rs.

import { CAN_SUSPEND, type Process } from "../../../web/process.js";
import type { Goal, Shown, StepCommand, StepEvent, Stepping, Steps, Variable } from "../protocol";

// The numbers of the steps that are no probes.
const CALL = -1;
const RETURN = -2;

const MOST_CALLS_SHOWN = 50;
const MOST_QUEUED_SHOWN = 200;
/** A running program makes way this often, so that the page's messages arrive. */
const MILLISECONDS_PER_BREAK = 100;
const STEPS_PER_LOOK_AT_THE_CLOCK = 16;

interface Call {
  name: string;
  /** That of its present statement, once it has come to one. */
  probe?: number;
  /** Where the copies of its variables start, and the slot of each. */
  firstSlot: number;
  slots: Map<number, number>;
}

function post(event: StepEvent): void {
  postMessage(event);
}

/** LOLZ's strings hold bytes, which the runtime shows as a character each. */
function decodeRaw(text: string): string {
  return new TextDecoder().decode(Uint8Array.from(text, (byte) => byte.charCodeAt(0)));
}

export class Stepper {
  private readonly steps: Steps;
  private readonly counts: Float64Array;
  /** A variable of the whole program has the slot with its own number. */
  private readonly globals = new Map<number, number>();
  private readonly callers: Call[] = [];
  private call: Call;
  private breakpoints: Set<number>;
  /** The next statement with at most so many callers is paused at. */
  private pauseDepth = -1;
  private resume: (() => void) | undefined;
  private stepCount = 0;
  private breakAt = 0;
  /** During a pause: the variables that the runtime is yet to show, and those that it has. */
  private showing: { wanted: [Variable, number][]; done: Shown[]; attributes: string[]; variable?: Variable } | undefined;

  constructor(private readonly process: Process, { steps, breakpoints, goal }: Stepping) {
    this.steps = steps;
    this.counts = new Float64Array(steps.probes.length);
    this.call = { name: "the top level", firstSlot: steps.variables.length, slots: new Map() };
    this.breakpoints = new Set(breakpoints);
    this.obey({ kind: "go", goal });
  }

  obey(command: StepCommand): void {
    if (command.kind === "breakpoints") {
      this.breakpoints = new Set(command.probes);
    } else if (command.kind === "pause") {
      this.pauseDepth = Infinity;
    } else {
      const depths: Record<Goal, number> = { statement: Infinity, over: this.callers.length, breakpoint: -1 };
      this.pauseDepth = depths[command.goal];
      this.resume?.();
      this.resume = undefined;
    }
  }

  postCounts(): void {
    post({ kind: "counts", counts: this.counts });
  }

  imports(): WebAssembly.ModuleImports {
    const pause = (start: number, length: number): Promise<void> => this.pause(this.process.bytes(start, length));
    return {
      reach: (probe: number) => this.reach(probe) && CAN_SUSPEND,
      slot_of: (number: number) => this.slotOf(number),
      next_wanted: () => this.nextWanted(),
      show: (start: number, length: number) => this.show(new TextDecoder().decode(this.process.bytes(start, length))),
      attributes_of: (number: number) => this.expectAttributes(this.steps.attributes[number] ?? []),
      pause: CAN_SUSPEND ? new WebAssembly.Suspending(pause) : pause,
    };
  }

  /** Says whether to pause, for the user or for a break. */
  private reach(probe: number): boolean {
    const { call } = this;
    if (probe === CALL) {
      this.callers.push(call);
      // Only the code that gives an object its attributes has no name.
      this.call = { name: "a new object", firstSlot: call.firstSlot + call.slots.size, slots: new Map() };
      return false;
    }
    if (probe === RETURN) {
      this.call = this.callers.pop() ?? call;
      return false;
    }
    this.counts[probe] = (this.counts[probe] ?? 0) + 1;
    const name = this.steps.probes[probe]?.function;
    if (name) {
      call.name = name;
      return false;
    }
    call.probe = probe;
    if (this.callers.length <= this.pauseDepth || this.breakpoints.has(probe)) {
      this.showing = { wanted: this.variablesAt(probe), done: [], attributes: [] };
      return true;
    }
    if (++this.stepCount % STEPS_PER_LOOK_AT_THE_CLOCK !== 0 || performance.now() < this.breakAt) return false;
    this.breakAt = performance.now() + MILLISECONDS_PER_BREAK;
    this.postCounts();
    return true;
  }

  private slotOf(number: number): number {
    const isGlobal = this.steps.variables[number]?.scope === "program";
    const slots = isGlobal ? this.globals : this.call.slots;
    const slot = slots.get(number) ?? (isGlobal ? number : this.call.firstSlot + slots.size);
    slots.set(number, slot);
    return slot;
  }

  /** Those that are known at a statement, the call's own first, each with its slot. */
  private variablesAt(probe: number): [Variable, number][] {
    const line = this.steps.probes[probe]?.range[0].line ?? 0;
    return [...this.call.slots, ...this.globals].flatMap(([number, slot]): [Variable, number][] => {
      const variable = this.steps.variables[number];
      if (!variable) return [];
      const { scope } = variable;
      return typeof scope === "string" || (scope[0] <= line && line <= scope[1]) ? [[variable, slot]] : [];
    });
  }

  private nextWanted(): number {
    const [variable, slot = -1] = this.showing?.wanted.shift() ?? [];
    if (this.showing) this.showing.variable = variable;
    return slot;
  }

  private expectAttributes(names: string[]): number {
    if (this.showing) this.showing.attributes = [...names];
    return names.length;
  }

  private show(text: string): void {
    if (!this.showing?.variable) return;
    const { variable, attributes, done } = this.showing;
    const attribute = attributes.shift();
    const name = attribute === undefined ? variable.name : `${variable.name}.${attribute}`;
    done.push({ name, text: variable.isRawText ? decodeRaw(text) : text, isGlobal: variable.scope === "program" });
  }

  private async pause(queue: Uint8Array): Promise<void> {
    const variables = this.showing?.done;
    this.showing = undefined;
    if (!variables) return new Promise((resolve) => setTimeout(resolve));
    const calls = [this.call, ...this.callers.slice(1 - MOST_CALLS_SHOWN).reverse()].map(({ name, probe }) => ({ name, probe }));
    const ends = queue.length > MOST_QUEUED_SHOWN ? [queue.subarray(0, MOST_QUEUED_SHOWN / 2), queue.subarray(-MOST_QUEUED_SHOWN / 2)] : [queue];
    const shownQueue = ends.map((bytes) => bytes.join(" ")).join(" … ");
    await this.process.waitForUser((end) => {
      this.resume = end;
      this.postCounts();
      post({ kind: "paused", calls, depth: this.callers.length + 1, variables, queue: shownQueue });
    });
  }
}
