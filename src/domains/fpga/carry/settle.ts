// Settles the blocks that a revision of the netlist added or rewired, and moves few others.
//
// On a full array, a new block first gets a vacant site far from its nets. It can only come nearer if a line of other
// blocks each gives way a little. This anneals the wirelength plus a price for each block that is away from its home,
// which is the site that it had. The price rises without bound as their number nears a budget. Moves are offered only to
// the changed blocks, their pads and those that are away, so the work is in proportion to the revision.

import { geometric } from '../../../algorithms/search/cooling.ts';
import { blockFlags } from '../../../core/block-set.ts';
import { indicesWhere, neighboursOf } from '../../../core/netlist.ts';
import { Random } from '../../../core/random.ts';
import { isPad } from '../model.ts';
import type { Assignment } from '../place/slots.ts';
import { type Field, Swapper } from '../place/swapper.ts';
import { type WeightedNets, wiresOf } from '../place/weighted-nets.ts';

/** The share of all blocks that may be new or away, and how many may be away for each that has changed. */
const MAX_SHARE = 0.09;
const MAX_PER_CHANGE = 4;
const ROUNDS = 100;
const MOVES_PER_BLOCK = 40;
/** Temperatures and the price of the first block to leave are in multiples of the wire per block. */
const TEMPERATURES = [0.3, 0.02] as const;
const PRICE = 0.02;
const RANGES = [1, 2, 3, 5, 12];

class HomeSwapper extends Swapper {
  price = 0;
  private away = 0;

  /** `homes` has a slot of the site that each block pays to leave, or -1. */
  constructor(
    field: Field,
    nets: WeightedNets,
    assignment: Assignment,
    private readonly homes: Assignment,
    private readonly budget: number,
  ) {
    super(field, nets, assignment, new Random(1));
  }

  isAway(block: number, slot: number): boolean {
    const home = this.homes[block] ?? -1;
    return home >= 0 && (this.slots.x[slot] !== this.slots.x[home] || this.slots.y[slot] !== this.slots.y[home]);
  }

  protected override trial(source: number, target: number): number {
    const leaving = this.leaving(source, target);
    const room = this.budget - this.away - Math.max(leaving, 0);
    return super.trial(source, target) + (room < 0 ? Infinity : (leaving * this.price * this.budget) / (room + 1));
  }

  protected override commit(source: number, target: number): void {
    this.away += this.leaving(source, target);
    super.commit(source, target);
  }

  /** How many more blocks are away after a swap. */
  private leaving(source: number, target: number): number {
    const change = (from: number, to: number): number =>
      Number(this.isAway(this.occupants[from], to)) - Number(this.isAway(this.occupants[from], from));
    return change(source, target) + change(target, source);
  }
}

/** Works on `assignment` in place. `homes` is the same with -1 for each block that is not where it was. */
export function settle(field: Field, assignment: Assignment, homes: Assignment, changed: Int32Array): void {
  const count = assignment.length;
  const homeless = homes.filter((home) => home < 0).length;
  const budget = Math.max(Math.min(Math.floor(MAX_SHARE * count) - homeless, MAX_PER_CHANGE * changed.length), 0);
  const swapper = new HomeSwapper(field, wiresOf(field.problem), assignment, homes, budget);
  const wirePerBlock = swapper.boxes.cost / count;
  const { netlist, kindOfBlock } = field.problem.circuit;
  // A pad lies where its one net pulls it, so it is disturbed as much as the changed block on that net.
  const pads = [...changed]
    .flatMap((block) => neighboursOf(netlist, block))
    .filter((block) => isPad(kindOfBlock[block]));
  const isChanged = blockFlags(count, changed, Int32Array.from(pads));
  const isActive = (block: number): boolean =>
    !field.locked[block] && (isChanged[block] === 1 || homes[block] < 0 || swapper.isAway(block, assignment[block]));
  swapper.price = PRICE * wirePerBlock;
  for (let round = 1; round <= ROUNDS; round++) {
    const temperature = round < ROUNDS ? wirePerBlock * geometric(...TEMPERATURES, round / ROUNDS) : 0;
    const active = indicesWhere(count, isActive);
    for (let move = 0; move < MOVES_PER_BLOCK; move++)
      for (const block of active) swapper.tryMove(block, temperature, RANGES[move % RANGES.length]);
  }
}
