/** More threads than this gain little, and each holds a copy of the design. */
export const MAX_DEFAULT_THREADS = 8;
export const MAX_SEED = 2 ** 32 - 1;
/** The studio has panes for fewer. */
export const MAX_CONTENDERS = 12;
export const MAX_SEEDS = 200;
/** The fewest with which a rank test can find a difference between three contenders. */
export const USUAL_SEEDS = 5;
