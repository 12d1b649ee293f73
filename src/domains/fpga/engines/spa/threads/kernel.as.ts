// One round of `spa` in two phases, each of which any number of threads may share. The first writes only net values,
// and the second only the occupants of its own pairs, so the result does not depend on who does what.
import { DRAW_COUNT } from '../constants.as';
import { swapDelta } from './deltas.as';
import * as at from './layout.as';
import { boxValues, starValues } from './net-values.as';

const NO_SWAP = 0;
const REJECTED = 1;
const ACCEPTED = REJECTED + 1;

/** Globals belong to one thread's instance. */
let accepted: i32 = 0;
/** WebAssembly cannot prefetch, so the kernel reads ahead instead, and exports the sum to keep the reads. */
export let fetched: i32 = 0;

/**
 * Before its first net task of a round, a thread lists where the blocks are. Each has a list of its own, because
 * scattered writes to a common one would pass its cache lines to and fro and undo the gain from a second core.
 */
export function listPositions(positions: usize): void {
  let cell = load<usize>(at.CELLS);
  const end = load<usize>(at.OCCUPANTS) + load<usize>(at.CELL_COUNT) * at.OCCUPANT_BYTES;
  for (let occupant = load<usize>(at.OCCUPANTS); occupant < end; occupant += at.OCCUPANT_BYTES, cell += at.CELL_BYTES) {
    store<u64>(positions + load<usize>(occupant, at.OCCUPANT_POSITION), load<u64>(cell, at.CELL_POSITION));
  }
}

export function netValues(positions: usize, firstNet: usize, firstValue: usize, endValue: usize): void {
  if (load<bool>(at.STAR)) starValues(positions, firstNet, firstValue, endValue);
  else boxValues(positions, firstNet, firstValue, endValue);
}

/** Reads the net values once in order, which fetches them from other cores far faster than the swaps' random reads would. */
export function fetchValues(): void {
  let sum = 0;
  const end = load<usize>(at.VALUES_END);
  for (let line = load<usize>(at.VALUES); line < end; line += 64) sum += load<i32>(line);
  fetched += sum;
}

function mayTake(block: usize, cell: usize): bool {
  const bounds = load<usize>(block, at.BLOCK_BOUNDS);
  if (bounds === 0) return true;
  const site = v128.load32_zero(cell, at.CELL_SITE);
  return !v128.any_true(i16x8.lt_s(v128.shuffle<i32>(site, i16x8.neg(site), 0, 4, 1, 5), v128.load64_zero(bounds)));
}

/**
 * Reads all blocks of a row in one loop without dependencies, so that their cache misses overlap. It also writes the
 * occupants back, which takes their cache lines from the other cores. That is safe because no other task has this row.
 */
function fetchBlocks(firstCell: i32, count: i32): void {
  const first = load<usize>(at.OCCUPANTS) + firstCell * at.OCCUPANT_BYTES;
  const end = first + count * at.OCCUPANT_BYTES;
  let sum = 0;
  for (let occupant = first; occupant < end; occupant += at.OCCUPANT_BYTES) {
    const block = load<usize>(occupant, at.OCCUPANT_BLOCK);
    sum += load<i32>(block) + load<i32>(block, at.BLOCK_PAIRS + at.PAIR_BYTES);
    store<usize>(occupant, block, at.OCCUPANT_BLOCK);
  }
  fetched += sum;
}

/** As `drawIndex` in ../patterns.ts. */
function threshold(cell: u32): f32 {
  const mixed =
    (cell % DRAW_COUNT) * load<u32>(at.KEYS) + (cell / DRAW_COUNT) * load<u32>(at.KEYS + 4) + load<u32>(at.KEYS + 8);
  return load<f32>(4 * (mixed % DRAW_COUNT), at.THRESHOLDS) * load<f32>(at.TEMPERATURE);
}

