// From a piece to finished sound: as chunks to be read, or into files. Either way the song is computed once.
import { type Measured, openSoundWriter } from "../audio/encodeSound.js";
import type { Shape, Sound } from "../audio/mastering/sound.js";
import { type ByteSink, type OpenEncoder, openMeteredEncoder } from "../audio/meteredEncoder.js";
import { type AudioFormat, type Encoding, isLossy } from "../audio/writers/encoder.js";
import { type Chunk, type Chunks, inGroups, peakOf, sumOf } from "./chunks.js";
import { encoderThreadFor } from "./encoding.js";
import type { Finish, Finished, Finisher } from "./finishing.js";
import { Steps } from "./progress.js";
import type { Take } from "./take.js";

/** Of the progress, what computing the song takes where more follows. */
const RENDER_SHARE = 0.7;

export function needsFinishing({ normalize = false, lufs, truePeak, trim }: Finish): boolean {
  return normalize !== false || lufs !== undefined || truePeak !== undefined || trim === true;
}

async function createFinisher(...settings: ConstructorParameters<typeof Finisher>): Promise<Finisher> {
  return new (await import("./finishing.js")).Finisher(...settings);
}

/** A take's mix, finished as its options say. Its sound is computed at once only if it has to be measured. */
export async function openMix(take: Take): Promise<{ shape: Shape; chunks: Chunks }> {
  const { piece, options, shape } = take;
  const steps = new Steps(options.onProgress);
  if (!needsFinishing(options)) return { shape, chunks: take.play(0, shape.length, steps.next(1)) };
  const finisher = await createFinisher(piece, take, options);
  async function* thenClose(chunks: Chunks): AsyncGenerator<Chunk> {
    try {
      yield* chunks;
    } finally {
      finisher.close();
    }
  }
  try {
    for await (const chunk of take.play(0, shape.length, steps.next(RENDER_SHARE))) finisher.add(chunk);
    const { sound } = await finisher.result();
    return { shape: sound.shape, chunks: thenClose(steps.play(sound, 1)) };
  } catch (error) {
    finisher.close();
    throw error;
  }
}

/** Takes a sound's chunks, which are borrowed. */
export interface Receiver {
  write(chunk: Chunk): void | Promise<void>;
  finish?(): Promise<void>;
}

export interface Target {
  /** Called when the sound's shape is settled, which under `trim` is only after it has been computed. */
  open(shape: Shape, openEncoder: OpenEncoder, encoded?: Finished["file"]): Receiver | Promise<Receiver>;
  /** Of a file. A master is made for it, if it is lossy. */
  readonly encoding?: Encoding;
}

export interface Written extends Shape, Measured {}

/** Encodes into the sink, and then tells `done`. */
export function fileTarget(sink: ByteSink, encoding: Encoding, done: (written: Written) => void): Target {
  async function open(shape: Shape, openEncoder: OpenEncoder, encoded?: Finished["file"]): Promise<Receiver> {
    if (encoded === undefined) {
      const writer = await openSoundWriter(sink, { ...encoding, ...shape }, openEncoder);
      return {
        write: (chunk) => writer.write(chunk),
        finish: async () => done({ ...shape, ...(await writer.finish()) }),
      };
    }
    for (const part of encoded.parts) await sink.write(part);
    sink.close(encoded.header);
    return { write() {}, finish: async () => done({ ...shape, ...encoded.measured }) };
  }
  return { open, encoding };
}

function together(receivers: readonly Receiver[], share: (chunk: Chunk) => Chunk[]): Receiver {
  return {
    write(chunk) {
      const waits = share(chunk).flatMap((part, index) => receivers[index].write(part) ?? []);
      return waits.length > 0 ? Promise.all(waits).then(() => undefined) : undefined;
    },
    async finish() {
      for (const receiver of receivers) await receiver.finish?.();
    },
  };
}

/** Each of the targets gets the whole sound, or with `channels`, the next so many of its channels. */
function joined(targets: readonly Target[], channels?: number): Target {
  return {
    encoding: targets.find(({ encoding }) => encoding)?.encoding,
    async open(shape, openEncoder, encoded) {
      const receivers: Receiver[] = [];
      for (const target of targets)
        receivers.push(await target.open(channels ? { ...shape, channels } : shape, openEncoder, encoded));
      return together(receivers, (chunk) => (channels ? inGroups(chunk, channels) : receivers.map(() => chunk)));
    },
  };
}

