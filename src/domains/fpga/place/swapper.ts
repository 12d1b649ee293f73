import { acceptsUphill } from '../../../algorithms/search/cooling.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import type { Chain } from '../model.ts';
import { Boxes } from './boxes.ts';
import { chainCells, lockedOrChained } from './chains.ts';
import type { InitialPlacement } from './initial.ts';
import type { Assignment, Slots } from './slots.ts';
import type { WeightedNets } from './weighted-nets.ts';

/** The sites, and what holds the blocks on them. */
export type Field = Pick<InitialPlacement, 'problem' | 'slots' | 'locked' | 'inRegion'>;

/** A block counts as having nowhere to go after this many draws of a target have failed. */
const MAX_DRAWS = 16;
/** A chain cannot displace another, so in a crowd of chains some moves must reach beyond it. */
const LEAP = { every: 4, factor: 8 };

/**
 * Makes VPR's move: a random block goes to a random site of its type within the range limit, and swaps with any block
 * that is there. A carry chain moves as a whole.
 */
export class Swapper {
  readonly boxes: Boxes;
  private readonly movable: Int32Array;
  protected readonly slots: Slots;
  private readonly chainOfBlock: (Chain | undefined)[];
  private readonly held: Uint8Array;
  private readonly nearestCells: Int32Array[];
  private readonly x: Int32Array;
  private readonly y: Int32Array;
  protected occupants: Int32Array;

  /** Works on `assignment` in place. */
  constructor(
    private readonly initial: Field,
    nets: WeightedNets,
    private readonly assignment: Assignment,
    private readonly random: Random,
  ) {
    const { problem, slots, locked } = initial;
    this.slots = slots;
    this.chainOfBlock = Array.from(assignment, () => undefined);
    for (const chain of problem.chains) for (const block of chain.blocks) this.chainOfBlock[block] = chain;
    this.held = lockedOrChained(problem, locked);
    this.movable = indicesWhere(assignment.length, (block) => !locked[block]);
    this.occupants = slots.occupants(assignment);
    this.nearestCells = slots.device.siteTypes.map((_, type) => slots.nearestCells(type));
    this.x = assignment.map((slot) => slots.costX[slot]);
    this.y = assignment.map((slot) => slots.costY[slot]);
    this.boxes = new Boxes(nets, this.x, this.y);
  }

  /** Call this after the assignment or the weights were changed from outside. */
  reload(): void {
    this.occupants = this.slots.occupants(this.assignment);
    for (let block = 0; block < this.assignment.length; block++) this.locate(block, this.assignment[block]);
    this.boxes.recompute();
  }

  /** Tries one move, and returns whether it was accepted. */
  trySwap(temperature: number, rangeLimit: number): boolean {
    return this.tryMove(this.movable[this.random.below(this.movable.length)], temperature, rangeLimit);
  }

  /** The same for a given block, which must not be locked. */
  tryMove(block: number, temperature: number, rangeLimit: number): boolean {
    const chain = this.chainOfBlock[block];
    if (chain) return this.tryChain(chain, temperature, rangeLimit);
    const source = this.assignment[block];
    const target = this.findTarget(source, Math.floor(rangeLimit));
    if (target < 0) return false;
    const accepted = this.accepts(this.trial(source, target), temperature);
    if (accepted) this.commit(source, target);
    else this.takeBack(source, target);
    return accepted;
  }

  /** Offers each unlocked chain some moves. It serves the engines whose kernels cannot move chains. */
  moveChains(moves: number, temperature: number, rangeLimit: number): void {
    this.reload();
    const { problem, locked } = this.initial;
    for (const chain of problem.chains.filter(({ blocks }) => !locked[blocks[0]]))
      for (let move = 0; move < moves; move++)
        this.tryChain(chain, temperature, rangeLimit * (move % LEAP.every === LEAP.every - 1 ? LEAP.factor : 1));
  }

  /** Returns what a random move would cost, without making it. */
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
    const current = assignment[chain.blocks[0]];
    const head = slots.firstOfCell[this.cellNear(current, Math.floor(rangeLimit))];
    const cells = chainCells(this.initial.problem, chain, [slots.x[head], slots.y[head]]);
    const targets = cells?.map((cell) => slots.firstOfCell[cell]);
    const canDisplace = (block: number): boolean => block < 0 || chain.blocks.includes(block) || !this.held[block];
    if (head === current || !targets?.every((slot) => canDisplace(occupants[slot]))) return false;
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

  protected commit(source: number, target: number): void {
    const { occupants, assignment } = this;
    const block = occupants[source];
    const other = occupants[target];
    this.boxes.commit();
    occupants[source] = other;
    occupants[target] = block;
    assignment[block] = target;
    if (other >= 0) assignment[other] = source;
  }

  protected trial(source: number, target: number): number {
    const { occupants, slots } = this;
    this.locate(occupants[source], target);
    this.locate(occupants[target], source);
    return this.boxes.trial(occupants[source], occupants[target], slots.costX[source], slots.costY[source]);
  }

  private takeBack(source: number, target: number): void {
    this.locate(this.occupants[source], source);
    this.locate(this.occupants[target], target);
  }

  private isInRegion(block: number, slot: number): boolean {
    return block < 0 || this.initial.inRegion(block, this.slots.x[slot], this.slots.y[slot]);
  }

  /** Whether the block in one slot, if there is any, may move to another slot by itself. */
  private mayGo(from: number, to: number): boolean {
    const block = this.occupants[from];
    return block < 0 || (!this.held[block] && this.isInRegion(block, to));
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
    const current = slots.y[source] * slots.device.width + slots.x[source];
    for (let draw = 0; draw < MAX_DRAWS; draw++) {
      const cell = this.cellNear(source, range);
      const target = slots.firstOfCell[cell] + random.below(slots.firstOfCell[cell + 1] - slots.firstOfCell[cell]);
      if (cell !== current && this.mayGo(source, target) && this.mayGo(target, source)) return target;
    }
    return -1;
  }

  private locate(block: number, slot: number): void {
    if (block < 0) return;
    this.x[block] = this.slots.costX[slot];
    this.y[block] = this.slots.costY[slot];
  }
}
