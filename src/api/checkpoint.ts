import type { Host } from "./host.js";

export type Checkpoint = () => void | Promise<void>;

const MILLISECONDS_BETWEEN_PAUSES = 25;

/** Throws once the signal has aborted. Pauses now and then, or no timer or Ctrl-C could ever abort it. */
export function createCheckpoint(host: Host, signal: AbortSignal | undefined): Checkpoint {
  let lastPause = Date.now();
  return () => {
    signal?.throwIfAborted();
    if (Math.abs(Date.now() - lastPause) < MILLISECONDS_BETWEEN_PAUSES) return undefined;
    return host.pause().then(() => {
      lastPause = Date.now();
      signal?.throwIfAborted();
    });
  };
}
