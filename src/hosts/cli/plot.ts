// `--plot`: draws the piece from the same samples that go to the sound file.
import { basename } from "node:path";
import type { Receiver, Target } from "../../api/delivery.js";
import type { Shape } from "../../audio/mastering/sound.js";
import { arrangementOf } from "../../tools/plot/arrangement.js";
import { Peaks } from "../../tools/plot/peaks.js";
import { plotSvg } from "../../tools/plot/svg.js";
import type { Outputs } from "../node/outputs.js";
import type { Session } from "./session.js";

/** Claims the file at once, like those for the sound. */
export function plotTarget(session: Session, outputs: Outputs, path: string): Target {
  const { piece, options, range, hearing } = session.take;
  const writer = outputs.open(path);
  function open({ channels, length }: Shape): Receiver {
    const peaks = new Peaks(channels, range.from, range.from + length);
    let at = range.from;
    return {
      write(chunk) {
        peaks.add(chunk, at);
        at += chunk[0].length;
      },
      async finish() {
        const title = [basename(session.path), options.block ?? options.instrument ?? []].flat().join(": ");
        const arrangement = arrangementOf(piece.score);
        writer.write(Buffer.from(plotSvg({ title, arrangement, peaks, isHeard: hearing.hearsNote })));
        writer.close();
      },
    };
  }
  return { open };
}
