// Shared by the TypeScript, WebAssembly and GPU code.

/** The number of acceptance thresholds, a power of two. */
export const DRAW_COUNT = 4096;
/** A net's Star+ cost on one axis is this times the root of 1 plus its blocks' squared distances from their mean. */
export const STAR_FACTOR = 1.59;
