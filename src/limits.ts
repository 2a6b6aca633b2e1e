/** Past any of these a song is refused, before time or memory runs out. docs/limits.md lists them for users. */
export const LIMITS = {
  sourceBytes: 32 * 2 ** 20,
  /** Brackets, braces and lists inside one another. */
  syntaxDepth: 200,
  /** Operators, `else if`s, calls and constants that depend on one another, counted along the longest way down. */
  treeDepth: 1000,
  /** Names, numbers and symbols in one file. */
  sourceTokens: 4_000_000,
  /** Expressions and statements, counting inherited text once for each heir and a function once for each use. */
  checkedNodes: 6_000_000,
  /** Errors, and warnings, shown for one song. */
  diagnostics: 200,
  includedFiles: 1000,
  listEntries: 2 ** 25,
  /** All the waves of one song, counted in samples of each channel at the render's rate. */
  waveSamples: 2 ** 27,
  /** Of converted waves, kept at their files' own rates too. Past this nothing is refused: only those with a loop are kept. */
  originalSamples: 2 ** 23,
  /** Of all the waves that `time_stretch` and `pitch_shift` make for one song. */
  stretchedSamples: 2 ** 27,
  shiftSemitones: 48,
  /** Of a convolver's response, at the render's rate. */
  responseSamples: 2 ** 23,
  instanceMemoryBytes: 2 ** 30,
  loopIterations: 100_000_000,
  callDepth: 1000,
  /** In one cycle of a block: calls made by functions, and list entries built, counted in fours. */
  cycleWork: 100_000_000,
  /** Slides and operations in one moving value, each counted once for every use. */
  movingValueSize: 1000,
  /** The parts that splits cut one entry, or one pass of a track, into. */
  splitParts: 4_000_000,
  blockDepth: 64,
  notes: 5_000_000,
  blockInstances: 1_000_000,
  passes: 5_000_000,
  /** The lists, settings and tempo changes that a score keeps. */
  scoreMemoryBytes: 2 ** 29,
  /** Frames read, and loop iterations and work done at the starts of passes, in a whole score. */
  scoreSteps: 200_000_000,
  /** Cycles, loop iterations and work of the blocks that must run on every cycle, in a whole score. */
  blockCycleSteps: 1_000_000_000,
  pieceSamples: 2 ** 31 - 1,
  /** Samples of all channels that a render may hold at once, where it can't stream them. */
  heldSamples: 2 ** 29,
  /** Of one sample's file. */
  waveFileBytes: 2 ** 30,
  /** Lines of `print` that are kept among a result's diagnostics. */
  keptPrints: 1000,
  lowestSampleRate: 1000,
  highestSampleRate: 768_000,
  /** Names, numbers and symbols of a program that is imported. */
  importedTokens: 500_000,
  /** The depth of its grammar's rules, where each operand of a sum or product counts too. */
  importedDepth: 900,
  midiEvents: 2_000_000,
  midiNotes: 300_000,
  midiBars: 20_000,
} as const;
