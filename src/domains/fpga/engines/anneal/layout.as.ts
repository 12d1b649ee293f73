// Byte offsets of the records in the kernel's memory. Both the kernel and the code that fills its memory import this.
// ../kernel/boxes.as.ts says what a position and a net's edges are.

/** The header, at address 0. */
export const BLOCKS = 0;
export const BLOCK_COUNT = 4;
export const NETS = 8;
export const NET_COUNT = 12;
export const SLOTS = 16;
export const SLOT_COUNT = 20;
export const GRID_WIDTH = 24;
/** For each cell, the address of its first slot. */
export const CELLS = 28;
/** For each block, the number of its slot: the kernel's input. */
export const ASSIGNMENT = 32;
/** The addresses of the blocks in the open region. */
export const MEMBERS = 36;
export const PIN_POSITIONS = 40;
export const PIN_BLOCKS = 44;
/** Running counts of moves, which the caller reads and clears. */
export const ACCEPTED = 48;
export const TRIED = 52;
/** For each block, its fence: the user's region as (left, bottom, -right, -top). 0 if there are no regions. */
export const FENCES = 56;
/** With fences, the true position of each slot. For a pad it differs from the position that the cost uses. */
export const SLOT_SITES = 60;
/** For each pin, its offset from the position of its block. 0 if no pin has one. */
export const PIN_SHIFTS = 64;
/** The site tables of the types whose pins have offsets come last, from this address on. */
export const SHIFTED_SITES = 68;
/** The addresses of the blocks of carry chains, which the kernel leaves where they are. */
export const CHAINED = 72;
export const CHAINED_END = 76;
/** For each net, its new weight: the input of `reweigh`. */
export const WEIGHTS = 80;
export const SCRATCH = 128;
export const SCRATCH_BYTES = 448;
/** Samples of -ln(u), for the acceptance test. */
export const THRESHOLDS = 576;
export const THRESHOLD_COUNT = 2048;
export const HEADER_BYTES = THRESHOLDS + 4 * THRESHOLD_COUNT;

/** The position of the block when the round began. A dummy block follows the last one, and fills the empty slots. */
export const BLOCK_START = 0;
export const BLOCK_PAIRS = 8;
export const BLOCK_PAIRS_END = 12;
export const BLOCK_SLOT = 16;
/** For each cell, the nearest site of the block's type. */
export const BLOCK_SITES = 20;
export const BLOCK_LINKS = 24;
export const BLOCK_LINKS_END = 28;
export const BLOCK_BYTES = 32;

/** Two nets of a block and their 16-bit weights, which are costed together. */
export const PAIR_FIRST = 0;
export const PAIR_SECOND = 4;
export const PAIR_WEIGHTS = 8;
export const PAIR_BYTES = 12;

/** One net of a block, and the address of the block's position among that net's pins. */
export const LINK_NET = 0;
export const LINK_PIN = 4;
export const LINK_BYTES = 8;

/** The least and the second least position, lane by lane. One more record, of weight 0, follows the last. */
export const NET_EDGES = 0;
export const NET_PINS = 16;
export const NET_PINS_END = 20;
export const NET_WEIGHT = 24;
export const NET_STAMP = 28;
export const NET_BYTES = 32;

/** A net's pins are padded to a multiple of this, with positions that lose every minimum. */
export const PIN_GROUP = 4;
export const PIN_BYTES = 8;

export const SLOT_POSITION = 0;
export const SLOT_BLOCK = 8;
/** The stamp of the last region that owned the slot, or `LOCKED`, or `CHAIN_SLOT` while a carry chain is on it. */
export const SLOT_OWNER = 12;
export const SLOT_BYTES = 16;
export const LOCKED = -1;
export const CHAIN_SLOT = -2;

export const SITE_SLOTS = 0;
export const SITE_CAPACITY = 4;
export const SITE_BYTES = 8;
