/** A table of the delay lookup covers offsets of up to this many sites each way, row by row. */
export const REACH = 14;
export const TABLE_SIDE = 2 * REACH + 1;
