// The measures of the one style, in terminal cells.

export const INDENT = 4;
export const LINE_WIDTH = 120;

/** Lines are never lined up under a bracket that stands further right than this. */
export const FURTHEST_ALIGNMENT = 60;

/** Anything wider sticks out of its column rather than widening it, so padding stays in proportion to the text. */
export const WIDEST_CELL = 40;
