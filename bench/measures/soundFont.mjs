import { statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inScratchFolder, run, timeTogether, verdict } from "../support/command.mjs";
import { peakMegabytes } from "../support/peakMemory.mjs";
import { dimhcs } from "../support/peers.mjs";

/** Where Debian's fluid-soundfont-gm puts it. */
const BANK = "/usr/share/sounds/sf2/FluidR3_GM.sf2";
const PIANO = `instrument piano_bank : multisampler { addwave default ${JSON.stringify(BANK)}; }`;

function timeExample(folder, name) {
  run(folder, dimhcs(fileURLToPath(new URL(`../../examples/${name}.dim`, import.meta.url)), "-o", "tune.mid"));
  const theirs = ["fluidsynth", "-ni", "-q", "-r", "44100", "-F", "theirs.wav", BANK, "tune.mid"];
  const [peer, ours] = timeTogether(folder, [theirs, dimhcs("tune.mid", "--soundfont", BANK, "-o", "ours.wav")], 3);
  const [ourBytes, theirBytes] = ["ours.wav", "theirs.wav"].map((file) => statSync(join(folder, file)).size);
  if (Math.abs(ourBytes / theirBytes - 1) > 0.1) throw new Error(`${name}: the two files differ in length`);
  const line = `soundFont: ${name} ${ours.seconds.toFixed(2)} s, FluidSynth ${peer.seconds.toFixed(2)} s, ratio ${ours.ratio.toFixed(2)}`;
  return verdict(line, "at most 0.33", ours.ratio <= 0.33);
}

/** Two examples, exported as MIDI and played with a General MIDI bank beside FluidSynth; and one note's memory. */
export default function measureSoundFont() {
  return inScratchFolder({ "piano.dim": PIANO }, (folder) => {
    const held = ["paper-boats", "night-bus"].map((name) => timeExample(folder, name));
    const megabytes = peakMegabytes(folder, "piano.dim", "--instrument", "piano_bank");
    const isSmall = verdict(`soundFont: one piano note ${megabytes.toFixed(0)} MB`, "under 150 MB", megabytes < 150);
    return isSmall && held.every(Boolean);
  });
}
