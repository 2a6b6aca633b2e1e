// Writes the pins that test/released holds the sound to: `node scripts/pin-release.mjs FOLDER`, where FOLDER is a
// release that has been built. Every value, and every song of the prelude, comes from that release.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fingerprint, packSamples } from "../test/released/fingerprint.mjs";

const SONGS = "test/released/songs";
/** The options of each render of a song, where once with a seed isn't enough. */
const RENDERS = {
  "draws.dim": [{}, { seed: 1 }, { seed: 123456789 }],
  "sampling.dim": [{ sampleRate: 32000 }],
  "first-light.dim": [{ seed: 3, sampleRate: 22050 }],
  "high-score.dim": [{ seed: 3, sampleRate: 48000 }],
  "tide-pools.dim": [{ seed: 3, sampleRate: 16000 }],
};
/** `sampler` is band-limited where it plays faster than recorded, so these keep only their length and level. */
const CORRECTED = ["cut-and-paste.dim", "sampler"];

const [release] = process.argv.slice(2);
if (release === undefined) {
  console.error("Give the folder of a built release: node scripts/pin-release.mjs FOLDER");
  process.exit(1);
}
const manifest = JSON.parse(readFileSync(join(release, "package.json"), "utf8"));
const { renderComposition } = await import(pathToFileURL(resolve(release, manifest.exports["."].default)));

/** The entries of the release's manual, each with its example and the parameters that have a range. */
function preludeEntries() {
  const sections = readFileSync(join(release, "docs/prelude.md"), "utf8").split("\n### ").slice(1);
  return sections.map((text) => ({
    name: text.match(/^\w+/)[0],
    kind: text.match(/^\*(\w+)\*/m)[1],
    example: text.match(/```dim\n([\s\S]*?)\n```/)[1],
    ranges: [...text.matchAll(/^\| `(\w+)` \|.*?\| (-?[\d.]+) to (-?[\d.]+) \|/gm)].map(([, name, low, high]) => ({
      name,
      // Times and frequencies have wide ranges, whose low end is the musical one.
      at: (share) => Number((+low + (high - low) * (high >= 4 && low >= 0 ? share ** 3 : share)).toPrecision(3)),
    })),
  }));
}

/** Songs that set every parameter, and then change them all as a released song can: by legato, or in a child. */
function parameterSongs({ name, kind, ranges }) {
  if (ranges.length === 0 || CORRECTED.includes(name)) return {};
  const set = `${name}(${ranges.map((range) => `${range.name} = ${range.at(0.3)}`).join(", ")})`;
  if (kind === "instrument") {
    // A note's tail is sized by its first decay or release, so a change of those is open to correction.
    const changing = ranges.filter((range) => !/^(release|decay)$/.test(range.name));
    const rows = changing.map((range) => `${range.name} [ ${range.at(0.3)} ${range.at(0.45)} ]`).join(" ");
    const track = `select { ${set}, hold } pitch [ G1 A1 ] velocity 0.8 ${rows}`;
    return { legato: `block main { tempo 240; matrix 1/16 { ${track} } }` };
  }
  if (kind !== "dsp") return {};
  const changes = ranges.map((range) => `${range.name} = ${range.at(0.25)};`).join(" ");
  return {
    changed: `dsp changed : ${name} { if (lifetime == 15000) { ${changes} } }
block main { tempo 240; route -> ${set.replace(name, "changed")}; matrix 1/4 { select [ kick snare ] select [ string_pad - ] pitch A2 } }`,
  };
}

function preludePieces(entry) {
  const { name, kind, example } = entry;
  if (kind === "constant") {
    const text = `instrument entries { output ${name}[lifetime % ${name}:length] / 16; }`;
    return [{ name, text, options: { instrument: "entries", samples: 240 } }];
  }
  const options = /\bblock main\b/.test(example) ? {} : { instrument: example.match(/\binstrument (\w+)/)[1] };
  // What only makes a list is the same at any rate, and quicker at a low one.
  if (kind === "function" && !options.instrument) options.sampleRate = 8000;
  const isCorrected = CORRECTED.includes(name);
  const more = Object.entries(parameterSongs(entry)).map(([how, text]) => ({ name: `${name}, ${how}`, text }));
  return [{ name, text: example, options, ...(isCorrected && { isCorrected }) }, ...more];
}

function songPieces(file) {
  return (RENDERS[file] ?? [{ seed: 3 }]).map((options) => ({
    name: `${file} ${JSON.stringify(options)}`,
    file,
    options,
    ...(CORRECTED.includes(file) && { isCorrected: true }),
  }));
}

const files = readdirSync(SONGS).filter((name) => name.endsWith(".dim"));
const lines = [];
for (const piece of [...preludeEntries().flatMap(preludePieces), ...files.flatMap(songPieces)]) {
  const path = join(SONGS, piece.file ?? "song.dim");
  const { channelData } = await renderComposition(piece.text ?? readFileSync(path), { path, ...piece.options });
  const { samples, ...levels } = fingerprint(channelData);
  if (levels.peak === 0) throw new Error(`${piece.name} is silent, so it would pin nothing`);
  lines.push(JSON.stringify({ ...piece, ...levels, samples: piece.isCorrected ? undefined : packSamples(samples) }));
}
writeFileSync("test/released/pins.jsonl", `${lines.join("\n")}\n`);
console.log(`Pinned ${lines.length} pieces.`);
