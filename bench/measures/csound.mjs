import { inScratchFolder, run, timeTogether, verdict } from "../support/command.mjs";
import { csoundTwin, dimhcs, pieceFiles, requireSameSound } from "../support/peers.mjs";

/** `most` is the target for the ratio on all threads. */
const CASES = [
  { name: "chimes", most: 0.35 },
  { name: "vibrato", most: 0.35 },
  { name: "groove" },
  { name: "groove", options: ["--no-reuse"] },
  { name: "band", most: 0.25, decibels: 2 },
  { name: "band", options: ["--no-reuse"], decibels: 2 },
  { name: "feedback", most: 0.1 },
  { name: "grains", most: 1.5, makesItsOwnNotes: true },
];

/** Whole-process time over Csound's, on all threads and on one. */
export default function measureAgainstCsound() {
  return inScratchFolder(pieceFiles(), (folder) => {
    for (const hit of ["thump", "tick", "twang"])
      run(folder, dimhcs("hits.dim", "--instrument", hit, "-o", `${hit}.wav`));
    const held = CASES.map(({ name, options = [], most, decibels = 0.8, makesItsOwnNotes }) => {
      const ours = dimhcs(`${name}.dim`, "-o", "ours.wav", ...options);
      const theirs = csoundTwin(folder, name, { makesItsOwnNotes });
      const [peer, all, one] = timeTogether(folder, [theirs, ours, [...ours, "--threads", "1"]], 3);
      requireSameSound(folder, "theirs.wav", decibels);
      const shown = ({ seconds, ratio }) => `${seconds.toFixed(2)} s, ratio ${ratio.toFixed(2)}`;
      const line = `csound: ${[name, ...options].join(" ")}: Csound ${peer.seconds.toFixed(2)} s; all threads ${shown(all)}; one thread ${shown(one)}`;
      return verdict(line, most === undefined ? "none" : `at most ${most}`, most === undefined || all.ratio <= most);
    });
    return held.every(Boolean);
  });
}
