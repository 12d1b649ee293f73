import { acceptsUphill } from '../../../../algorithms/search/cooling.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import type { Random } from '../../../../core/random.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import { inRange, type SiteRange, sitesIn } from '../../architecture/sites.ts';
import type { Chain, FpgaProblem } from '../../model.ts';
import { chainCells, chainIndex } from '../../place/chains.ts';
import type { Assignment, Slots } from '../slots.ts';
import type { Beginning } from '../start.ts';
import type { WeightedNets } from '../weighted-nets.ts';
import { Boxes } from './boxes.ts';

/** Draws of a target before a block counts as having nowhere to go. */
const MAX_DRAWS = 16;

/** Makes VPR's move: a random block to a random site of its type within the range limit, swapping if that is taken. A carry chain moves as one. */
export class Swapper {
  readonly boxes: Boxes;
  readonly movable: Int32Array;
  private readonly slots: Slots;
  private readonly problem: FpgaProblem;
  private readonly chains: readonly Chain[];
  private readonly chainOfBlock: Int32Array;
  private occupants: Int32Array;
  private readonly nearestCells: Int32Array[];
  private readonly locked?: Uint8Array;
  private readonly ranges: SiteRange[];
  private readonly regionOfBlock: Int32Array;
  private readonly x: Int32Array;
  private readonly y: Int32Array;

  /** Works on `assignment` in place. */
  constructor(
    { problem, slots, restrictions: { locked, regions = [] } }: Pick<Beginning, 'problem' | 'slots' | 'restrictions'>,
    nets: WeightedNets,
    private readonly assignment: Assignment,
    private readonly random: Random,
  ) {
    this.slots = slots;
    this.problem = problem;
    this.chains = problem.chains;
    this.chainOfBlock = chainIndex(problem);
    this.locked = locked;
    this.ranges = regions.map(({ box }) => sitesIn(box));
    this.regionOfBlock = regionIndex(assignment.length, regions);
    this.movable = indicesWhere(assignment.length, (block) => !locked?.[block]);
    this.occupants = slots.occupants(assignment);
    this.nearestCells = slots.device.siteTypes.map((_, type) => slots.nearestCells(type));
    this.x = new Int32Array(assignment.length);
    this.y = new Int32Array(assignment.length);
    assignment.forEach((slot, block) => {
      this.locate(block, slot);
    });
    this.boxes = new Boxes(nets, this.x, this.y);
  }

  /** For after the assignment or the weights were changed from outside. */
  reload(): void {
    this.occupants = this.slots.occupants(this.assignment);
    for (let block = 0; block < this.assignment.length; block++) this.locate(block, this.assignment[block]);
    this.boxes.recompute();
  }

  /** Whether the move was accepted. */
  trySwap(temperature: number, rangeLimit: number): boolean {
    const block = this.movable[this.random.below(this.movable.length)];
    if (this.chainOfBlock[block] >= 0)
      return this.tryChain(this.chains[this.chainOfBlock[block]], temperature, rangeLimit);
    const source = this.assignment[block];
    const target = this.findTarget(source, Math.floor(rangeLimit));
    if (target < 0) return false;
    const accepted = this.accepts(this.trial(source, target), temperature);
    if (accepted) this.commit(source, target);
    else this.takeBack(source, target);
    return accepted;
  }

  /** For engines whose kernels hold the chains still: offers each free chain some moves. */
  moveChains(moves: number, temperature: number, rangeLimit: number): void {
    this.reload();
    for (const chain of this.chains.filter(({ blocks }) => !this.locked?.[blocks[0]])) {
      for (let move = 0; move < moves; move++) this.tryChain(chain, temperature, rangeLimit);
    }
  }

  /** What a move would cost. It is not made. */
  probe(rangeLimit: number): number {
    const source = this.assignment[this.movable[this.random.below(this.movable.length)]];
    const target = this.findTarget(source, rangeLimit);
    if (target < 0) return 0;
    const delta = this.trial(source, target);
    this.takeBack(source, target);
    return delta;
  }

  private accepts(delta: number, temperature: number): boolean {
    return delta <= 0 || acceptsUphill(delta, temperature, this.random.fraction());
  }

