// The controls for stepping through a program, and its marks in the editor.

import { CAN_SUSPEND } from "../../web/process.js";
import { button, byId } from "./dom";
import type { Editor } from "./editor/editor";
import type { NotationId } from "./program";
import type { Goal, Pause, StepCommand, StepEvent, Stepping, Steps } from "./protocol";
import { stateView } from "./state-view";
import { say } from "./status";

interface Session {
  steps: Steps;
  send: (command: StepCommand) => void;
  isPaused: boolean;
  /** Whether it steps by itself. */
  isPlaying: boolean;
}

export class Debugger {
  private readonly pane = byId("debugger", HTMLElement);
  private readonly state = byId("state", HTMLElement);
  private readonly speed = byId("speed", HTMLSelectElement);
  private readonly countsLines = byId("count-lines", HTMLInputElement);
  private session: Session | undefined;
  private timer = 0;
  private pauseStatus = "";

  constructor(private readonly editor: Editor, private readonly notation: () => NotationId) {
    button("over").onclick = () => this.go("over");
    button("continue").onclick = () => this.go("breakpoint");
    button("play").onclick = () => this.go("statement", true);
    button("pause").onclick = () => this.pause();
    this.countsLines.onchange = () => this.editor.showCounts(new Map());
  }

  get isActive(): boolean {
    return this.session !== undefined;
  }

  /** Run needs the hooks only for breakpoints or counts. */
  get goalOfRun(): Goal | undefined {
    return this.countsLines.checked || (CAN_SUSPEND && this.editor.breakpoints.length > 0) ? "breakpoint" : undefined;
  }

  start(steps: Steps, goal: Goal, send: Session["send"]): Stepping {
    this.session = { steps, send, isPaused: false, isPlaying: false };
    this.state.replaceChildren();
    this.pane.hidden = !CAN_SUSPEND;
    this.updateButtons();
    return { steps, goal, breakpoints: CAN_SUSPEND ? this.probesToPauseAt() : [] };
  }

  /** Takes away what the last run left. */
  clear(): void {
    this.editor.showCounts(new Map());
  }

  end(): void {
    clearTimeout(this.timer);
    this.session = undefined;
    if (this.pane.contains(document.activeElement)) button("run").focus();
    this.pane.hidden = true;
    this.editor.markStatement(null);
  }

  go(goal: Goal, isPlaying = false): void {
    const { session } = this;
    if (!session?.isPaused) return;
    clearTimeout(this.timer);
    Object.assign(session, { isPaused: false, isPlaying });
    session.send({ kind: "go", goal });
    if (goal !== "statement") {
      this.editor.markStatement(null);
      this.state.classList.add("stale");
      say("Running…");
    }
    this.updateButtons();
  }

  breakpointsChanged(): void {
    if (CAN_SUSPEND) this.session?.send({ kind: "breakpoints", probes: this.probesToPauseAt() });
  }

  show(event: StepEvent): void {
    if (!this.session) return;
    if (event.kind === "paused") this.showPause(this.session, event);
    else if (this.countsLines.checked) this.showCounts(this.session.steps, event.counts);
  }

  private pause(): void {
    const { session } = this;
    if (!session) return;
    clearTimeout(this.timer);
    session.isPlaying = false;
    if (session.isPaused) say(this.pauseStatus);
    else session.send({ kind: "pause" });
    this.updateButtons();
  }

  private showPause(session: Session, pause: Pause): void {
    const probe = pause.calls[0]?.probe ?? 0;
    const range = session.steps.probes[probe]?.range ?? null;
    session.isPaused = true;
    session.isPlaying &&= !this.probesToPauseAt().includes(probe);
    this.editor.markStatement(range);
    this.state.replaceChildren(...stateView(pause, session.steps, this.notation(), (line) => this.editor.goToCompiled(line)));
    this.state.classList.remove("stale");
    this.pauseStatus = `Paused before line ${(range?.[0].line ?? 0) + 1}.`;
    say(session.isPlaying ? "Playing…" : this.pauseStatus);
    if (session.isPlaying) this.timer = window.setTimeout(() => this.go("statement", true), 1000 / Number(this.speed.value));
    this.updateButtons();
  }

  /** A line's count is that of its most often run statement. */
  private showCounts({ probes }: Steps, counts: Float64Array): void {
    const lines = new Map<number, number>();
    probes.forEach(({ range: [{ line }] }, probe) => lines.set(line, Math.max(lines.get(line) ?? 0, counts[probe] ?? 0)));
    this.editor.showCounts(lines);
  }

  /** For each breakpoint, the first statement on its line or below. */
  private probesToPauseAt(): number[] {
    const { breakpoints } = this.editor;
    if (breakpoints.length === 0) return [];
    const statements = (this.session?.steps.probes ?? []).flatMap((it, probe) => (it.function ? [] : [{ ...it.range[0], probe }]));
    statements.sort((a, b) => a.line - b.line || a.column - b.column);
    return breakpoints.flatMap((marked) => statements.find(({ line }) => line >= marked)?.probe ?? []);
  }

  /** They stay focusable, so that a key can press one again and again. */
  private updateButtons(): void {
    const isAtRest = this.session?.isPaused === true && !this.session.isPlaying;
    for (const id of ["over", "continue", "play"]) button(id).ariaDisabled = String(!isAtRest);
    button("pause").ariaDisabled = String(isAtRest);
  }
}
