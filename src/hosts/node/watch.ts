// Follows files by asking after them. Unlike the system's notices, that works on every disk, through links and renames.
import { readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";

const POLL_MILLISECONDS = 20;
/** An editor may save in several steps, so a change counts once the files have kept still for this long. */
const SETTLE_MILLISECONDS = 15;

const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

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

export class FileWatch {
  private readonly states: Map<string, string> = new Map();

  /** Call it before the file is read, so that no save can slip in between. */
  add(path: string): void {
    if (!this.states.has(path)) this.states.set(path, stateOf(path));
  }

  /** Resolves when a file differs from what it was when it was added. */
  async changed(): Promise<void> {
    while (!this.refresh()) await sleep(POLL_MILLISECONDS);
    do await sleep(SETTLE_MILLISECONDS);
    while (this.refresh());
  }

  private refresh(): boolean {
    let differs = false;
    for (const [path, earlier] of this.states) {
      const state = stateOf(path);
      differs ||= state !== earlier;
      this.states.set(path, state);
    }
    return differs;
  }
}
