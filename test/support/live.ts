import { expect } from "vitest";
import { eventually, type Folder } from "./command.js";

/** Starts `dimhcs live` on any free port, and resolves once it has printed its address. */
export async function startLive(folder: Folder, options = "--no-open", env = {}) {
  const running = folder.start(`live song.dim --port 0 ${options}`, { env });
  await eventually(() => expect(running.stdout(), running.stderr()).toMatch(/\n$/));
  return { ...running, address: running.stdout().trim() };
}
