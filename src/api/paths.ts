// Finds the file that a path means, though it was typed on another system.
import { nearestName } from "../diagnostics/nearest.js";
import type { FileProblem, Files, FoundFile } from "./host.js";

export interface Located {
  /** As the file is really named; for a missing file, as it was first looked for. */
  readonly path: string;
  readonly found: FoundFile | FileProblem;
  /** For a missing file, the written path with its first wrong name put right. */
  readonly near?: string;
}

const ROOT = /^([A-Za-z]:)?\/+/;

/** With its closing separator, so that a name can be appended. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

export function isBankPath(path: string): boolean {
  return /\.sf[23z]$/i.test(path);
}

const folded = (name: string): string => name.normalize("NFC").toLowerCase();

/** On a disk `..` may pass through a link, so only paths that are mere keys may be shortened like this. */
function joinAsKey(folder: string, names: readonly string[]): string {
  let path = folder;
  for (const name of names) {
    const parent = folderOf(path.slice(0, -1));
    const canGoUp = /[^/\\.:]/.test(path.slice(parent.length));
    path = name === ".." && canGoUp ? parent : `${path}${name}/`;
  }
  return path.slice(0, -1);
}

async function locateByGuessing(files: Files, folder: string, names: readonly string[]): Promise<Located> {
  const last = names.length - 1;
  const spellings = [
    names,
    names.map((name) => name.normalize("NFC")),
    names.map((name) => name.normalize("NFD")),
    names.map((name, index) => (index === last ? folded(name) : name)),
    names.map(folded),
  ];
  for (const path of new Set(spellings.map((spelling) => joinAsKey(folder, spelling)))) {
    const found = await files.find(path);
    if (found.kind === "file") return { path, found };
  }
  const path = joinAsKey(folder, names);
  return { path, found: await files.find(path) };
}

/** The entries that `name` may mean, of the closest kind that there is. */
function matching(name: string, entries: readonly string[]): readonly string[] {
  if (name === ".." || entries.includes(name)) return [name];
  const sameLetters = entries.filter((entry) => entry.normalize("NFC") === name.normalize("NFC"));
  return sameLetters.length > 0 ? sameLetters : entries.filter((entry) => folded(entry) === folded(name));
}

function nearEntry(name: string, entries: readonly string[]): string | undefined {
  const stem = (entry: string): string => folded(entry).replace(/\.[^.]+$/, "");
  const isSource = (entry: string): boolean => /^[^.]*$|\.dim$/i.test(entry);
  const sameStem = entries.filter((entry) => stem(entry) === stem(name));
  return sameStem.find((entry) => isSource(entry) === isSource(name)) ?? nearestName(name, entries);
}

/** `written` is relative to `folder`, unless it starts at a root. */
export async function locate(files: Files, folder: string, written: string): Promise<Located> {
  const slashed = written.replaceAll("\\", "/");
  const root = ROOT.exec(slashed)?.[0] ?? "";
  const start = root || folder;
  const names = slashed
    .slice(root.length)
    .split("/")
    .filter((name) => name !== "" && name !== ".");
  if (files.list === undefined) return locateByGuessing(files, start, names);

  const path = start + names.join("/") || ".";
  const found = await files.find(path);
  if (found.kind !== "missing") return { path, found };
  const real: string[] = [];
  for (const name of names) {
    const place = start + real.map((step) => `${step}/`).join("");
    const entries = files.list(place);
    const matches = matching(name, entries);
    if (matches.length > 1) return { path, found: { kind: "ambiguous", paths: matches.map((match) => place + match) } };
    if (matches.length === 0) {
      const near = nearEntry(name, entries);
      return { path, found, near: near && root + [...real, near, ...names.slice(real.length + 1)].join("/") };
    }
    real.push(matches[0]);
  }
  return { path: start + real.join("/"), found: await files.find(start + real.join("/")) };
}
