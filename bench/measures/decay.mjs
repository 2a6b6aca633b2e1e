import { COMMAND, inScratchFolder, timeSideBySide, verdict } from "../support/command.mjs";
import { pieceFiles } from "../support/peers.mjs";

/** A reverb that dies away, against the same reverb kept busy. Denormal numbers would make the first the slower. */
export default function measureDecay() {
  return inScratchFolder(pieceFiles(), (folder) => {
    const hit = [COMMAND, "decay.dim", "--threads", "1"];
    const { first, second, ratio } = timeSideBySide(folder, hit, [...hit, "--set", "seconds=60"], 9);
    const line = `decay: one hit ${first.toFixed(2)} s, noise ${second.toFixed(2)} s, ratio ${ratio.toFixed(2)}`;
    return verdict(line, "at most 1.2", ratio <= 1.2);
  });
}
