// The kernel's memory: a header, which the caller fills, and the arrays whose addresses it holds.
// Lengths are in bin widths. A point is two floats. A map has a float for each bin, in rows of STRIDE bytes.
// It has four spare columns and a spare row, which loops may run into.

export const COLUMNS = 0;
export const ROWS = 4;
export const STRIDE = 8;
export const MAP_BYTES = 12;
/** The maps of the blocks come first, and then those of the fillers. */
export const BLOCK_MAPS = 16;
export const ALL_MAPS = 20;

// These fields are floats.
export const BIN_HEIGHT = 24;
export const TARGET_DENSITY = 28;
export const SMOOTHNESS = 32;
export const DENSITY_WEIGHT = 36;
export const STEP = 40;
export const MOMENTUM = 44;

// Each of these four arrays has a point for each object, and then one for the origin, which holds the fixed pins.
/** The look-ahead point, at which the gradient is taken. */
export const AHEAD = 48;
export const POINTS = 52;
export const GRADIENTS = 56;
export const LAST_AHEAD = 60;

export const OBJECTS = 64;
export const NETS = 68;
export const PINS = 72;
/** The wirelength gradient at each pin. The pins of one object are adjacent. */
export const PULLS = 76;
export const MAPS = 80;
export const FIXED_MAP = 84;
export const FIELD_X = 88;
export const FIELD_Y = 92;
/** The factors of the cosine transform. For each power of two N, there are N / 2 of them from index N / 2 on. */
export const SECANTS = 96;
/** Two floats: how many bins a unit of length spans along x and along y. */
export const BINS_PER_UNIT = 104;
export const HEADER_BYTES = 128;

/** The minimum and the maximum position of the object's centre. */
export const OBJECT_LIMITS = 0;
/** Half the width and height of its charge, in bins. */
export const OBJECT_REACH = 16;
export const OBJECT_DENSITY = 24;
export const OBJECT_CHARGE = 28;
/** The total weight of its nets. */
export const OBJECT_STIFFNESS = 32;
export const OBJECT_FIRST_PULL = 36;
export const OBJECT_END_PULL = 40;
/**
 * The most bins that its charge can touch, as the bytes of a row and the number of rows, in 16 bits each. Loops over
 * that many are predictable, where loops over the bins that it does touch are not.
 */
export const OBJECT_ROW_BYTES = 44;
export const OBJECT_ROWS = 46;
export const OBJECT_BYTES = 48;

export const NET_FIRST_PIN = 0;
export const NET_WEIGHT = 4;
export const NET_BYTES = 8;

export const PIN_OFFSET = 0;
export const PIN_POINT = 8;
export const PIN_PULL = 12;
export const PIN_BYTES = 16;

// `gradients` writes these sums, as doubles.
export const SUM_MOVE_MOVE = 0;
export const SUM_MOVE_CHANGE = 8;
export const SUM_CHANGE_CHANGE = 16;
export const SUM_WIRE_FORCE = 24;
export const SUM_DENSITY_FORCE = 32;
export const SUM_BYTES = 40;
