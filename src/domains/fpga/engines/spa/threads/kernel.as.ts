// One round of `spa` in two phases, each of which any number of threads may share. The first writes only net values,
// and the second only the occupants of its own pairs, so the result does not depend on who does what.
import { DRAW_COUNT } from '../constants.as';
import { swapDelta } from './deltas.as';
import {
  BLOCK_BOUNDS,
  BLOCK_PAIRS,
  BLOCK_SIGNATURE,
  CELL_BYTES,
  CELL_COUNT,
  CELL_POSITION,
  CELL_SITE,
  CELLS,
  DELTAS,
  GRID_COLUMNS,
  GRID_FIRST_CELL,
  GRID_MAGNITUDE_X,
  GRID_MAGNITUDE_Y,
  GRID_ROWS,
  GRID_SHIFT_X,
  GRID_SHIFT_Y,
  GRID_TURN,
  KEYS,
  OCCUPANT_BLOCK,
  OCCUPANT_BYTES,
  OCCUPANT_POSITION,
  OCCUPANTS,
  PAIR_BYTES,
  STAR,
  TEMPERATURE,
  THRESHOLDS,
  VALUES,
  VALUES_END,
} from './layout.as';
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
  let cell = load<usize>(CELLS);
  const end = load<usize>(OCCUPANTS) + load<usize>(CELL_COUNT) * OCCUPANT_BYTES;
  for (let occupant = load<usize>(OCCUPANTS); occupant < end; occupant += OCCUPANT_BYTES, cell += CELL_BYTES) {
    store<u64>(positions + load<usize>(occupant, OCCUPANT_POSITION), load<u64>(cell, CELL_POSITION));
  }
}

export function netValues(positions: usize, firstNet: usize, firstValue: usize, endValue: usize): void {
  if (load<bool>(STAR)) starValues(positions, firstNet, firstValue, endValue);
  else boxValues(positions, firstNet, firstValue, endValue);
}

/** Reads the net values once in order, which fetches them from other cores far faster than the swaps' random reads would. */
export function fetchValues(): void {
  let sum = 0;
  const end = load<usize>(VALUES_END);
  for (let line = load<usize>(VALUES); line < end; line += 64) sum += load<i32>(line);
  fetched += sum;
}

function mayTake(block: usize, cell: usize): bool {
  const bounds = load<usize>(block, BLOCK_BOUNDS);
  if (bounds === 0) return true;
  const site = v128.load32_zero(cell, CELL_SITE);
  return !v128.any_true(i16x8.lt_s(v128.shuffle<i32>(site, i16x8.neg(site), 0, 4, 1, 5), v128.load64_zero(bounds)));
}

/**
 * Reads the blocks of a row with nothing to wait for in between, so that their cache misses overlap. Writing the
 * occupants back takes their cache lines from the other cores in the same way. No other task has this row.
 */
function fetchBlocks(firstCell: i32, count: i32): void {
  const first = load<usize>(OCCUPANTS) + firstCell * OCCUPANT_BYTES;
  const end = first + count * OCCUPANT_BYTES;
  let sum = 0;
  for (let occupant = first; occupant < end; occupant += OCCUPANT_BYTES) {
    const block = load<usize>(occupant, OCCUPANT_BLOCK);
    sum += load<i32>(block) + load<i32>(block, BLOCK_PAIRS + PAIR_BYTES);
    store<usize>(occupant, block, OCCUPANT_BLOCK);
  }
  fetched += sum;
}

/** As `drawIndex` in ../patterns.ts. */
function threshold(cell: u32): f32 {
  const mixed = (cell % DRAW_COUNT) * load<u32>(KEYS) + (cell / DRAW_COUNT) * load<u32>(KEYS + 4) + load<u32>(KEYS + 8);
  return load<f32>(4 * (mixed % DRAW_COUNT), THRESHOLDS) * load<f32>(TEMPERATURE);
}

function tryPair(star: bool, cell: i32, partner: i32): i32 {
  const source = load<usize>(CELLS) + cell * CELL_BYTES;
  const target = load<usize>(CELLS) + partner * CELL_BYTES;
  const occupant = load<usize>(OCCUPANTS) + cell * OCCUPANT_BYTES;
  const otherOccupant = load<usize>(OCCUPANTS) + partner * OCCUPANT_BYTES;
  const block = load<usize>(occupant, OCCUPANT_BLOCK);
  const other = load<usize>(otherOccupant, OCCUPANT_BLOCK);
  if (block === other || block === 0 || other === 0) return NO_SWAP;
  const bounded = load<usize>(block, BLOCK_BOUNDS) | load<usize>(other, BLOCK_BOUNDS);
  if (bounded && !(mayTake(block, target) && mayTake(other, source))) return NO_SWAP;
  const lower = min(cell, partner);
  if (load<usize>(DELTAS))
    store<f32>(load<usize>(DELTAS) + 4 * lower, swapDelta(star, true, block, other, source, target));
  const delta =
    load<u64>(block, BLOCK_SIGNATURE) & load<u64>(other, BLOCK_SIGNATURE)
      ? inline.always(swapDelta(star, true, block, other, source, target))
      : inline.always(swapDelta(star, false, block, other, source, target));
  // Without a branch, since acceptance is steered to where it is least predictable.
  const accept = i32(delta <= inline.always(threshold(lower)));
  const change = (load<u64>(occupant) ^ load<u64>(otherOccupant)) & u64(-i64(accept));
  store<u64>(occupant, load<u64>(occupant) ^ change);
  store<u64>(otherOccupant, load<u64>(otherOccupant) ^ change);
  return REJECTED + accept;
}

/** Tries the pairs between two rows, or within one. Returns how many were swaps. */
function tryRow(star: bool, grid: usize, row: i32, partnerRow: i32): i32 {
  const columns = load<i32>(grid, GRID_COLUMNS);
  const magnitude = load<i32>(grid, GRID_MAGNITUDE_X);
  const turn = load<i32>(grid, GRID_TURN);
  const first = load<i32>(grid, GRID_FIRST_CELL) + row * columns - turn;
  const partnerFirst = first + (partnerRow - row) * columns;
  fetchBlocks(first + turn, columns);
  if (partnerRow !== row) fetchBlocks(partnerFirst + turn, columns);
  let swaps = 0;
  let phase = load<i32>(grid, GRID_SHIFT_X);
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
  const magnitude = load<i32>(grid, GRID_MAGNITUDE_Y);
  const end = min(endRow, load<i32>(grid, GRID_ROWS) - magnitude);
  let swaps = 0;
  accepted = 0;
  for (let row = firstRow; row < end; row++) {
    if (magnitude > 0 && (row + load<i32>(grid, GRID_SHIFT_Y)) % (2 * magnitude) >= magnitude) continue;
    if (load<bool>(STAR)) swaps += inline.always(tryRow(true, grid, row, row + magnitude));
    else swaps += inline.always(tryRow(false, grid, row, row + magnitude));
  }
  return swaps;
}

/** Of the swaps in this thread's last call of `trySwaps`. */
export function acceptedSwaps(): i32 {
  return accepted;
}
