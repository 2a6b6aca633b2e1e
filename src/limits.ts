/** Past any of these a song is refused, before time or memory runs out. docs/limits.md lists them for users. */
export const LIMITS = {
  sourceBytes: 32 * 2 ** 20,
  /** Brackets, braces and statements inside one another. */
  syntaxDepth: 200,
  listEntries: 2 ** 25,
  /** All the waves of one song, counted in samples of each channel at the render's rate. */
  waveSamples: 2 ** 27,
  instanceMemoryBytes: 2 ** 30,
  loopIterations: 100_000_000,
  callDepth: 1000,
  blockDepth: 64,
  notes: 5_000_000,
  blockInstances: 1_000_000,
  pieceSamples: 2 ** 31 - 1,
} as const;
