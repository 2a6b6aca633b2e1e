import { COMMAND, inScratchFolder, timeSideBySide, verdict } from "../support/command.mjs";
import { densePiece } from "../support/densePiece.mjs";

/** The last ten seconds of a dense ten-minute piece with no master effect, against the whole. */
export default function measureRange() {
  const songs = { "25.dim": densePiece(10), "100.dim": densePiece(10, "", 4) };
  return inScratchFolder(songs, (folder) => {
    const held = Object.keys(songs).map((song) => {
      const whole = [COMMAND, song];
      const { first, second, ratio } = timeSideBySide(folder, [...whole, "--from", "9:50", "-o", "end.wav"], whole);
      const times = `the last 10 s ${first.toFixed(2)} s, all 10 minutes ${second.toFixed(2)} s`;
      const line = `range: ${Number.parseInt(song, 10)} notes a second: ${times}, ratio ${ratio.toFixed(2)}`;
      return verdict(line, "under 0.2", ratio < 0.2);
    });
    return held.every(Boolean);
  });
}