  /** Swaps each block of the chain to its new site, and all of them back if the whole is not accepted. */
  private tryChain(chain: Chain, temperature: number, rangeLimit: number): boolean {
    const { slots, assignment, occupants, boxes } = this;
    const home = assignment[chain.blocks[0]];
    const head = slots.firstOfCell[this.cellNear(home, Math.floor(rangeLimit))];
    const targets = chainCells(this.problem, chain, slots.x[head], slots.y[head])?.map(
      (cell) => slots.firstOfCell[cell],
    );
    const yields = (block: number): boolean => block < 0 || chain.blocks.includes(block) || !this.isHeld(block);
    if (head === home || !targets?.every((slot) => yields(occupants[slot]))) return false;
    const before = boxes.cost;
    const swaps = targets.map((target, member) => {
      const source = assignment[chain.blocks[member]];
      this.swap(source, target);
      return [source, target];
    });
    const allowed = swaps.flat().every((slot) => this.isInRegion(occupants[slot], slot));
    if (allowed && this.accepts(boxes.cost - before, temperature)) return true;
    for (const [source, target] of swaps.reverse()) this.swap(target, source);
    return false;
  }

  /** The first slot must hold a block. */
  private swap(source: number, target: number): void {
    if (source === target) return;
    this.trial(source, target);
    this.commit(source, target);
  }

  private commit(source: number, target: number): void {
    const { occupants, assignment } = this;
    const block = occupants[source];
    const other = occupants[target];
    this.boxes.commit();
    occupants[source] = other;
    occupants[target] = block;
    assignment[block] = target;
    if (other >= 0) assignment[other] = source;
  }

  private trial(source: number, target: number): number {
    const { occupants, slots } = this;
    this.locate(occupants[source], target);
    this.locate(occupants[target], source);
    return this.boxes.trial(occupants[source], occupants[target], slots.costX[source], slots.costY[source]);
  }

  private takeBack(source: number, target: number): void {
    this.locate(this.occupants[source], source);
    this.locate(this.occupants[target], target);
  }

  private isHeld(block: number): boolean {
    return this.locked?.[block] === 1 || this.chainOfBlock[block] >= 0;
  }

  private isInRegion(block: number, slot: number): boolean {
    const region = block < 0 ? -1 : this.regionOfBlock[block];
    return region < 0 || inRange(this.ranges[region], this.slots.x[slot], this.slots.y[slot]);
  }

  /** Whether what is in one slot may go to another by itself. */
  private mayGo(from: number, to: number): boolean {
    const block = this.occupants[from];
    return block < 0 || (!this.isHeld(block) && this.isInRegion(block, to));
  }

  /** A random site of a slot's type, near a cell within range of it. */
  private cellNear(source: number, rangeLimit: number): number {
    const { slots, random } = this;
    const { width, height, siteTypes } = slots.device;
    // A tall block could not reach the next site otherwise.
    const range = Math.max(rangeLimit, siteTypes[slots.type[source]].height);
    const left = Math.max(slots.x[source] - range, 0);
    const bottom = Math.max(slots.y[source] - range, 0);
    const columns = Math.min(slots.x[source] + range, width - 1) - left + 1;
    const rows = Math.min(slots.y[source] + range, height - 1) - bottom + 1;
    return this.nearestCells[slots.type[source]][(bottom + random.below(rows)) * width + left + random.below(columns)];
  }

  private findTarget(source: number, range: number): number {
    const { slots, random } = this;
    const home = slots.y[source] * slots.device.width + slots.x[source];
    for (let draw = 0; draw < MAX_DRAWS; draw++) {
      const cell = this.cellNear(source, range);
      const target = slots.firstOfCell[cell] + random.below(slots.firstOfCell[cell + 1] - slots.firstOfCell[cell]);
      if (cell !== home && this.mayGo(source, target) && this.mayGo(target, source)) return target;
    }
    return -1;
  }

  private locate(block: number, slot: number): void {
    if (block < 0) return;
    this.x[block] = this.slots.costX[slot];
    this.y[block] = this.slots.costY[slot];
  }
}
