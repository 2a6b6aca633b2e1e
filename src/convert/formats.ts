// The kinds of file that can be imported. This is all of src/convert that loads before one is met.

export type ImportFormat = "midi" | "sampleGenerator" | "mu" | "mus10";

const FORMATS: Readonly<Record<string, ImportFormat>> = {
  ...{ ".mid": "midi", ".midi": "midi", ".kar": "midi", ".rmi": "midi" },
  ...{ ".sgp": "sampleGenerator", ".mu": "mu", ".mus": "mus10" },
};

export function importFormatOf(path: string): ImportFormat | undefined {
  return FORMATS[/\.[a-z]+$/.exec(path.toLowerCase())?.[0] ?? ""];
}
