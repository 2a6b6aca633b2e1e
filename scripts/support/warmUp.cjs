// V8 compiles a function when it is first called, so a cache holds only what has run: run the usual things.
// A cache also notes what ran often enough to become baseline machine code, and that is then compiled on its first call.
const { execFileSync } = require("node:child_process");
const { writeFileSync } = require("node:fs");
const { setFlagsFromString } = require("node:v8");
const { loadMain, saveCaches } = require("../../dist/cli/dimhcs.cjs");

const SONGS = {
  "stock.dim": `
block main { tempo 120; route -> echo; matrix 1/8 { select pluck pitch [ C3 D3 . G3 ] select [ tom clap ] } }`,
  "voices.dim": `
instrument bell { output sin(2 * pi * selected_pitch:frequency * lifetime / sample_rate) * exp(-lifetime / length) / 20; }
instrument buzz { init: low = 0; run: low += (saw(selected_pitch:frequency) - low) / 4; output low / 20; }
dsp comb { init: line = [ 0 ] * 100; run: at = lifetime % 100; output input + line[at]; line[at] = input / 2; }
block main { tempo 10; route -> comb; matrix 1/2 { select [ bell buzz ] pitch [ [C2 G2 C3 E3] [D2 A2 D3 F3] ] } }`,
  "moving.dim": `
block beat { matrix 1/8 { select [ kick . (closed_hat open_hat) snare ] choke_group 1 velocity vary([ 0.8 0.5 ], 0.1) pan -0.2 } }
block tune
{
init:
    param bright = 900;
run:
    line = in_scale(C2, minor_scale, [ 0 - 2 . | 4 3 - 1 ]);
    matrix 1/8 { select synth(cutoff = bright) pitch transpose(line, pass % 2) gate 0.8 -> hall 0.2 }
    matrix 1/2 { select supersaw(cutoff = lfo(2, 900, 3000)) pitch [ [C3 G3] C3~D3 ] }
}
block main
{
    tempo 120;
    swing 0.55;
    sidechain beats;
    bus hall -> tempo_echo(mix = 1) -> duck(by = sidechain:beats);
    route -> compressor -> limiter;
    matrix 4 { select [ beat - - ] -> beats 1 select [ tune - - ] bright [ 300~~3000 - 900 ] gain { decibels(-9~0) } }
}`,
  "sampler.dim": `
instrument sampler : default_instrument { addwave default "sample.wav"; }
instrument drone { init: phase = 0; run: phase += 0.01; if (phase > 1) phase -= 2; output sin(phase) * ?(0, 0.1); }
dsp delay { init: line = [ 0 ] * 100; run: at = lifetime % 100; output input + line[at]; line[at] = input / 2; }
block samples { route -> delay; tempo 240; matrix 1/4 { select [ sampler - . ] pitch [ C0 G0 ] select [ drone ] } }`,
};

/** The command lines of each cache. The `rare` ones leave only bytecode: most of them would not repay more. */
const WARM_UPS = {
  short: { usual: ["stock.dim -o sample.wav"], rare: ["voices.dim", "sampler.dim --block samples"] },
  long: {
    usual: [
      "init first.dim",
      "first.dim --to 0.05 -o sample.wav --sample-rate 48000",
      "sampler.dim --block samples",
      "score first.dim",
      "first.dim --to 2w -o first.mid",
      "first.mid -o midi.wav --to 0.5",
      "first.dim --from 4w --to 5w",
    ],
    rare: ["stock.dim", "voices.dim", "moving.dim"],
  },
};

async function warmUp(kind) {
  const main = loadMain(kind === "short");
  for (const [name, text] of Object.entries(SONGS)) writeFileSync(name, text);
  const { usual, rare } = WARM_UPS[kind];
  // Nor may what ran early be thrown away as unused.
  setFlagsFromString("--no-flush-bytecode");
  for (const line of [...usual, ...rare]) {
    if (line === rare[0]) setFlagsFromString("--no-sparkplug");
    if ((await main(line.split(" "))) !== 0) process.exit(1);
  }
  setFlagsFromString("--sparkplug --flush-bytecode");
  saveCaches();
}

const [kind] = process.argv.slice(2);
if (kind !== undefined) warmUp(kind);
else for (const each of Object.keys(WARM_UPS)) execFileSync(process.execPath, [...process.execArgv, __filename, each]);
