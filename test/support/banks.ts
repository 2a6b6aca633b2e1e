// Songs that play banks and recordings, from files that are held in memory.
import { withPiece } from "../../src/api/piece.js";
import { nodeHost } from "../../src/hosts/node/host.js";
import { renderComposition } from "../../src/index.js";
import { chunk, floats, integers, riff, wavFormat } from "./audioFiles.js";

/** A WAV file of floats. `loop` is its first sample and the one after its last. */
export function floatWav(channels, { rate = 44100, root = undefined, loop = undefined, loopType = 0 } = {}) {
  const frames = Array.from(channels[0], (_, at) => channels.map((samples) => samples[at])).flat();
  const loops = loop ? [0, loopType, loop[0], loop[1] - 1, 0, 0] : [];
  const sampler = chunk("smpl", integers([0, 0, 0, root ?? 0, 0, 0, 0, loop ? 1 : 0, 0, ...loops], 4));
  const format = wavFormat({ tag: 3, bits: 32, channels: channels.length, rate });
  return riff([format, chunk("data", floats(frames, 4)), ...(root || loop ? [sampler] : [])]);
}

export const withFiles = (files, options = {}) => ({ readFile: (path) => files[path], threads: 1, ...options });

/** `real` plays the first of the files. A frame lasts that many seconds. */
export const bankSong = (files, rows, seconds = 0.25) =>
  `instrument real : multisampler { addwave default "${Object.keys(files)[0]}"; }
  block main { tempo 240; matrix ${seconds} { ${rows} } }`;

export async function playBank(files, rows, { seconds = 0.25, ...options } = {}) {
  const { channelData, diagnostics } = await renderComposition(
    bankSong(files, rows, seconds),
    withFiles(files, options),
  );
  const warnings = diagnostics.filter(({ code }) => code !== "clipping").map(({ message }) => message);
  return { left: channelData[0], right: channelData[1], warnings };
}

export const scoreWithFiles = (source, files, options = {}) =>
  withPiece(nodeHost, source, withFiles(files, options), ({ score }) => score);
