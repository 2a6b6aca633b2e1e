/** Past any of these a bank is refused, before time or memory runs out. */
export const BANK_LIMITS = {
  /** Of a SoundFont's tables of presets, instruments and samples, and of an SFZ's text with all that it includes. */
  descriptionBytes: 32 * 2 ** 20,
  /** In one preset. */
  zones: 100_000,
  /** In one zone. */
  modulators: 256,
  /** That one note sounds. */
  voices: 256,
  /** `#include` lines that one SFZ reaches. */
  includes: 20_000,
  includeDepth: 32,
  /** Of the samples that one song plays from one bank, all channels added up. */
  playedSamples: 2 ** 28,
} as const;
