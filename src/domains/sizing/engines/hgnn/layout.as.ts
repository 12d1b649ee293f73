/** The length of a node's or an edge's embedding. The kernel holds one embedding in two SIMD vectors. */
export const WIDTH = 8;
export const NODE_FEATURES = 16;
export const EDGE_FEATURES = 6;
/** The slope of the attention's LeakyReLU below 0. */
export const LEAK = 0.2;
/** Attention scores are clipped to this, so that their exponentials need no shift. */
export const SCORE_LIMIT = 15;
