import { COMMAND, inScratchFolder, timeSideBySide, verdict } from "../support/command.mjs";

const SONGS = {
  "its own instrument": `
instrument bell { output 0.3 * sin(2 * pi * selected_pitch:frequency * lifetime / sample_rate) * (1 - lifetime / length); }
block main { tempo 120; matrix 1/4 { select bell pitch [ C3 E3 G3 C4 ] } }`,
  "the prelude's synth, drums and reverb": `
block main { tempo 120; route -> reverb; matrix 1/4 { select synth pitch [ C3 E3 G3 C4 ] select [ kick snare kick snare ] } }`,
};

/** A one-bar song against Node running an empty file. */
export default async function measureStartUp() {
  const held = [];
  for (const [name, song] of Object.entries(SONGS)) {
    const { first, second, ratio } = await inScratchFolder({ "bar.dim": song, "empty.js": "" }, (folder) =>
      timeSideBySide(folder, [COMMAND, "bar.dim"], ["empty.js"], 15),
    );
    const times = `${(1000 * first).toFixed(0)} ms, bare Node ${(1000 * second).toFixed(0)} ms`;
    held.push(verdict(`start-up: a bar with ${name} ${times}, ratio ${ratio.toFixed(1)}`, "at most 5", ratio <= 5));
  }
  return held.every(Boolean);
}
