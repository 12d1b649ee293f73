// Byte offsets in the memory that all threads share. ../../kernel/boxes.as.ts says what a position and a net's edges are.

/** The addresses of the cells, which do not change, and of their occupants. */
export const CELLS = 0;
export const OCCUPANTS = 4;
/** 1 for Star+, 0 for bounding boxes. */
export const STAR = 8;
/** The address at which each swap's delta is written, by its lower cell, or 0 if deltas are not recorded. */
export const DELTAS = 12;
export const CELL_COUNT = 16;
export const VALUES = 20;
export const VALUES_END = 24;

/** These change with every round. */
export const TEMPERATURE = 64;
export const KEYS = 68;

/** The grids follow the thresholds. */
export const THRESHOLDS = 128;

export const GRID_FIRST_CELL = 0;
export const GRID_COLUMNS = 4;
export const GRID_ROWS = 8;
/** The round's pattern. These five must stay in the order of `PATTERN_FIELDS`. */
export const GRID_MAGNITUDE_X = 12;
export const GRID_SHIFT_X = 16;
export const GRID_MAGNITUDE_Y = 20;
export const GRID_SHIFT_Y = 24;
export const GRID_TURN = 28;
export const GRID_BYTES = 32;

export const CELL_POSITION = 0;
/** The site's own x and y, which for a pad are not those of its position. */
export const CELL_SITE = 8;
export const CELL_BYTES = 12;

/** The address of the block's record, or of the one that stands for "no block"; 0 if the cell is closed. */
export const OCCUPANT_BLOCK = 0;
/** The offset of the block's position in a thread's own list of positions. */
export const OCCUPANT_POSITION = 4;
export const OCCUPANT_BYTES = 8;

/** A bit for each of its nets, hashed. Blocks without a common bit have no common net. */
export const BLOCK_SIGNATURE = 0;
/** The address of the sites that it may take, as (left, bottom, -right, -top); 0 if it may take any. */
export const BLOCK_BOUNDS = 8;
export const BLOCK_END = 12;
/** Its pairs of nets follow. */
export const BLOCK_PAIRS = 16;

/** The addresses of two nets' values. */
export const PAIR_NETS = 0;
/** Two 16-bit weights for bounding boxes, or two floats 1 - 1/k for Star+. They are 0 for padding. */
export const PAIR_FACTORS = 8;
export const PAIR_BYTES = 16;

/** A net's value: its edges, or the mean and then the summed squared distance from it, for x and y. */
export const VALUE_BYTES = 16;
