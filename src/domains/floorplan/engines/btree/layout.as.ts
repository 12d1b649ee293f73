// Byte offsets of the records in the kernel's memory. Both the kernel and the code that fills its memory import this.
// Lengths are f32, in units of the outline's longer side.

/** Pin positions are integers, with this many units to the side. */
export const QUANTA = 16_000;

/** The header, at address 0: addresses and counts. */
export const BLOCKS = 0;
export const BLOCKS_END = 4;
/** The addresses of the blocks that may move. */
export const MOVABLE = 8;
export const MOVABLE_COUNT = 12;
export const NETS = 16;
export const NETS_END = 20;
/** The nets from here to `NETS_END` are wide. */
export const WIDE_NETS = 24;
/** The address of each bin's first group, or 0. Bins are square, and run by column, then row, then tier. */
export const BINS = 28;
/** The first of a chain of unused groups. */
export const SPARE_GROUPS = 32;
/** Scratch space for a list of nets. */
export const TOUCHED_NETS = 36;
export const TIERS = 40;
export const BINS_PER_SIDE = 44;
/** The number of TSVs, which `survey` writes. */
export const TSVS = 48;
/** The places of the two blocks of a move. */
export const FIRST_TRIAL = 64;
export const SECOND_TRIAL = 96;
/** Samples of -ln(u), for the acceptance test. */
export const THRESHOLDS = 128;
export const THRESHOLD_COUNT = 1024;
export const HEADER_BYTES = THRESHOLDS + 4 * THRESHOLD_COUNT;

/** A block's record begins with its place. The two trial places have the same layout. */
export const X = 0;
export const Y = 4;
export const WIDTH = 8;
export const HEIGHT = 12;
export const ORIENTATION = 16;
export const TIER = 20;

export const AREA = 24;
export const MIN_WIDTH = 28;
export const MAX_WIDTH = 32;
export const MIN_X = 36;
export const MIN_Y = 40;
export const MAX_X = 44;
export const MAX_Y = 48;
/** This is -1 if the block may be on any tier. */
export const ONLY_TIER = 52;
/** The block's share of the total power. Moving one tier away from the sink costs this times the price of heat. */
export const POWER = 56;
/** The total weight of the block's nets, which bounds what a move can gain. */
export const DEGREE = 60;
export const SLOTS = 64;
export const SLOTS_END = 68;
/** A list of the addresses of its nets. Those from `WIDE_LINKS` on are wide. */
export const LINKS = 72;
export const WIDE_LINKS = 76;
export const LINKS_END = 80;
/** The bits of its orientation that are worth changing. Mirroring matters only if pins have offsets. */
export const TURNS = 84;
/** The weight of its overlaps. */
export const SEVERITY = 88;
export const IS_MOVABLE = 92;
/** The addresses of the blocks with which swaps are tried. */
export const PARTNERS = 96;
export const PARTNER_COUNT = 8;
export const BLOCK_BYTES = PARTNERS + 4 * PARTNER_COUNT;

/** A group holds up to four of the blocks that touch a bin, one in each SIMD lane: their edges and severities. */
export const LEFTS = 0;
export const RIGHTS = 16;
export const BOTTOMS = 32;
export const TOPS = 48;
export const SEVERITIES = 64;
/** Each block's address, plus the flags below. */
export const OWNERS = 80;
/** The bin's next group, or 0. Only its first group can have fewer than four blocks. */
export const NEXT_GROUP = 96;
export const LANES_USED = 100;
export const GROUP_BYTES = 112;
/** These are set if the block also touches the bin to the left, or the bin below. */
export const FROM_LEFT = 1;
export const FROM_BELOW = 2;

/**
 * A slot holds a pin's position as 16-bit (x, y, tier, 0), followed by the same negated. One vector minimum over a
 * net's slots then gives its whole bounding box.
 */
export const SLOT_POSITION = 0;
export const SLOT_OFFSET_X = 16;
export const SLOT_OFFSET_Y = 20;
export const SLOT_BYTES = 32;

export const NET_BOX = 0;
export const NET_TRIAL_BOX = 16;
/** A wide net has no trials. It keeps here the box of all its pins but the outermost on each side. */
export const NET_INNER_BOX = 16;
export const NET_PAD_BOX = 32;
/** A list of the addresses of the net's slots, padded to an even length. */
export const NET_PINS = 48;
export const NET_PINS_END = 52;
export const NET_WEIGHT = 56;
export const NET_STAMP = 60;
export const NET_BYTES = 64;
