// Checks a back end against the plain cost formulas.

import { blocksOn, netsOf } from '../../../../core/netlist.ts';
import { fixedWeight } from '../kernel/memory.ts';
import { UNIT_WEIGHT } from '../kernel/weights.as.ts';
import type { Backend } from './backend.ts';
import { type Cells, isSwap, occupantsOf, type SpaModel } from './cells.ts';
import { STAR_FACTOR } from './constants.as.ts';
import { forEachPair, type Round } from './patterns.ts';

/** The budget of a check, in pins visited. Setting up one swap counts as `PINS_PER_SWAP`. */
const CHECKED_PINS = 400_000;
const PINS_PER_SWAP = 200;

function axisCost({ costModel, nets }: SpaModel, net: number, coordinates: Int32Array): number {
  let [sum, squares, low, high] = [0, 0, coordinates[0], coordinates[0]];
  for (const at of coordinates) {
    sum += at;
    squares += at * at;
    low = Math.min(low, at);
    high = Math.max(high, at);
  }
  if (costModel === 'star+') return STAR_FACTOR * Math.sqrt(squares - (sum * sum) / coordinates.length + 1);
  return (fixedWeight(nets.weights[net]) / UNIT_WEIGHT) * (high - low);
}

/** What one swap alone does to the cost, by the plain formulas in double precision. */
export function referenceDelta(
  model: SpaModel,
  cells: Cells,
  occupants: Int32Array,
  cell: number,
  partner: number,
): { delta: number; pins: number } {
  const { nets, slots, slotOfCell } = model;
  const touched = new Set(
    [occupants[cell], occupants[partner]].flatMap((block) => (block < 0 ? [] : [...netsOf(nets, block)])),
  );
  let delta = 0;
  let pins = 0;
  for (const net of touched) {
    const before = blocksOn(nets, net).map((block) => cells[block]);
    const after = before.map((at) => (at === cell ? partner : at === partner ? cell : at));
    for (const along of [slots.costX, slots.costY]) {
      const coordinateOf = (at: number): number => along[slotOfCell[at]];
      delta += axisCost(model, net, after.map(coordinateOf)) - axisCost(model, net, before.map(coordinateOf));
    }
    pins += before.length;
  }
  return { delta, pins };
}

interface Agreement {
  readonly swaps: number;
  /** The largest difference, relative to the size of the delta or to one site, whichever is larger. */
  readonly error: number;
}

/** Compares a back end's deltas for one round with the reference. A large design is sampled evenly. */
export async function checkDeltas(model: SpaModel, backend: Backend, cells: Cells, round: Round): Promise<Agreement> {
  await backend.load(cells);
  const deltas = await backend.deltas(round);
  const occupants = occupantsOf(model, cells);
  const agreement = { swaps: 0, error: 0 };
  let pins = 0;
  forEachPair(model.grids, round, (cell, partner) => {
    if (pins > (CHECKED_PINS * (cell + 1)) / occupants.length || !isSwap(model, occupants, cell, partner)) return;
    const reference = referenceDelta(model, cells, occupants, cell, partner);
    pins += reference.pins + PINS_PER_SWAP;
    agreement.swaps++;
    const error = Math.abs(deltas[cell] - reference.delta) / Math.max(1, Math.abs(reference.delta));
    agreement.error = Math.max(agreement.error, error);
  });
  return agreement;
}
