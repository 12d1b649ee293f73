// Moves blocks by hand. A moved block displaces the one on its new site, which goes to a site that was left empty.

import { range } from 'd3-array';
import { withoutBlocks } from '../../core/block-set.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Canvas, Editing, Layout, NextPlace, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { Point as Corner } from '../../core/geometry.ts';
import { placementOf, plainCanvas, plainLayout } from '../../core/layout.ts';
import { entryOf } from '../../core/lists.ts';
import { countOf } from '../../core/text.ts';
import { MAX_CAPACITY, NO_SITE, type Point, pointOf, siteTypeAt } from './architecture/device.ts';
import { nearestCell } from './architecture/sites.ts';
import { rerouted } from './engines/reroute.ts';
import { type Chain, type FpgaProblem, fixedBlocks, type Placement, UNPLACED } from './model.ts';
import { type Admits, chainCells, nearestChainCells } from './place/chains.ts';
import { heldBlocks, siteTest } from './place/open-sites.ts';
import { siteAreas } from './scene/device.ts';

/** Each block that misses a site starts a search of the device, so their number is limited. */
const MAX_MISSES = 4000;

const SLOT_NAMES = range(MAX_CAPACITY).map((slot) => (slot === 0 ? '' : String(slot)));

/** A block's choice is its number within its site, and is empty for the first. */
function layout({ device, typeOfBlock }: FpgaProblem, { x, y, subblock }: Placement): Layout {
  const boxes = new Float64Array(4 * x.length);
  const choices = new Array<string>(x.length);
  for (let block = 0; block < x.length; block++) {
    const { width, height } = device.siteTypes[typeOfBlock[block]];
    boxes[4 * block] = x[block] === UNPLACED ? Number.NaN : x[block];
    boxes[4 * block + 1] = y[block];
    boxes[4 * block + 2] = width;
    boxes[4 * block + 3] = height;
    choices[block] = SLOT_NAMES[subblock[block]] ?? String(subblock[block]);
  }
  return { ...plainLayout(boxes), choices };
}

function copyOf(placement: Placement): Placement {
  return { ...placement, x: placement.x.slice(), y: placement.y.slice(), subblock: placement.subblock.slice() };
}

/** The cell of a block's site, or -1 if it is on none. */
function cellOf({ device }: FpgaProblem, { x, y }: Placement, block: number): number {
  return siteTypeAt(device, x[block], y[block]) === NO_SITE ? -1 : y[block] * device.width + x[block];
}

/** For each cell, how many of the marked blocks are on it. */
function countOnCells(problem: FpgaProblem, placement: Placement, marks: Uint8Array): Uint16Array {
  const counts = new Uint16Array(problem.device.typeOfCell.length);
  for (let block = marks.indexOf(1); block >= 0; block = marks.indexOf(1, block + 1)) {
    const cell = cellOf(problem, placement, block);
    if (cell >= 0) counts[cell]++;
  }
  return counts;
}

/** The blocks on some cells, in rising order. */
function blocksOnCells({ device }: FpgaProblem, { x, y }: Placement, cells: Iterable<number>): number[] {
  const isWanted = new Uint8Array(device.typeOfCell.length);
  for (const cell of cells) if (cell >= 0) isWanted[cell] = 1;
  const blocks: number[] = [];
  for (let block = 0; block < x.length; block++)
    if (
      x[block] >= 0 &&
      x[block] < device.width &&
      y[block] >= 0 &&
      y[block] < device.height &&
      isWanted[y[block] * device.width + x[block]]
    )
      blocks.push(block);
  return blocks;
}

/** One move by hand, on a copy of the placement. */
class Mover {
  private readonly result: Placement;
  /** For each cell, how many slots are taken by held blocks and by blocks that were already moved. */
  private readonly claimed: Uint16Array;
  private readonly held: Uint8Array;
  private readonly allows: Admits;
  private readonly moved = new Set<number>();
  /** For each cell that blocks were moved to, the cells that they came from. */
  private readonly arrivals = new Map<number, number[]>();
  /** Cells whose subblock numbers may have a gap. */
  private readonly changed = new Set<number>();

  constructor(
    private readonly problem: FpgaProblem,
    private readonly before: Placement,
    private readonly restrictions: Restrictions,
  ) {
    this.result = copyOf(before);
    this.allows = siteTest(problem, restrictions);
    this.held = heldBlocks(problem, restrictions.locked);
    this.claimed = countOnCells(problem, before, this.held);
  }

