// Songs of steady levels, whose samples can be worked out by eye.
import { encodeAudio } from "../../src/audio/write.js";

/** At 44,100 Hz, a whole note is then 2 samples. */
const TEMPO = (240 * 44100) / 2;

export const INSTRUMENTS = `
instrument low { output selected_velocity / 8; }
instrument high { output selected_velocity / 4; }`;

/** Frames of 2 samples. The rows stand on line 1. */
export const levelSong = (rows: string, rest = "", statements = "") =>
  `block main { tempo ${TEMPO}; ${statements} matrix 1 { ${rows} } }\n${rest}${INSTRUMENTS}`;

/** Plays the first two samples of a file. */
export const sampleSong = (path: string) =>
  levelSong("select [ sampler ]", `instrument sampler : default_instrument { addwave default "${path}"; }`);

export const sampleFile = (...samples: number[]) =>
  encodeAudio({ sampleRate: 44100, channelData: [Float32Array.from(samples)] }, { bitDepth: "float" });

/** One note that lasts this long. */
export const longSong = (seconds: number, body = "output 0.25 * sin(lifetime / 20);") =>
  `instrument drone { ${body} }\nblock main { tempo 240; matrix ${seconds} { select [ drone ] } }`;

/** Each level, in eighths of full scale, for a frame. */
export const eighths = (...levels: number[]) => levels.flatMap((level) => [level / 8, level / 8]);
