// V8 compiles a function when it is first called, so the cache holds only what has run: run the usual things.
const { writeFileSync } = require("node:fs");
const { main, saveCaches } = require("../../dist/cli/dimhcs.cjs");

const SAMPLER = `
include "first.dim";
instrument sampler : default_instrument { addwave default "sample.wav"; }
instrument drone { init: phase = 0; run: phase += 0.01; if (phase > 1) phase -= 2; output sin(phase) * ?(0, 0.1); }
dsp delay { init: line = [ 0 ] * 100; run: at = lifetime % 100; output input + line[at]; line[at] = input / 2; }
block samples { route -> delay; tempo 240; matrix 1/4 { select [ sampler - . ] pitch [ C0 G0 ] select [ drone ] } }
`;

const STOCK =
  "block main { tempo 960; route -> echo(feedback = 0); matrix 1/4 { select [ kick synth ] pitch [ C3 ] } }";

async function warmUp() {
  writeFileSync("stock.dim", STOCK);
  writeFileSync("sampler.dim", SAMPLER);
  for (const line of [
    "init first.dim",
    "first.dim --to 0.05 -o sample.wav --sample-rate 48000",
    "sampler.dim --block samples",
    "stock.dim",
    "score first.dim",
    "first.dim --to 2w -o first.mid",
    "first.mid -o midi.wav --to 0.5",
    "first.dim --from 4w --to 5w",
  ]) {
    if ((await main(line.split(" "))) !== 0) process.exit(1);
  }
  saveCaches();
}

warmUp();
