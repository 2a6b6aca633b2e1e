// `dimhcs/player`: plays a song in a web page.
import { checkOptions } from "../../api/checkOptions.js";
import { DEFAULTS, type FileContent, randomSeed } from "../../api/options.js";
import { Engine } from "./engine/engine.js";
import { blobOf } from "./givenFiles.js";
import { hearingChange, settingsChange, textChange } from "./requests.js";
import { SongPlayer } from "./songPlayer.js";
import type { Player, PlayerOptions } from "./types.js";

export { type Diagnostic, DimhcsError } from "../../diagnostics/diagnostic.js";
export type * from "./types.js";

/** The build writes `worker/main.ts` here as text, which needs nothing of a bundler or a server. */
declare const PLAYER_WORKER_CODE: string;

/** Less than the library's, since a game needs its memory for other things. */
const CACHE_MEGABYTES: number = 64;

let ownWorkerUrl: string | undefined;

function startWorker({ workerUrl }: PlayerOptions): Worker {
  if (workerUrl !== undefined) return new Worker(workerUrl);
  ownWorkerUrl ??= URL.createObjectURL(new Blob([PLAYER_WORKER_CODE], { type: "text/javascript" }));
  return new Worker(ownWorkerUrl);
}

/** Resolves once the song is ready to play. A fault in it rejects with a `DimhcsError`. */
export async function createPlayer(
  context: BaseAudioContext,
  source: FileContent,
  options: PlayerOptions = {},
): Promise<Player> {
  if (typeof BaseAudioContext === "undefined" || !(context instanceof BaseAudioContext)) {
    throw new TypeError("createPlayer takes an AudioContext or an OfflineAudioContext, and then the song");
  }
  const { sampleRate } = context;
  checkOptions({ ...options, sampleRate, readFile: options.readFile && (() => undefined) });
  const { path = DEFAULTS.path, seed = DEFAULTS.seed, block, set = {}, solo = [], mute = [], loop = false } = options;
  const changes = [textChange(source), settingsChange(set), hearingChange("solo", solo), hearingChange("mute", mute)];

  const files = new Map<string, Promise<Blob>>();
  function readFile(name: string): Promise<Blob> {
    const file = files.get(name) ?? blobOf(name, options.readFile);
    files.set(name, file);
    file.catch(() => files.delete(name));
    return file;
  }
  const { cacheMegabytes = CACHE_MEGABYTES } = options;
  const engine = new Engine(context, { startWorker: () => startWorker(options), readFile, cacheMegabytes });
  const song = { path, text: "", filesVersion: 0 };
  const blank = { song, sampleRate, block, settings: [], solo: [], mute: [] };
  const player = new SongPlayer(engine, { ...blank, seed: seed === "random" ? randomSeed() : seed });
  try {
    await player.change((request) => changes.reduce((changed, change) => change(changed), request));
    await player.loop(loop);
    if (options.destination !== null) player.node.connect(options.destination ?? context.destination);
    return player;
  } catch (error) {
    player.close();
    throw error;
  }
}
