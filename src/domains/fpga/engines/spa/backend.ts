import type { Cells } from './cells.ts';
import type { Round } from './patterns.ts';

/** A back end gives way about this often. */
export const SLICE_MS = 20;

export interface Tally {
  swaps: number;
  accepted: number;
}

/** Something that runs rounds. The state stays in it between calls. */
export interface Backend {
  readonly id: string;
  /** The hardware, in words. */
  readonly adapter: string;
  load(cells: Cells): void | Promise<void>;
  /** Takes in the model's weights and closed cells anew. A `load` must follow. */
  refresh(): void;
  /** Adds to `tally` as it goes. */
  run(rounds: readonly Round[], tally: Tally): Generator<void, void, void> | AsyncGenerator<void, void, void>;
  read(): Cells | Promise<Cells>;
  /** Each swap's change in cost, in sites, at its lower cell. The state is afterwards undefined. */
  deltas(round: Round): Float32Array | Promise<Float32Array>;
  close(): void;
}
