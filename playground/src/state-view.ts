// Shows the state of a paused program.

import { element, link } from "./dom";
import { NOTATIONS, type NotationId } from "./program";
import type { Pause, Steps } from "./protocol";

type Row = [name: string, value: Node | string];

function table(title: string, rows: Row[]): HTMLElement[] {
  const body = rows.map(([name, value]) => element("tr", "", element("th", "", name), element("td", "", value)));
  return rows.length > 0 ? [element("table", "", element("caption", "", title), ...body)] : [];
}

/** `follow` is told the line of a call that is clicked. */
export function stateView({ calls, depth, variables, queue }: Pause, steps: Steps, notation: NotationId, follow: (line: number) => void): HTMLElement[] {
  const probeOf = (call?: Pause["calls"][0]): Steps["probes"][0] | undefined => steps.probes[call?.probe ?? -1];
  const rows = (areGlobal: boolean): Row[] => variables.filter(({ isGlobal }) => isGlobal === areGlobal).map(({ name, text }) => [name, text]);
  const callRows = calls.map((call): Row => {
    const line = (probeOf(call)?.range[0].line ?? -1) + 1;
    return [call.name, line > 0 ? link(`line ${line}`, () => follow(line)) : ""];
  });
  if (depth > calls.length) callRows.push([`and ${depth - calls.length} more`, ""]);
  const globals = NOTATIONS[notation].language === "lolz" ? "Blocks" : "Variables";
  const tables = [
    ...table("Pointer", probeOf(calls[0])?.notes ?? []),
    ...(depth > 1 ? [...table("Local variables", rows(false)), ...table("Calls", callRows)] : []),
    ...table(globals, depth > 1 ? rows(true) : [...rows(false), ...rows(true)]),
    ...table("Stack/queue", steps.hasQueue ? [["oldest first", queue || "empty"]] : []),
  ];
  return tables.length > 0 ? tables : [element("p", "", "No variable is set yet.")];
}
