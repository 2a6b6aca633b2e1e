import { COMMAND, inScratchFolder, timeSideBySide, verdict } from "../support/command.mjs";
import { densePiece } from "../support/densePiece.mjs";

/** The last ten seconds of a dense ten-minute piece with no master effect, against the whole. */
export default function measureRange() {
  return inScratchFolder({ "song.dim": densePiece(10) }, (folder) => {
    const whole = [COMMAND, "song.dim"];
    const { first, second, ratio } = timeSideBySide(folder, [...whole, "--from", "9:50", "-o", "end.wav"], whole, 3);
    const line = `range: the last 10 s ${first.toFixed(2)} s, all 10 minutes ${second.toFixed(2)} s, ratio ${ratio.toFixed(2)}`;
    return verdict(line, "under 0.2", ratio < 0.2);
  });
}
