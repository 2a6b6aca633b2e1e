import { inScratchFolder, timeTogether, verdict } from "../support/command.mjs";
import { dimhcs, pieceFiles, requireSameSound } from "../support/peers.mjs";

/** Native code as a yardstick: the feedback piece in Faust, in doubles as ours is. */
export default function measureAgainstFaust() {
  return inScratchFolder(pieceFiles(), (folder) => {
    const ours = dimhcs("feedback.dim", "-o", "ours.wav");
    const [translate, compile, native, all, one] = timeTogether(folder, [
      ["faust", "-double", "-a", "faustMain.cpp", "-o", "feedback.cpp", "feedback.dsp"],
      ["g++", "-O3", "-march=native", "-o", "feedback", "feedback.cpp"],
      ["./feedback", "theirs.raw", String(60 * 44_100)],
      ours,
      [...ours, "--threads", "1"],
    ]).map(({ seconds }) => seconds);
    requireSameSound(folder, "theirs.raw", 0.1);
    const whole = translate + compile + native;
    const shown = (seconds) =>
      `${seconds.toFixed(2)} s, ratios ${(seconds / native).toFixed(2)} and ${(seconds / whole).toFixed(2)}`;
    const peer = `Faust ${native.toFixed(2)} s, or ${whole.toFixed(2)} s with its compile`;
    return verdict(`faust: feedback: ${peer}; all threads ${shown(all)}; one thread ${shown(one)}`, "none", true);
  });
}
