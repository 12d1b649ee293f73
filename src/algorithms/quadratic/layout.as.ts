// The kernel's memory: a header of addresses and counts, which the caller fills.
// A vector is an array with two floats for each block, x and y, so both axes are solved by the same instructions.

export const BLOCK_COUNT = 0;
export const NETS = 4;
export const NETS_END = 8;
/** For each pin, its block's byte offset within a vector. */
export const PINS = 12;
export const POINTS = 16;
export const ANCHORS = 20;
/** 1 for a block that may move, 0 for a fixed one. */
export const MOBILITY = 24;
export const RESIDUAL = 28;
export const DIRECTION = 32;
export const PRODUCT = 36;
export const INVERSE_DIAGONAL = 40;
export const INFLATED = 44;
export const HEADER_BYTES = 64;

export const POINT_BYTES = 8;

export const NET_STIFFNESS = 0;
export const NET_WEIGHT = 8;
export const NET_PIN_COUNT = 12;
export const NET_BYTES = 16;
