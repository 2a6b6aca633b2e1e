// `--plot`: draws the piece from the same samples that go to the sound file.
import { basename } from "node:path";
import type { Chunk } from "../../api/chunks.js";
import { internalScore } from "../../api/compositions.js";
import { hearingOf } from "../../api/hearing.js";
import { rangeOf } from "../../api/range.js";
import { arrangementOf } from "../../tools/plot/arrangement.js";
import { Peaks } from "../../tools/plot/peaks.js";
import { plotSvg } from "../../tools/plot/svg.js";
import type { Outputs } from "../node/outputs.js";
import type { Session } from "./session.js";

export interface PreparedPlot {
  /** The mix, to be read in place of the stream's own chunks. */
  readonly chunks: AsyncIterable<Chunk>;
  /** Renders the mix first, if nothing else has read it. */
  write(): Promise<void>;
}

/** Claims the file at once, like those for the sound. */
export function preparePlot(session: Session, outputs: Outputs, path: string): PreparedPlot {
  const { stream, options } = session;
  const writer = outputs.open(path);
  const score = internalScore(stream);
  const { from, to } = rangeOf(score, options);
  const peaks = new Peaks(stream.channels, from, to);
  async function* measured(): AsyncGenerator<Chunk> {
    let at = from;
    for await (const chunk of stream.chunks) {
      peaks.add(chunk, at);
      at += chunk[0].length;
      yield chunk;
    }
  }
  const chunks = measured();
  const write = async (): Promise<void> => {
    while (!(await chunks.next()).done);
    const title = [basename(session.path), options.block ?? options.instrument ?? []].flat().join(": ");
    const isHeard = hearingOf(score, options).hearsNote;
    writer.write(Buffer.from(plotSvg({ title, arrangement: arrangementOf(score), peaks, isHeard })));
    writer.close();
  };
  return { chunks, write };
}
