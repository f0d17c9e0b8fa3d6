// Between the compiler's positions and the editor's offsets.

import type { Text } from "@codemirror/state";
import type { Position, Range } from "../protocol";

export function offsets(text: Text, range: Range): { from: number; to: number } {
  const offset = ({ line, column }: Position): number => {
    const { from, to } = text.line(Math.min(line + 1, text.lines));
    return Math.min(from + column, to);
  };
  return { from: offset(range[0]), to: offset(range[1]) };
}

export function positionAt(text: Text, offset: number): Position {
  const { number, from } = text.lineAt(offset);
  return { line: number - 1, column: offset - from };
}
