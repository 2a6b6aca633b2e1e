// Runs a piece in DIMHCS and in its peers, and checks that they made the same amount of sound.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { COMMAND, run } from "./command.mjs";

const PIECES = new URL("../pieces/", import.meta.url);
const RATE = 44_100;

export const pieceFiles = () =>
  Object.fromEntries(readdirSync(PIECES).map((name) => [name, readFileSync(new URL(name, PIECES))]));

export const dimhcs = (...args) => [process.execPath, COMMAND, ...args];

/** Writes NAME.csd, with the very notes that NAME.dim plays, and gives the command that renders it. */
export function csoundTwin(folder, name, { makesItsOwnNotes = false } = {}) {
  const { seconds } = JSON.parse(run(folder, dimhcs(`${name}.dim`, "--json", "-o", "ours.wav")).stdout);
  const orchestra = readFileSync(join(folder, `${name}.orc`), "utf8");
  const notes = makesItsOwnNotes ? [] : JSON.parse(run(folder, dimhcs("score", `${name}.dim`, "--json")).stdout);
  const events = notes.map(({ instrument, start, length, pitch, velocity }) =>
    [`i "${instrument}"`, start / RATE, length / RATE, 440 * 2 ** ((pitch - 45) / 12), velocity].join(" "),
  );
  events.push(orchestra.includes("instr master") ? `i "master" 0 ${seconds}` : `f 0 ${seconds}`);
  const instruments = `<CsInstruments>\nsr = ${RATE}\n0dbfs = 1\n${orchestra}</CsInstruments>`;
  const score = `<CsScore>\n${events.join("\n")}\n</CsScore>`;
  writeFileSync(join(folder, `${name}.csd`), `<CsoundSynthesizer>\n${instruments}\n${score}\n</CsoundSynthesizer>\n`);
  return ["csound", "-d", "-m0", "-W", "-s", "-o", "theirs.wav", `${name}.csd`];
}

/** Of a file of 16-bit samples. Its few bytes of header are too few to matter. */
function sizeAndLevel(path) {
  const bytes = readFileSync(path);
  let sum = 0;
  for (let at = 0; at + 1 < bytes.length; at += 2) sum += bytes.readInt16LE(at) ** 2;
  return { size: bytes.length, level: 10 * Math.log10(sum / bytes.length) };
}

export function requireSameSound(folder, theirs, decibels) {
  const [a, b] = ["ours.wav", theirs].map((name) => sizeAndLevel(join(folder, name)));
  if (Math.abs(a.size / b.size - 1) < 0.001 && Math.abs(a.level - b.level) <= decibels) return;
  throw new Error(
    `${theirs} has ${b.size} bytes against ${a.size}, and is ${(b.level - a.level).toFixed(1)} dB louder`,
  );
}
