/** A file that can't be read, or sound that a format can't hold. The message names the cause, but not the file. */
export class AudioFileError extends Error {
  override readonly name: string = "AudioFileError";
}
