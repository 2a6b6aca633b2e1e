// A take as the library gives it out: whole, or as chunks.
import { type Chunk, type Chunks, Collector } from "./chunks.js";
import { deliver, openMix, type Target } from "./delivery.js";
import { heardInstruments } from "./hearing.js";
import type { StreamOptions } from "./options.js";
import type { RenderResult, StreamResult } from "./results.js";
import { refuseToHold, Take } from "./take.js";

export async function collect(take: Take): Promise<Pick<RenderResult, "channelData" | "loopPoints" | "tracks">> {
  const { shape, tracks } = take;
  refuseToHold(take.piece.score, shape.channels * shape.length);
  const collectors: Collector[] = [];
  const targetOf = (index: number): Target => ({ open: (settled) => (collectors[index] = new Collector(settled)) });
  await deliver(
    take,
    [targetOf(0)],
    tracks?.names.map((_, index) => targetOf(1 + index)),
  );
  const [{ channelData }, ...others] = collectors;
  return {
    channelData,
    ...(shape.loopPoints && { loopPoints: shape.loopPoints }),
    ...(tracks && { tracks: tracks.names.map((name, index) => ({ name, channelData: others[index].channelData })) }),
  };
}

type Streams = Pick<StreamResult, "length" | "start" | "loopPoints" | "chunks" | "stems">;

export async function streamsOf(take: Take, { borrowChunks }: StreamOptions): Promise<Streams> {
  const { piece, options, range, hearing, shape } = take;
  // Only the sound itself tells how long a trimmed one is.
  let opened = options.trim ? await openMix(take) : undefined;
  const length = (opened ?? take).shape.length;
  const chunksOf = (stem?: string): Chunks => ({
    async *[Symbol.asyncIterator](): AsyncGenerator<Chunk> {
      const ready = stem === undefined ? opened : undefined;
      if (ready) opened = undefined;
      const { chunks } = ready ?? (await openMix(new Take(piece, { ...options, stem })));
      for await (const chunk of chunks) yield borrowChunks ? chunk : chunk.map((samples) => samples.slice());
    },
  });
  return {
    ...{ length, start: range.from, chunks: chunksOf() },
    ...(shape.loopPoints && { loopPoints: shape.loopPoints }),
    stems: () => heardInstruments(piece.score, hearing).map((name) => ({ instrument: name, chunks: chunksOf(name) })),
  };
}
