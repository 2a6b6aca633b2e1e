import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import { unlessFinished } from "./cleanUp.js";
import { errorCode, reasonFor } from "./systemError.js";

/** How many writes may wait for the player: enough to carry it over a dense passage, in little memory. */
const WRITES_AHEAD = 64;
const KEPT_COMPLAINT_CHARACTERS = 400;

/** The player has ended while there was still sound for it. */
export class PlayerLeft extends Error {}

/** One run of a player. */
export class Playback {
  /** Resolves when the player has ended: to its complaint, if it failed. */
  readonly ended: Promise<string | undefined>;
  private readonly child: ChildProcessByStdio<Writable, null, Readable>;
  private readonly writes: Promise<void>[] = [];
  private hasEnded: boolean = false;

  constructor(command: string, args: readonly string[], variables: Readonly<Record<string, string>> = {}) {
    const child = spawn(command, args, { stdio: ["pipe", "ignore", "pipe"], env: { ...process.env, ...variables } });
    const finish = unlessFinished(() => this.stop());
    let said = "";
    child.stderr.on("data", (text: Buffer) => {
      said = (said + text).slice(-KEPT_COMPLAINT_CHARACTERS);
    });
    // A broken pipe says no more than the exit status will.
    child.stdin.on("error", () => undefined);
    this.child = child;
    this.ended = new Promise<string | undefined>((resolve) => {
      child.on("error", (error) => resolve(errorCode(error) === "ENOENT" ? "it isn't installed" : reasonFor(error)));
      child.on("close", (status, signal) => {
        const lastLine = said.trim().split("\n").at(-1);
        // ffplay ends with status 0 even when it has found no sound card.
        const succeeded = status === 0 && !/^Failed to open/m.test(said);
        resolve(succeeded ? undefined : lastLine || `it ended with ${signal ?? `status ${status}`}`);
      });
    }).finally(() => {
      this.hasEnded = true;
      finish();
    });
  }

  /** Keeps no hold on `bytes`. Resolves at once, unless the player is far behind. */
  async write(bytes: Uint8Array): Promise<void> {
    if (this.hasEnded) throw new PlayerLeft();
    const copy = new Uint8Array(bytes);
    const send = (): Promise<void> => new Promise((resolve) => this.child.stdin.write(copy, () => resolve()));
    this.writes.push((this.writes.at(-1) ?? Promise.resolve()).then(send));
    if (this.writes.length > WRITES_AHEAD) await this.writes.shift();
  }

  close(): void {
    Promise.all(this.writes).then(() => this.child.stdin.end());
  }

  stop(): void {
    this.child.kill();
    this.child.stdin.destroy();
    this.child.stderr.destroy();
  }
}
