import { inScratchFolder, verdict } from "../support/command.mjs";
import { densePiece } from "../support/densePiece.mjs";
import { peakMegabytes } from "../support/peakMemory.mjs";

const BUSES = `sidechain kicks; bus hall -> reverb(mix = 1) -> duck(by = sidechain:kicks); bus dub -> tempo_echo(mix = 1);
  route -> limiter;`;
const mixWithBuses = (minutes) =>
  densePiece(minutes, BUSES)
    .replace("pan [ -0.5 0.5 ]", "pan [ -0.5 0.5 ] -> dub 0~0.5")
    .replace("[ kick snare kick snare ]", "[ kick snare kick snare ] -> kicks [ 1 0 ]")
    .replace("select string_pad", "select string_pad(cutoff = 400~~3000) -> hall 0.4");

/** 150 routed blocks sound at once, 50 of them one inside another. */
const ROUTES = `
instrument level { output selected_velocity / 200, 0; }
dsp through { output input; }
block routed { init: param depth = 0; param loud = 1; route -> through;
  matrix 10 { select { if (depth > 0) routed(depth = depth - 1) else rest } select level velocity { loud } } }
block main { tempo 120; matrix 10 { select routed(depth = 49)
  ${Array.from({ length: 100 }, (_, index) => `select routed(loud = ${index / 100})`).join(" ")} } }`;

function compare(what, first, second, target, holds) {
  const line = `memory: ${what}: ${first.toFixed(0)} and ${second.toFixed(0)} MB, ratio ${(first / second).toFixed(2)}`;
  return verdict(line, target, holds(first / second, first));
}

function byLength(what, songOf) {
  return inScratchFolder({ "short.dim": songOf(3), "long.dim": songOf(30) }, (folder) => {
    const [long, short] = ["long.dim", "short.dim"].map((song) => peakMegabytes(folder, song));
    const holds = (ratio, most) => ratio <= 1.3 && most < 250;
    return compare(`${what}, for 30 minutes and for 3`, long, short, "at most 1.3, and under 250 MB", holds);
  });
}

function byThreads() {
  return inScratchFolder({ "routes.dim": ROUTES }, (folder) => {
    const [two, one] = ["2", "1"].map((threads) => peakMegabytes(folder, "routes.dim", "--threads", threads));
    return compare("150 routes, on two threads and on one", two, one, "at most 1.5", (ratio) => ratio <= 1.5);
  });
}

export default async function measureMemory() {
  const held = [
    await byLength("a dense piece", (minutes) => densePiece(minutes, "route -> reverb;")),
    await byLength("the same with buses", mixWithBuses),
    await byThreads(),
  ];
  return held.every(Boolean);
}