function someChannels(sound: Sound, first: number, channels: number): Sound {
  async function* play(from: number, to: number): AsyncGenerator<Chunk> {
    for await (const chunk of sound.play(from, to)) yield chunk.slice(first, first + channels);
  }
  return { shape: { ...sound.shape, channels }, play };
}

async function pour(chunks: Chunks, receiver: Receiver): Promise<void> {
  for await (const chunk of chunks) {
    const ready = receiver.write(chunk);
    if (ready) await ready;
  }
  await receiver.finish?.();
}

/** Some channels of a take, and where they go. */
interface Branch {
  readonly first: number;
  readonly channels: number;
  readonly finish: Finish;
  readonly target: Target;
  readonly peakOfChunk?: (chunk: Chunk) => number;
}

function branchesOf(
  { options, tracks, mixChannels: channels }: Take,
  mix: readonly Target[],
  ofTracks: readonly Target[],
): Branch[] {
  const branches: Branch[] = mix.length > 0 ? [{ first: 0, channels, finish: options, target: joined(mix) }] : [];
  if (tracks === undefined || tracks.count === 0) return branches;
  const ofAllTracks: Branch = {
    first: channels,
    channels: tracks.count * tracks.channels,
    finish: { normalize: options.normalize, trim: options.trim },
    target: joined(ofTracks, tracks.channels),
    // With their one gain, neither a track nor the sum of them passes the level.
    peakOfChunk: (chunk) => Math.max(peakOf(chunk), peakOf(sumOf(inGroups(chunk, tracks.channels)))),
  };
  return [ofAllTracks, ...branches];
}

/** The formats of the files that are encoded while this thread has other work: rendering, or decoding a lossy one. */
function encodedAlongside({ options }: Take, targets: readonly Target[]): AudioFormat[] {
  const formats = targets.flatMap(({ encoding }) => encoding?.format ?? []);
  return needsFinishing(options) ? formats.filter(isLossy) : formats;
}

/** Gives the finished mix to each of `mix`, and each track of a multitrack take to one of `tracks`. */
export async function deliver(take: Take, mix: readonly Target[], tracks: readonly Target[] = []): Promise<void> {
  const branches = branchesOf(take, mix, tracks);
  const steps = new Steps(take.options.onProgress);
  const finishers: Finisher[] = [];
  const thread = await encoderThreadFor(take, encodedAlongside(take, [...mix, ...tracks]));
  const openEncoder = thread?.open ?? openMeteredEncoder;
  const play = (sound: Sound): Chunks => steps.play(sound, 0.5);
  async function receiverOf({ first, channels, finish, target, peakOfChunk }: Branch): Promise<Receiver> {
    const source = someChannels(take, first, channels);
    if (!needsFinishing(finish)) return target.open(source.shape, openEncoder);
    const finisher = await createFinisher(take.piece, source, finish, peakOfChunk);
    finishers.push(finisher);
    return {
      write: (chunk) => finisher.add(chunk),
      async finish() {
        const { encoding } = target;
        const trials = encoding && isLossy(encoding.format) ? { encoding, openEncoder, play } : undefined;
        const { sound, file } = await finisher.result(trials);
        const receiver = await target.open(sound.shape, openEncoder, file);
        await pour(steps.play(sound, finisher === finishers.at(-1) ? 1 : 0.5), receiver);
      },
    };
  }
  try {
    const receivers: Receiver[] = [];
    for (const branch of branches) receivers.push(await receiverOf(branch));
    const chunks = take.play(0, take.shape.length, steps.next(finishers.length > 0 ? RENDER_SHARE : 1));
    const share = (chunk: Chunk): Chunk[] =>
      branches.map(({ first, channels }) => chunk.slice(first, first + channels));
    await pour(chunks, together(receivers, share));
  } finally {
    thread?.stop();
    for (const finisher of finishers) finisher.close();
  }
}
