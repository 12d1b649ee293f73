/** More threads than this gain little, and each holds a copy of the design. */
export const MAX_DEFAULT_THREADS = 8;
export const MAX_SEED = 2 ** 32 - 1;
/** The limit of a comparison on the command line. The studio has fewer panes than this. */
export const MAX_CONTENDERS = 12;
export const MAX_SEEDS = 200;
/** Five is the fewest seeds with which a rank test can find a difference among three contenders. */
export const DEFAULT_SEEDS = 5;
