import { COMMAND, inScratchFolder, timeSideBySide, verdict } from "../support/command.mjs";

/** Short notes, each with a pitch and a velocity of its own. */
const manyNotes = (count) => `
instrument blip { output selected_velocity * sin(2 * pi * selected_pitch:frequency * lifetime / sample_rate); }
function scatter(low, high, count) { values = [ ]; for (i = 0 to count - 1) values[i] = low + ?(0, high - low); return values; }
block cloud { matrix 1/512 { select blip pitch scatter(C2, C5, 50) velocity scatter(0.1, 0.3, 50) } }
block main { tempo 480; matrix ${count}/512 { select [ cloud ] } }
`;

/** Each part has an instrument and a block of its own, and all are played. */
function muchSource(parts) {
  const part = (_, n) => `
instrument voice${n} { init: y = 0; run: y += (sin(lifetime * ${1 + n / parts} / 20) - y) * 0.3; output y * selected_velocity / 4; }
block part${n} { matrix 1/256 { select [ voice${n} - . voice${n} ] pitch [ C3 D3 E3 G3 ] velocity [ 1 0.5 0.7 0.2 ] } }`;
  const names = Array.from({ length: parts }, (_, n) => `part${n}`).join(" ");
  return `${Array.from({ length: parts }, part).join("")}\nblock main { tempo 480; matrix 1/64 { select [ ${names} ] } }\n`;
}

function tenfold(what, songOf, size) {
  return inScratchFolder({ "large.dim": songOf(10 * size), "small.dim": songOf(size) }, (folder) => {
    const { first, second, ratio } = timeSideBySide(folder, [COMMAND, "large.dim"], [COMMAND, "small.dim"], 3);
    const times = `${10 * size} ${what} ${first.toFixed(2)} s, ${size} ${second.toFixed(2)} s`;
    return verdict(`scaling: ${times}, ratio ${ratio.toFixed(1)}`, "at most 12", ratio <= 12);
  });
}

/** What ten times the notes, and ten times the source, cost in whole-process time. */
export default async function measureScaling() {
  const held = [await tenfold("notes", manyNotes, 100_000), await tenfold("instruments and blocks", muchSource, 300)];
  return held.every(Boolean);
}
