// What the page asks of the place that it was loaded from. Addresses are relative to the page's own.

/** `site.json`: the build writes the playground's, and the server answers with its own. */
export type Site =
  /** `id` is the same for one file at each start of the server, and differs between files. */
  | { readonly kind: "file"; readonly name: string; readonly id: string }
  /** `files` are the paths of all that is in the folder `examples`. */
  | { readonly kind: "playground"; readonly files: readonly string[] };

/** `GET api/song`, and the answer to a save that came too late. */
export interface SavedSong {
  readonly text: string;
  readonly version: string;
}

/** `GET api/versions`. `song` is absent while the file is. `files` counts changes to the files that were read. */
export interface Versions {
  readonly song?: string;
  readonly files: number;
}

export const SAMPLE_EXTENSION: RegExp = /\.(wav|wave|aif|aiff|aifc|flac|mp3|ogg|oga|opus|smp)$/i;
export const BANK_EXTENSION: RegExp = /\.sf[23z]$/i;
export const SFZ_EXTENSION: RegExp = /\.sfz$/i;

/** A name that any disk takes, and that can stand between quotes in a song. */
export function safeFileName(name: string): string {
  return name
    .normalize("NFC")
    .replace(/[\p{C}\p{Zl}\p{Zp}"“”„‟<>:|?*/\\]/gu, "_")
    .replace(/^[.\s]+/, "_");
}

/** The name itself if it is free, else with the first number that makes it so: `kick_2.wav`. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = name.replace(/(\.[^.]*)?$/, `_${number}$1`);
  return candidate;
}
