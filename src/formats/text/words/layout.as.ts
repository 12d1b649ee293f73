// What the kernel and its caller agree on.

/** The most numbers that one call passes in the batch, in either direction. */
export const BATCH_SIZE = 1024;
/** The address of the batch. */
export const BATCH = 64;

// In a batch of words, these stand for the end of a line, without and with a backslash before it.
export const LINE_END = -1;
export const LINE_CONTINUED = -2;
