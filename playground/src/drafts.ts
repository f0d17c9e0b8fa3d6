// What the user has written, kept in the browser. Each draft is the JSON of a program under a key of its
// own, so that tabs do not overwrite each other's. Old drafts must always open.

import { parseProgram, type Program, toJson } from "./program";

const PREFIX = "esoc.v1.draft.";
const OPEN = "esoc.v1.open";

/** The drafts that the browser's storage would not take, because it is forbidden or full. */
const unstored = new Map<string, string>();
/** For each draft that this tab has removed, the key to restore a newer version under. */
const removed = new Map<string, string>();

let persistence: Promise<boolean> | undefined;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function load(key: string): Program | undefined {
  const json = key.startsWith(PREFIX) ? (unstored.get(key) ?? attempt(() => localStorage.getItem(key))) : undefined;
  return json ? parseProgram(json) : undefined;
}

/** The keys and the programs, newest first. */
export function all(): [string, Program][] {
  const keys = new Set([...(attempt(() => Object.keys(localStorage)) ?? []), ...unstored.keys()]);
  return [...keys].sort().reverse().flatMap((key): [string, Program][] => {
    const program = load(key);
    return program ? [[key, program]] : [];
  });
}

export function newKey(): string {
  return `${PREFIX}${Date.now()}.${Math.random().toString(36).slice(2, 8)}`;
}

function madeAt(key: string): Date {
  return new Date(parseInt(key.slice(PREFIX.length)));
}

/** Each draft with a title. Where two would be alike, they also say when they were made. */
export function titled(drafts: [string, Program][]): { key: string; program: Program; title: string }[] {
  const plain = ({ title, text }: Program): string => title ?? /\S.{0,39}/.exec(text.replace(/^START WITH .*/m, ""))?.[0] ?? "(empty)";
  const titles = drafts.map(([, program]) => plain(program));
  return drafts.map(([key, program]) => {
    const title = plain(program);
    const isUnique = titles.indexOf(title) === titles.lastIndexOf(title);
    const time = (): string => madeAt(key).toLocaleString(undefined, { dateStyle: "short", timeStyle: "medium" });
    return { key, program, title: isUnique ? title : `${time()}: ${title}` };
  });
}

/** Gives the key that the program is now kept under. */
export function save(key: string, program: Program): string {
  try {
    localStorage.setItem(key, toJson(program));
    unstored.delete(key);
    // Otherwise a browser may clear its storage to make room.
    persistence ??= attempt(() => navigator.storage.persist().catch(() => false));
    return key;
  } catch {
    // Under a stored draft's key, it would hide what other tabs do to that draft.
    const own = unstored.has(key) ? key : newKey();
    unstored.set(own, toJson(program));
    return own;
  }
}

/** Says whether a draft will outlast the tab. */
export function isStored(key: string): boolean {
  return !unstored.has(key);
}

export function areAllStored(): boolean {
  return unstored.size === 0;
}

export function remove(key: string): void {
  unstored.delete(key);
  attempt(() => localStorage.removeItem(key));
  removed.set(key, newKey());
}

/** A tab that waits for a dialog's answer hears only afterwards what other tabs have written meanwhile. */
export function restoreIfRemoved({ key, newValue }: StorageEvent): void {
  const [substitute, program] = [removed.get(key ?? ""), parseProgram(newValue ?? "")];
  if (substitute && program) removed.set(key ?? "", save(substitute, program));
}

/** What this tab last had open, or else any tab. */
export function lastOpen(): string | undefined {
  return attempt(() => sessionStorage.getItem(OPEN) ?? localStorage.getItem(OPEN)) ?? undefined;
}

export function noteOpen(key: string): void {
  attempt(() => {
    sessionStorage.setItem(OPEN, key);
    localStorage.setItem(OPEN, key);
  });
}
