// A Sample Vision file: the mark, a version, a comment and a name; the length; 16-bit little-endian samples; then a
// trailer of eight loops, eight markers, a MIDI note and, only there, the sample rate.
export const SMP_MAGIC = "SOUND SAMPLE DATA ";
export const SMP_LENGTH_AT = 112;
export const SMP_SAMPLES_AT = 116;
export const SMP_RATE_IN_TRAILER = 203;