function tryPair(star: bool, cell: i32, partner: i32): i32 {
  const source = load<usize>(at.CELLS) + cell * at.CELL_BYTES;
  const target = load<usize>(at.CELLS) + partner * at.CELL_BYTES;
  const occupant = load<usize>(at.OCCUPANTS) + cell * at.OCCUPANT_BYTES;
  const otherOccupant = load<usize>(at.OCCUPANTS) + partner * at.OCCUPANT_BYTES;
  const block = load<usize>(occupant, at.OCCUPANT_BLOCK);
  const other = load<usize>(otherOccupant, at.OCCUPANT_BLOCK);
  if (block === other || block === 0 || other === 0) return NO_SWAP;
  const bounded = load<usize>(block, at.BLOCK_BOUNDS) | load<usize>(other, at.BLOCK_BOUNDS);
  if (bounded && !(mayTake(block, target) && mayTake(other, source))) return NO_SWAP;
  const lower = min(cell, partner);
  if (load<usize>(at.DELTAS))
    store<f32>(load<usize>(at.DELTAS) + 4 * lower, swapDelta(star, true, block, other, source, target));
  const delta =
    load<u64>(block, at.BLOCK_SIGNATURE) & load<u64>(other, at.BLOCK_SIGNATURE)
      ? inline.always(swapDelta(star, true, block, other, source, target))
      : inline.always(swapDelta(star, false, block, other, source, target));
  // This has no branch, since the schedule keeps the acceptance near the rate that is hardest to predict.
  const accept = i32(delta <= inline.always(threshold(lower)));
  const change = (load<u64>(occupant) ^ load<u64>(otherOccupant)) & u64(-i64(accept));
  store<u64>(occupant, load<u64>(occupant) ^ change);
  store<u64>(otherOccupant, load<u64>(otherOccupant) ^ change);
  return REJECTED + accept;
}

/** Tries the pairs between two rows, or within one. Returns how many were swaps. */
function tryRow(star: bool, grid: usize, row: i32, partnerRow: i32): i32 {
  const columns = load<i32>(grid, at.GRID_COLUMNS);
  const magnitude = load<i32>(grid, at.GRID_MAGNITUDE_X);
  const turn = load<i32>(grid, at.GRID_TURN);
  const first = load<i32>(grid, at.GRID_FIRST_CELL) + row * columns - turn;
  const partnerFirst = first + (partnerRow - row) * columns;
  fetchBlocks(first + turn, columns);
  if (partnerRow !== row) fetchBlocks(partnerFirst + turn, columns);
  let swaps = 0;
  let phase = load<i32>(grid, at.GRID_SHIFT_X);
  for (let column = 0; column < columns; column++) {
    const target = phase < magnitude ? column + magnitude : column - magnitude;
    phase = phase + 1 === 2 * magnitude ? 0 : phase + 1;
    if (u32(target) >= u32(columns) || (row === partnerRow && target <= column)) continue;
    const cell = first + (column < turn ? column + columns : column);
    const outcome = inline.always(tryPair(star, cell, partnerFirst + (target < turn ? target + columns : target)));
    swaps += i32(outcome !== NO_SWAP);
    accepted += i32(outcome === ACCEPTED);
  }
  return swaps;
}

/** Tries the pairs whose lower row is from `firstRow` up to `endRow`. Returns how many were swaps. */
export function trySwaps(grid: usize, firstRow: i32, endRow: i32): i32 {
  const magnitude = load<i32>(grid, at.GRID_MAGNITUDE_Y);
  const end = min(endRow, load<i32>(grid, at.GRID_ROWS) - magnitude);
  let swaps = 0;
  accepted = 0;
  for (let row = firstRow; row < end; row++) {
    if (magnitude > 0 && (row + load<i32>(grid, at.GRID_SHIFT_Y)) % (2 * magnitude) >= magnitude) continue;
    if (load<bool>(at.STAR)) swaps += inline.always(tryRow(true, grid, row, row + magnitude));
    else swaps += inline.always(tryRow(false, grid, row, row + magnitude));
  }
  return swaps;
}

/** How many swaps were accepted in this thread's last call of `trySwaps`. */
export function acceptedSwaps(): i32 {
  return accepted;
}
