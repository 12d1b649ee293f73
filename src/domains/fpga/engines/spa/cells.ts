import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import type { RunRequest } from '../../../../core/contracts/engine.ts';
import { positionsIn } from '../../../../core/lists.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import { Random } from '../../../../core/random.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import { inRange, type SiteRange, sitesOnDevice } from '../../architecture/sites.ts';
import type { Assignment, Slots } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import { DRAW_COUNT } from './constants.as.ts';
import { type Grids, gridsOf } from './grids.ts';

export const COST_MODELS = ['star+', 'bounding-box'] as const;
type CostModel = (typeof COST_MODELS)[number];

/** For each block, its cell. */
export type Cells = Int32Array;

/** Everything that stays the same during one temperature. Each back end lays it out in its own way. */
export interface SpaModel extends Grids {
  readonly costModel: CostModel;
  readonly slots: Slots;
  readonly nets: WeightedNets;
  /** 1 for each cell that takes no part in swaps: holes, and the cells of locked blocks and of carry chains. */
  readonly closed: Uint8Array;
  /** The sites of each of the user's regions. */
  readonly regions: readonly SiteRange[];
  /** -1 for a block that may go anywhere. */
  readonly regionOfBlock: Int32Array;
  /** Samples of -ln(u), shuffled by the seed. */
  readonly thresholds: Float32Array;
}

type Request = Pick<RunRequest<unknown, { readonly costModel: CostModel }>, 'seed' | 'locked' | 'regions' | 'settings'>;

/** Closes the holes and the cells of the `held` blocks, and opens all others. */
export function closeCells({ closed, slotOfCell, cellOfSlot }: SpaModel, slots: Assignment, held?: Uint8Array): void {
  for (let cell = 0; cell < closed.length; cell++) closed[cell] = Number(slotOfCell[cell] < 0);
  for (let block = 0; block < slots.length; block++) if (held?.[block]) closed[cellOfSlot[slots[block]]] = 1;
}

export function buildModel(slots: Slots, nets: WeightedNets, assignment: Assignment, request: Request): SpaModel {
  const { costModel } = request.settings;
  const grids = gridsOf(slots);
  const closed = new Uint8Array(grids.slotOfCell.length);
  const regionOfBlock = regionIndex(assignment.length, request.regions);
  const regions = (request.regions ?? []).map(({ box }) => sitesOnDevice(slots.device, box));
  const quantiles = exponentialQuantiles(DRAW_COUNT);
  const order = new Random(request.seed).shuffle(indicesWhere(DRAW_COUNT, () => true));
  const thresholds = quantiles.map((_, index) => quantiles[order[index]]);
  const model = { ...grids, costModel, slots, nets, closed, regions, regionOfBlock, thresholds };
  closeCells(model, assignment, request.locked);
  return model;
}

/** The block on each cell, or -1. */
export function occupantsOf({ slotOfCell }: SpaModel, cells: Cells): Int32Array {
  return positionsIn(cells, slotOfCell.length);
}

/** Whether a pair is a swap to be costed: it has a block, no closed cell, and takes no block out of its region. */
export function isSwap(model: SpaModel, occupants: Int32Array, cell: number, partner: number): boolean {
  const { regions, regionOfBlock, slots, slotOfCell, closed } = model;
  const mayTake = (block: number, target: number): boolean => {
    if (block < 0 || regionOfBlock[block] < 0) return true;
    return inRange(regions[regionOfBlock[block]], slots.x[slotOfCell[target]], slots.y[slotOfCell[target]]);
  };
  if (closed[cell] || closed[partner] || Math.max(occupants[cell], occupants[partner]) < 0) return false;
  return mayTake(occupants[cell], partner) && mayTake(occupants[partner], cell);
}
