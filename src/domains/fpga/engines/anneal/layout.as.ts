// Byte offsets of the records in the kernel's memory. Both the kernel and the code that fills its memory import this.
// ../kernel/boxes.as.ts says what a position and a net's edges are.
//
// All threads share the design. Each also has a workspace, into which it copies the region that it anneals. That copy
// fits in the processor's cache, and is all that the inner loop reads of the netlist.
import { FIRST_FREE_BYTE } from '../../../../algorithms/electrostatics/pool.as';
import { TABLE_SIDE } from '../../timing/lookup.as';

// The header has counts, and the addresses of arrays. Blocks that swap come first, then those of chains, then the held.
export const SWAPPING_COUNT = FIRST_FREE_BYTE;
export const BLOCK_COUNT = FIRST_FREE_BYTE + 4;
export const GRID_WIDTH = FIRST_FREE_BYTE + 8;
/** For each cell, the address of its first slot. */
export const CELLS = FIRST_FREE_BYTE + 12;
export const SLOTS = FIRST_FREE_BYTE + 16;
/** The true position of each slot. For a pad or a tall block it differs from the position that the cost uses. */
export const SLOT_SITES = FIRST_FREE_BYTE + 20;
/** For each block, the number of its slot: the kernel's input and output. */
export const ASSIGNMENT = FIRST_FREE_BYTE + 24;
export const STATES = FIRST_FREE_BYTE + 28;
export const FACTS = FIRST_FREE_BYTE + 32;
/** For each block, its fence: the user's region as (left, bottom, -right, -top). 0 if there are no regions. */
export const FENCES = FIRST_FREE_BYTE + 36;
export const NET_FACTS = FIRST_FREE_BYTE + 40;
/** The address of the state of each pin's block. */
export const PIN_STATES = FIRST_FREE_BYTE + 44;
/** For each pin, its offset from the position of its block. 0 if no pin has one. */
export const PIN_SHIFTS = FIRST_FREE_BYTE + 48;
export const TYPES = FIRST_FREE_BYTE + 52;
export const TYPE_COUNT = FIRST_FREE_BYTE + 56;
export const REGIONS = FIRST_FREE_BYTE + 60;
/** For each thread, the addresses of the arrays of its workspace. */
export const WORKSPACES = FIRST_FREE_BYTE + 64;
/** A workspace holds blocks up to this total load. The load of a block is its pairs of nets and its ends of links. */
export const MAX_LOAD = FIRST_FREE_BYTE + 68;
/** The number of pairs of nets of an empty slot. */
export const EMPTY_PAIRS = FIRST_FREE_BYTE + 72;
// The plan of a round. The temperature and the shares of sweeps are floats.
export const SWEEPS = FIRST_FREE_BYTE + 76;
export const TEMPERATURE = FIRST_FREE_BYTE + 80;
export const MEDIAN_SHARE = FIRST_FREE_BYTE + 84;
export const CRITICAL_SHARE = FIRST_FREE_BYTE + 88;
/** A float that turns a link's demand into its weight for a unit of length. */
export const DEMAND_SCALE = FIRST_FREE_BYTE + 92;
/** The links of the timing graph: the number of the block at each end, and for each link its demand, table and shift. */
export const END_BLOCKS = FIRST_FREE_BYTE + 96;
export const DEMANDS = FIRST_FREE_BYTE + 100;
export const LINK_TABLES = FIRST_FREE_BYTE + 104;
export const LINK_SHIFTS = FIRST_FREE_BYTE + 108;
/** The tables of excess lengths. A sink sees every offset reversed, so each table is followed by its mirror image. */
export const TABLES = FIRST_FREE_BYTE + 112;
/** Samples of -ln(u), for the acceptance test. */
export const THRESHOLDS = FIRST_FREE_BYTE + 128;
export const THRESHOLD_COUNT = 2048;
export const HEADER_END = THRESHOLDS + 4 * THRESHOLD_COUNT;

/** The kinds of move: to a site within the range limit, to the median of the nets, and towards critical neighbours. */
export const RANDOM_MOVE = 0;
export const MEDIAN_MOVE = 1;
export const CRITICAL_MOVE = 2;
export const MOVE_KINDS = 3;

/** A block's state: its position and its site when the round began, and its last copy in a workspace. */
export const STATE_POSITION = 0;
export const STATE_SITE = 8;
export const STATE_COPY = 12;
export const STATE_BYTES = 16;

/** What does not change about a block. Its lists end where those of the next block begin. */
export const FACT_NETS = 0;
export const FACT_ENDS = 4;
export const FACT_PAIRS = 8;
export const FACT_TYPE = 12;
export const FACT_BYTES = 16;