  move(all: readonly Target[]): Placement {
    const { width } = this.problem.device;
    const targets = this.moveChains(all);
    // Blocks that land on a site go first, so that a group keeps its shape where it can.
    const misses = targets.filter(({ block, x, y }) => {
      const lands = siteTypeAt(this.problem.device, Math.round(x), Math.round(y)) !== NO_SITE;
      const cell = Math.round(y) * width + Math.round(x);
      return !(lands && this.admits(block, cell) && this.claim(block, cell));
    });
    if (misses.length > MAX_MISSES)
      throw new InputError(`${countOf(misses.length, 'block')} would have no site to go to; move fewer, or less far`);
    for (const { block, x, y } of misses) {
      const cell = nearestCell(this.problem.device, x, y, (candidate) => this.admits(block, candidate));
      if (cell < 0) throw new InputError(`no site is open to ${this.nameOf(block)}`);
      this.claim(block, cell);
    }
    this.evict();
    this.renumber();
    return this.result;
  }

  /** A chain follows the first of its blocks that has a target. Returns the targets of all other blocks. */
  private moveChains(targets: readonly Target[]): Target[] {
    const { problem, restrictions } = this;
    const targetOfBlock = new Map(targets.map((target) => [target.block, target]));
    const moving = problem.chains.flatMap((chain): { chain: Chain; head: Point } | [] => {
      const member = chain.blocks.findIndex((block) => targetOfBlock.has(block));
      const target = targetOfBlock.get(chain.blocks[member]);
      if (!target) return [];
      const locked = chain.blocks.find((block) => restrictions.locked?.[block] === 1);
      if (locked !== undefined) throw new InputError(`${this.nameOf(locked)}, of the same carry chain, is locked`);
      for (const block of chain.blocks) {
        targetOfBlock.delete(block);
        if (this.originOf(block) >= 0) this.claimed[this.originOf(block)]--;
      }
      return { chain, head: [target.x - member * chain.dx, target.y - member * chain.dy] };
    });
    for (const { chain, head } of moving) {
      const { blocks } = chain;
      const cells = nearestChainCells(problem, chain, head, (block, cell) => this.admits(block, cell));
      if (!cells) throw new InputError(`no line of sites is open to the carry chain of ${this.nameOf(blocks[0])}`);
      for (const [member, cell] of cells.entries()) this.claim(blocks[member], cell);
    }
    return [...targetOfBlock.values()];
  }

  /** The cell of a block before the move, or -1. */
  private originOf(block: number): number {
    return cellOf(this.problem, this.before, block);
  }

  private capacityOf(cell: number): number {
    const { siteTypes, typeOfCell } = this.problem.device;
    return siteTypes[typeOfCell[cell]].capacity;
  }

  private nameOf(block: number): string {
    return quote(this.problem.circuit.netlist.blockNames[block]);
  }

  private admits(block: number, cell: number): boolean {
    return this.allows(block, cell) && this.claimed[cell] < this.capacityOf(cell);
  }

  private claim(block: number, cell: number): true {
    this.claimed[cell]++;
    this.moved.add(block);
    entryOf(this.arrivals, cell, () => []).push(this.originOf(block));
    this.put(block, cell);
    return true;
  }

  private put(block: number, cell: number): void {
    const origin = this.originOf(block);
    if (cell === origin) return;
    this.changed.add(origin).add(cell);
    [this.result.x[block], this.result.y[block]] = pointOf(this.problem.device, cell);
    // This number sorts the block after those that stay, until the site is renumbered.
    this.result.subblock[block] = this.capacityOf(cell);
  }

  /** Each block that no longer fits on its site follows the moves backwards, to a site that was left empty. */
  private evict(): void {
    const { result, problem } = this;
    const { device, typeOfBlock } = problem;
    const count = new Int32Array(device.typeOfCell.length);
    for (let block = 0; block < typeOfBlock.length; block++) {
      const cell = cellOf(problem, result, block);
      if (cell >= 0) count[cell]++;
    }
    for (const block of blocksOnCells(problem, this.before, this.arrivals.keys()).reverse()) {
      const origin = this.originOf(block);
      if (this.moved.has(block) || this.held[block] || count[origin] <= this.capacityOf(origin)) continue;
      const hasRoom = (cell: number): boolean =>
        device.typeOfCell[cell] === typeOfBlock[block] && count[cell] < this.capacityOf(cell);
      let left = origin;
      while (left >= 0 && !hasRoom(left)) left = this.arrivals.get(left)?.pop() ?? -1;
      // A displaced block that obeyed its region and the keep-outs must still obey them.
      const suits = (cell: number): boolean =>
        hasRoom(cell) && (this.allows(block, cell) || !this.allows(block, origin));
      const cell = left >= 0 && suits(left) ? left : nearestCell(device, ...pointOf(device, origin), suits);
      if (cell < 0) throw new InputError(`${this.nameOf(block)} is in the way, and no site is open to it`);
      count[origin]--;
      count[cell]++;
      this.put(block, cell);
    }
  }

