/** Past any of these a song is refused, before time or memory runs out. docs/limits.md lists them for users. */
export const LIMITS = {
  sourceBytes: 32 * 2 ** 20,
  /** Brackets, braces and statements inside one another. */
  syntaxDepth: 200,
  /** Operators, `else if`s, calls and constants that depend on one another, counted along the longest way down. */
  treeDepth: 1000,
  /** Names, numbers and symbols in one file. */
  sourceTokens: 5_000_000,
  /** Expressions and statements, counting inherited text once for each heir and a function once for each use. */
  checkedNodes: 6_000_000,
  /** Errors, and warnings, shown for one song. */
  diagnostics: 200,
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
