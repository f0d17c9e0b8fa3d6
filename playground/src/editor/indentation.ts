// Indents a new line, going by the line before. The formatter cannot, since it needs a whole program.

import { indentOnInput, indentService } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import type { NotationId } from "../program";

interface Rule {
  width: number;
  /** How many levels deeper the line after this one is. */
  opens: (line: string) => number;
  /** A line that is a level less deep than the one before. */
  closes?: RegExp;
}

const matching = (pattern: RegExp) => (line: string) => Number(pattern.test(line));

function unclosedParentheses(line: string): number {
  const code = line.replace(/"(\\.|[^"\\])*"|;.*/g, "");
  return code.split("(").length - code.split(")").length;
}

const RULES: Partial<Record<NotationId, Rule>> = {
  rilolcode: { width: 4, opens: matching(/^(?!\s*P\.S\.)(.*([:{]|\bTHEN)\s*$|\s*(SWITCH|DEFAULT)\b)/), closes: /^\s*(\}|ENDIF|ENDLOOP|OTHERWISE|HCTIWS)/ },
  omgrofl: { width: 2, opens: matching(/^\s*(wtf|rtfm|4)\b/i), closes: /^\s*brb\b/i },
  "lolz-readable": { width: 2, opens: unclosedParentheses },
  "ztoalc-readable": { width: 2, opens: matching(/^\s*\w+:\s*$/), closes: /^\s*\w+:/ },
};

export function indentation(notation: NotationId): Extension {
  const rule = RULES[notation];
  if (!rule) return [];
  const { width, opens, closes } = rule;
  const service = indentService.of((context, position) => {
    const line = context.lineAt(position, 1);
    let before = context.lineAt(position, -1);
    while (before.from > 0 && (before.from === line.from || before.text.trim() === "")) before = context.lineAt(before.from - 1, -1);
    if (before.from === line.from) return 0;
    const levels = opens(before.text) - Number(closes?.test(line.text) ?? false);
    return Math.max(0, context.lineIndent(before.from, -1) + width * levels);
  });
  const whenTyped = closes ? [{ indentOnInput: new RegExp(`${closes.source}$`, closes.flags) }] : [];
  return [service, indentOnInput(), EditorState.languageData.of(() => whenTyped)];
}