  private renumber(): void {
    const { result } = this;
    const blocks = blocksOnCells(this.problem, result, this.changed);
    const taken = new Map<number, number[]>();
    for (const block of blocks.sort((a, b) => result.subblock[a] - result.subblock[b])) {
      const cell = cellOf(this.problem, result, block);
      const numbers = entryOf(taken, cell, () => []);
      const own = result.subblock[block];
      const isValid = own >= 0 && own < this.capacityOf(cell) && !numbers.includes(own);
      let number = this.problem.device.looseSubblocks && isValid ? own : 0;
      while (numbers.includes(number)) number++;
      result.subblock[block] = number;
      numbers.push(number);
    }
  }
}

/** The sites that a block could be dropped on. */
function dropAreas(
  problem: FpgaProblem,
  placement: Placement,
  restrictions: Restrictions,
  block: number,
): Float32Array {
  const { device, typeOfBlock, chains } = problem;
  const { locked } = restrictions;
  const allows = siteTest(problem, restrictions);
  const typeOfCell = device.typeOfCell.map((type, cell) => (allows(block, cell) ? type : NO_SITE));
  const { capacity } = device.siteTypes[typeOfBlock[block]];
  const held = new Uint16Array(typeOfCell.length);
  const own = chains.find(({ blocks }) => blocks.includes(block))?.blocks ?? [block];
  heldBlocks(problem, locked).forEach((isHeld, other) => {
    const cell = isHeld && (locked?.[other] || !own.includes(other)) ? cellOf(problem, placement, other) : -1;
    if (cell >= 0 && ++held[cell] >= capacity) typeOfCell[cell] = NO_SITE;
  });
  return siteAreas({ ...device, typeOfCell }, typeOfBlock[block]);
}

/**
 * A block goes straight on, past sites of other types and those that are held. A tall block may also shift sideways by
 * less than its size, since columns need not line up, and a pad may turn the corner of the rim.
 */
function sites(problem: FpgaProblem, placement: Placement, restrictions: Restrictions, blocks: Int32Array): NextPlace {
  const { device, typeOfBlock, chains } = problem;
  const allows = siteTest(problem, restrictions);
  const held = heldBlocks(problem, restrictions.locked);
  for (const block of blocks) held[block] = 0;
  const claimed = countOnCells(problem, placement, held);
  const chainOfBlock = new Map(chains.flatMap((chain) => Array.from(chain.blocks, (block) => [block, chain] as const)));
  return (block, from, right, up) => {
    const { width, height, capacity, use } = device.siteTypes[typeOfBlock[block]];
    const chain = chainOfBlock.get(block) ?? { blocks: Int32Array.of(block), dx: 0, dy: 0 };
    const member = chain.blocks.indexOf(block);
    const admits: Admits = (each, cell) => allows(each, cell) && claimed[cell] < capacity;
    const search = (reach: number): Corner | undefined => {
      for (let steps = 1; steps < Math.max(device.width, device.height); steps++) {
        for (let turn = 0; turn <= 2 * reach; turn++) {
          const aside = turn % 2 === 0 ? turn / 2 : -(turn + 1) / 2;
          const [x, y] = [from.x + steps * right + aside * up, from.y + steps * up + aside * right];
          if (chainCells(problem, chain, [x - member * chain.dx, y - member * chain.dy], admits)) return { x, y };
        }
      }
      return undefined;
    };
    return search((right === 0 ? width : height) - 1) ?? (use === 'pad' ? search(1) : undefined);
  };
}

function preplacedOf(problem: FpgaProblem): Canvas['preplaced'] {
  const { given, marked } = problem;
  if (!given || !marked) return [];
  const places = layout(problem, given);
  return Array.from(withoutBlocks(marked, fixedBlocks(problem)), (block) => placementOf(places, block));
}

export const editing: Editing<FpgaProblem, Placement> = {
  canvas: (problem) => ({
    ...plainCanvas('sites'),
    fixed: fixedBlocks(problem),
    preplaced: preplacedOf(problem),
    rigidGroups: problem.chains.map(({ blocks }) => blocks),
  }),
  layout,
  put(_, before, placements) {
    const { routing, globalRoutes, ...placement } = copyOf(before);
    for (const { block, box, choice } of placements) {
      placement.x[block] = Number.isNaN(box.x) ? UNPLACED : box.x;
      placement.y[block] = box.y;
      placement.subblock[block] = Number(choice);
    }
    return placements.length > 0 ? placement : before;
  },
  move: {
    apply: (problem, placement, restrictions, moves) =>
      rerouted(problem, placement, new Mover(problem, placement, restrictions).move(moves)),
    sites,
    dropAreas,
  },
};
