// Follows files by asking after them. Unlike the system's notices, that works on every disk, through links and renames.
// Where notices do come, they only cut the wait short.
import { type FSWatcher, readdirSync, statSync, watch } from "node:fs";
import { dirname } from "node:path";

const POLL_MILLISECONDS = 20;

/** A missing file may arrive under another letter case, so the names around it stand in for it. */
function surroundings(path: string): string {
  const folder = dirname(path);
  try {
    return readdirSync(folder)
      .filter((name) => !/^[.#]|~$/.test(name))
      .join("/");
  } catch {
    return folder === path ? "" : surroundings(folder);
  }
}

export function stateOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
  } catch {
    return surroundings(path);
  }
}

/** Nothing where the system gives no notices. */
function noticesIn(folder: string, onNotice: () => void): FSWatcher | undefined {
  try {
    return watch(folder, { persistent: false }, onNotice).on("error", () => {});
  } catch {
    return undefined;
  }
}

export class FileWatch {
  private readonly states: Map<string, string> = new Map();
  private readonly watchers: Map<string, FSWatcher | undefined> = new Map();
  private wake: () => void = () => {};

  /** Call it before the file is read, so that no save can slip in between. */
  add(path: string): void {
    if (!this.states.has(path)) this.states.set(path, stateOf(path));
  }

  /** Has `changed` hear at once of what happens beside the files. While an output is written there, that is too much. */
  listen(): void {
    for (const path of this.states.keys()) {
      const folder = dirname(path);
      if (!this.watchers.has(folder))
        this.watchers.set(
          folder,
          noticesIn(folder, () => this.wake()),
        );
    }
    this.wake();
  }

  /** Resolves when a file differs from what it was when it was added. */
  async changed(): Promise<void> {
    while (!this.hasChanged()) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, POLL_MILLISECONDS);
        this.wake = () => resolve(clearTimeout(timer));
      });
    }
  }

  close(): void {
    for (const watcher of this.watchers.values()) watcher?.close();
  }

  hasChanged(): boolean {
    return [...this.states].some(([path, state]) => stateOf(path) !== state);
  }
}
