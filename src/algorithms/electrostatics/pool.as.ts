// The worker pool's part of a kernel's memory. It lies after the field's header.
import { HEADER_BYTES } from './layout.as';

export const MAX_TASKS = 1024;
export const TASKS_AT = HEADER_BYTES;
export const RESULTS_AT = TASKS_AT + 16 * MAX_TASKS;
/** The memory from this address on belongs to whoever allocated last. */
export const FIRST_FREE_BYTE = RESULTS_AT + 8 * MAX_TASKS;
