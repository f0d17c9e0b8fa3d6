// The marks of stepping: breakpoints and counts in the gutter, and the present statement.

import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { type BlockInfo, Decoration, type DecorationSet, EditorView, gutter, GutterMarker, keymap, lineNumbers } from "@codemirror/view";
import { element } from "../dom";

class Marker extends GutterMarker {
  constructor(private readonly className: string, private readonly text = "") {
    super();
  }

  override eq(other: Marker): boolean {
    return other.text === this.text;
  }

  override toDOM(): Node {
    return element("span", this.className, this.text);
  }
}

const BREAKPOINT = new Marker("breakpoint");

/** Its value is where the line starts. */
export const toggleBreakpoint = StateEffect.define<number>();
/** Its keys are lines, from 0. */
export const setCounts = StateEffect.define<Map<number, number>>();
export const setStatement = StateEffect.define<{ from: number; to: number } | null>();

function starts(marks: RangeSet<GutterMarker>): number[] {
  const all = [];
  const cursor = marks.iter();
  while (cursor.value) {
    all.push(cursor.from);
    cursor.next();
  }
  return all;
}

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(marks, { changes, effects, newDoc }) {
    // A mark follows its line's text, and goes if that is deleted along with both line ends.
    const kept = starts(marks).filter((from) => changes.touchesRange(from) !== "cover");
    const lines = new Set(kept.map((from) => newDoc.lineAt(changes.mapPos(from, 1)).from));
    for (const effect of effects) if (effect.is(toggleBreakpoint) && !lines.delete(effect.value)) lines.add(effect.value);
    return RangeSet.of([...lines].map((from) => BREAKPOINT.range(from)), true);
  },
});

const counts = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(marks, { docChanged, effects, newDoc }) {
    const fresh = effects.find((effect) => effect.is(setCounts))?.value ?? (docChanged ? new Map<number, number>() : undefined);
    if (!fresh) return marks;
    const marker = (count: number): Marker => new Marker(count > 0 ? "count" : "count never", `${count.toLocaleString("en")}×`);
    return RangeSet.of([...fresh].map(([line, count]) => marker(count).range(newDoc.line(line + 1).from)), true);
  },
});

const statement = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { changes, effects, newDoc }) {
    const fresh = effects.find((effect) => effect.is(setStatement))?.value;
    if (!fresh) return fresh === null ? Decoration.none : marks.map(changes);
    // Of a statement that holds others, only the first line is marked.
    const line = newDoc.lineAt(fresh.from);
    const to = Math.min(fresh.to, line.to);
    const words = fresh.from < to ? [Decoration.mark({ class: "present" }).range(fresh.from, to)] : [];
    return Decoration.set([Decoration.line({ class: "present-line" }).range(line.from), ...words]);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** The lines, from 0. */
export function breakpointsIn(state: EditorState): number[] {
  return starts(state.field(breakpoints)).map((from) => state.doc.lineAt(from).number - 1);
}

function toggle(view: EditorView, { from }: Pick<BlockInfo, "from">): boolean {
  view.dispatch({ effects: toggleBreakpoint.of(view.state.doc.lineAt(from).from) });
  return true;
}

export const marks: Extension = [
  breakpoints,
  counts,
  statement,
  gutter({ class: "breakpoints", markers: ({ state }) => state.field(breakpoints), renderEmptyElements: true, domEventHandlers: { mousedown: toggle } }),
  lineNumbers({ domEventHandlers: { mousedown: toggle } }),
  gutter({ markers: ({ state }) => state.field(counts) }),
  keymap.of([{ key: "F9", run: (view) => toggle(view, view.state.selection.main) }]),
];
