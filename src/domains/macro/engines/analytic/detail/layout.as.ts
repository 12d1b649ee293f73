// The memory of the detailed placer: a header, which the caller fills, and the arrays whose addresses it holds.
// Records refer to each other by address. Positions are floats, measured from the corner of the core.

export const CELLS = 0;
export const LINES = 4;
/** Where the cells were when the round began, and where they are when it ends. The caller exchanges the two. */
export const SNAPSHOT = 8;
export const NEXT_SNAPSHOT = 12;
/** The first free byte of the area from which bands take the memory for their nets. */
export const ARENA_TOP = 16;
/** The size of a band's log of changed pins. */
export const PIN_LOG_BYTES = 20;
export const QUANTILES = 24;
export const ROUND = 28;
/** How often a round visits each cell. */
export const SWEEPS = 36;
/** If this is 0, cells only exchange places, so the density stays as it is. */
export const MAY_CROWD = 40;
// These two are floats.
export const TEMPERATURE = 44;
/** The range of a move along x. */
export const REACH = 48;

export const QUANTILE_COUNT = 1024;
export const MOVES_PER_VISIT = 4;
/** How many cells on each side may be pushed to make room for one. */
export const MAX_PUSHED = 3;
/** A swap inserts two cells, and each pushes cells on both sides. */
export const MAX_MOVED = 2 * (1 + 2 * MAX_PUSHED);
export const SITES_PER_HINT = 16;
/** A net with more pins is a large one, whose pins are not followed while they move. */
export const MAX_EXACT_PINS = 31;

// The cells of a segment form a doubly linked list from left to right, between two sentinels whose span is 0.
// A move may change the first 32 bytes of a cell.
export const CELL_SITE = 0;
export const CELL_SPAN = 4;
export const CELL_PREVIOUS = 8;
export const CELL_NEXT = 12;
export const CELL_SEGMENT = 16;
/** 1 if the cell is mirrored from left to right, compared with how its pins are given. */
export const CELL_MIRRORED = 20;
/** A double, so that the kernel rounds it to sites exactly as the legalizer does. */
export const CELL_WIDTH = 32;
export const CELL_HALF_HEIGHT = 40;
export const CELL_MAY_MIRROR = 44;
/** The float 1 if the cell's pins are given upright, and -1 if they are given upside down. */
export const CELL_UPRIGHT = 48;
export const CELL_FIRST_PIN = 52;
export const CELL_END_PIN = 56;
export const CELL_BYTES = 64;

/** The x and y of the cell's centre, and the signs of its pins' offsets along them. */
export const SNAPSHOT_POSE = 0;
export const SNAPSHOT_SEGMENT = 16;
export const SNAPSHOT_SITE = 20;
export const SNAPSHOT_BYTES = 32;

/** A double. */
export const SEGMENT_PITCH = 0;
export const SEGMENT_X = 8;
export const SEGMENT_Y = 12;
/** The float 1 if its cells stand upright, -1 if they stand upside down, and 0 if they stay as they are. */
export const SEGMENT_UPRIGHT = 16;
export const SEGMENT_SITES = 20;
export const SEGMENT_LINE = 24;
/** The left sentinel. */
export const SEGMENT_HEAD = 28;
/** For every few sites, a cell that was recently near there. Searches start from it. */
export const SEGMENT_HINTS = 32;
export const SEGMENT_BYTES = 40;

/** Each line has the address of its first segment, and one more entry ends the last. */
export const LINE_BYTES = 4;

// The pins of one cell are adjacent.
export const PIN_OFFSET = 0;
/** The offset of its cell within a snapshot. */
export const PIN_CELL = 8;
export const PIN_NET = 12;
/** The copy of its net in the band that has the cell, its slot in that copy, and the round in which both were made. */
export const PIN_COPY = 16;
export const PIN_SLOT = 20;
export const PIN_ROUND = 24;
export const PIN_BYTES = 32;

/** Where the addresses of its pins start. They end where those of the next net start. */
export const NET_MEMBERS = 0;
export const NET_WEIGHT = 4;
/** For a large net, the address of two vectors: its outermost and its second outermost pin on each side. */
export const NET_EXTREMES = 8;
export const NET_BYTES = 12;

/** No copy of a net takes more than this for each of its pins in the band. */
export const COPY_BYTES_PER_PIN = 80;
export const PIN_LOG_ENTRY_BYTES = 32;
/** A band needs this much for its log of changed cells and its other short lists. */
export const SCRATCH_BYTES = 4096;
