// The kernel's memory: a header of counts and addresses, which the caller fills. Delays are floats, in nanoseconds.
// The arrays have the names that they have in `TimingGraph` and `DelayLookup`.

export const NODE_COUNT = 4;
export const ARC_COUNT = 8;
export const LINK_COUNT = 12;
export const ENDPOINT_COUNT = 16;
/** A float. */
export const PER_SITE_NS = 20;

export const ASSIGNMENT = 24;
/** These two have a 16-bit integer for each slot. */
export const SLOT_X = 28;
export const SLOT_Y = 32;
export const LAUNCH = 36;
export const ENDPOINTS = 40;
export const ARC_FROM = 44;
export const ARC_TO = 48;
export const ARC_DELAY = 52;
export const LINK_OF_ARC = 56;
export const LINK_FROM = 60;
export const LINK_TO = 64;
export const TABLE_OF_LINK = 68;
export const SHIFTS = 72;
export const TABLES = 76;

// The kernel's own arrays. Those by link have a spare entry in front, which serves the arcs that have no link.
export const ARRIVAL = 80;
export const REMAINING = 84;
export const LINK_DELAYS = 88;
/** The longest path through each link. */
export const LINK_PATHS = 92;
export const LINK_LENGTHS = 96;
export const DEMANDS = 100;
/** For each arc and then each endpoint, its share in the smooth maximum. */
export const SHARES = 104;
export const HEADER_BYTES = 128;
