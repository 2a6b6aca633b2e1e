import { textAt } from "./bytes.js";
import { AudioFileError } from "./error.js";
import type { DecodedAudio, ReadLimits } from "./readers/sound.js";
import { readWav } from "./readers/wav.js";

export { AudioFileError, type DecodedAudio, type ReadLimits };

/** Decodes a sound file of any supported format, recognised by its content. Rejects with an `AudioFileError`. */
export async function readAudio(bytes: Uint8Array, limits: ReadLimits): Promise<DecodedAudio> {
  if (textAt(bytes, 8, 4) !== "WAVE") throw new AudioFileError("this is not a sound file");
  return readWav(bytes, limits);
}
