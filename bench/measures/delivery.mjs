import { rmSync } from "node:fs";
import { join } from "node:path";
import { COMMAND, inScratchFolder, median, runNode, verdict } from "../support/command.mjs";
import { densePiece } from "../support/densePiece.mjs";
import { forEachExample } from "../support/examples.mjs";
import { peakMegabytes } from "../support/peakMemory.mjs";

const ROUNDS = 5;
const PLAIN = "-o out.wav";
/** Each way to write an example, and the most that it may take of a plain render's time. */
const WAYS = [
  ["-o out.flac", 1.15],
  ["-o out.wav --normalize", 1.3],
  ["-o out.wav --lufs -14", 1.3],
  ["--multitrack out", 1.5],
];
const LONG_WAYS = ["-o out.flac --lufs -9", "-o out.wav --normalize --multitrack out", "-o out.ogg"];

/** Replacing a file would also count the time that the system takes to free the old one. */
function secondsFor(folder, song, flags) {
  for (const name of ["out", "out.wav", "out.flac"]) rmSync(join(folder, name), { recursive: true, force: true });
  return runNode(folder, [COMMAND, song, ...flags.split(" ")]).seconds;
}

function timeExample(folder, song) {
  const all = [PLAIN, ...WAYS.map(([flags]) => flags)];
  const rounds = Array.from({ length: ROUNDS }, () => all.map((flags) => secondsFor(folder, song, flags)));
  const plain = median(rounds.map(([seconds]) => seconds));
  const held = WAYS.map(([flags, most], index) => {
    const ratio = median(rounds.map((round) => round[index + 1] / round[0]));
    const line = `delivery: ${song} ${flags}: ratio ${ratio.toFixed(2)} to ${plain.toFixed(2)} s`;
    return verdict(line, `at most ${most}`, ratio <= most);
  });
  return held.every(Boolean);
}

function weighHalfHour(folder, flags) {
  const megabytes = peakMegabytes(folder, "long.dim", ...flags.split(" "));
  return verdict(`delivery: 30 minutes ${flags}: ${megabytes.toFixed(0)} MB`, "under 250 MB", megabytes < 250);
}

/** What FLAC, a master and a multitrack cost beside a plain WAV file, and their memory on a long piece. */
export default async function measureDelivery() {
  const quick = await forEachExample(timeExample);
  const small = await inScratchFolder({ "long.dim": densePiece(30, "route -> reverb;") }, (folder) =>
    LONG_WAYS.map((flags) => weighHalfHour(folder, flags)),
  );
  return quick && small.every(Boolean);
}
