// What the encoder and the decoder share of Ogg Opus (RFC 7845).

/** Whatever the source's rate was, Opus decodes at this one, and counts positions in it. */
export const OPUS_RATE = 48000;
export const OPUS_TAGS_MARK = "OpusTags";
/** The delay of libopus's encoder, which a decoder drops. */
export const PRE_SKIP = 312;