/** What does not change about a net. Its pins end where those of the next net begin. */
export const NET_FACT_PINS = 0;
export const NET_FACT_WEIGHT = 4;
/** For a net that is too large for every region to read, the address of its box when the round began. Otherwise 0. */
export const NET_FACT_BOX = 8;
export const NET_FACT_BYTES = 12;

/** In a workspace, one end of some links that have the same delay. This is the address of the other end's site. */
export const CONNECTION_OTHER = 0;
export const CONNECTION_WEIGHT = 4;
/** The address of the middle of a table of excess lengths. */
export const CONNECTION_TABLE = 8;
/** x and y to add to the offset between the two blocks. */
export const CONNECTION_SHIFT = 12;
export const CONNECTION_BYTES = 16;
/** The lengths in those tables are 16-bit integers, with this many bits for fractions of a site. */
export const LENGTH_BITS = 3;
export const TABLE_BYTES = 2 * TABLE_SIDE * TABLE_SIDE;

/** For each cell, the nearest site of the type. */
export const TYPE_SITES = 0;
/** 1 if the pins of such a block lie on several cells. */
export const TYPE_IS_SHIFTED = 4;
/** The range limit, as a float. */
export const TYPE_RANGE = 8;
/** In a workspace: the range of this sweep in each lane, and the moves of this sweep. */
export const TYPE_REACH = 16;
export const TYPE_TRIED = 24;
export const TYPE_ACCEPTED = 28;
export const TYPE_BYTES = 32;

export const SITE_SLOTS = 0;
export const SITE_CAPACITY = 4;
export const SITE_BYTES = 8;

export const SLOT_POSITION = 0;
/** In an open region, the copy of the block in the slot. Otherwise, the state of a block that may swap, or 0. */
export const SLOT_BLOCK = 8;
/** The stamp of the last region that opened the slot, or `HELD`. */
export const SLOT_OWNER = 12;
export const SLOT_BYTES = 16;
export const HELD = -1;

/**
 * A region has its first and last column and row, and a stamp that no other region of the run has. The kernel fills in
 * the rest as doubles: for each kind of move, and then for the random moves of each type of block, the number tried,
 * the number accepted, and the sum of the squares of their changes in cost.
 */
export const REGION_BOX = 0;
export const REGION_STAMP = 16;
export const REGION_SEED = 20;
export const REGION_TALLIES = 24;
export const TALLY_TRIED = 0;
export const TALLY_ACCEPTED = 8;
export const TALLY_SQUARES = 16;
export const TALLY_BYTES = 24;

// The arrays of a workspace.
export const WORK_BLOCKS = 0;
export const WORK_NETS = 4;
export const WORK_LINKS = 8;
export const WORK_PAIRS = 12;
export const WORK_PINS = 16;
/** As long as the pins, with the shift of each. */
export const WORK_SHIFTS = 20;
export const WORK_CONNECTIONS = 24;
export const WORK_TYPES = 28;
/** For each net of the design, its last copy in this workspace. */
export const WORK_NET_COPIES = 32;
export const WORK_SCRATCH = 36;
export const WORK_BYTES = 40;
export const SCRATCH_BYTES = 448;

/** The copy of a block. The first one in a workspace is a dummy, which fills the empty slots. */
export const BLOCK_PAIRS = 0;
export const BLOCK_PAIRS_END = 4;
export const BLOCK_LINKS = 8;
export const BLOCK_LINKS_END = 12;
export const BLOCK_CONNECTIONS = 16;
export const BLOCK_CONNECTIONS_END = 20;
export const BLOCK_SLOT = 24;
export const BLOCK_TYPE = 28;
export const BLOCK_SITE = 32;
export const BLOCK_STATE = 36;
export const BLOCK_BYTES = 40;

/** Two nets of a block and their 16-bit weights, which are costed together. */
export const PAIR_FIRST = 0;
export const PAIR_SECOND = 4;
export const PAIR_WEIGHTS = 8;
export const PAIR_BYTES = 12;

/** One net of a block, and the address of the block's position among that net's pins. */
export const LINK_NET = 0;
export const LINK_PIN = 4;
export const LINK_BYTES = 8;

/**
 * The copy of a net. Its edges are the least and the second least position, lane by lane. All pins outside the region
 * count as one, which is their box. The first copy in a workspace is a dummy of weight 0.
 */
export const NET_EDGES = 0;
export const NET_PINS = 16;
export const NET_PINS_END = 20;
export const NET_WEIGHT = 24;
/** While the region is copied, the number of the net. Later, a mark for finding the nets that two blocks share. */
export const NET_STAMP = 28;
export const NET_BYTES = 32;

/** A net's pins are padded to a multiple of this, with positions that lose every minimum. */
export const PIN_GROUP = 4;
export const PIN_BYTES = 8;
