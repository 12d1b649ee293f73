import type { Cells } from './cells.ts';
import type { Round } from './patterns.ts';

/** A back end yields about this often. */
export const SLICE_MS = 20;

export interface SwapCounts {
  swaps: number;
  accepted: number;
}

/** Runs rounds of swaps. It keeps the placement between calls. */
export interface Backend {
  readonly id: string;
  /** The hardware, in words. */
  readonly adapter: string;
  load(cells: Cells): void | Promise<void>;
  /** Reads the model's weights and closed cells again. A `load` must follow. */
  refresh(): void;
  /** Adds to `tally` as it goes. */
  run(rounds: readonly Round[], tally: SwapCounts): Generator<void, void, void> | AsyncGenerator<void, void, void>;
  read(): Cells | Promise<Cells>;
  /**
   * For checks: each swap's change in cost, in sites, stored at its lower cell. The placement must be loaded again
   * afterwards.
   */
  deltas(round: Round): Float32Array | Promise<Float32Array>;
  close(): void;
}
