// Moves blocks by hand. A moved block displaces the one on its new site, which goes to a site that was left empty.

import { range } from 'd3-array';
import { withoutBlocks } from '../../core/block-set.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Canvas, Editing, Layout, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { placementOf, plainCanvas, plainLayout } from '../../core/layout.ts';
import { entryOf } from '../../core/lists.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { countOf } from '../../core/text.ts';
import { MAX_CAPACITY, NO_SITE, type Point, pointOf, siteTypeAt } from './architecture/device.ts';
import { nearestCell, regionTest, withoutKeepOuts } from './architecture/sites.ts';
import { rerouted } from './engines/reroute.ts';
import { type Chain, type FpgaProblem, fixedBlocks, type Placement, UNPLACED } from './model.ts';
import { type Admits, lockedOrChained, nearestChainCells } from './place/chains.ts';
import { regionsBySize } from './place/initial.ts';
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

/** 1 for each block that may not be displaced: the locked, the fixed, and those of carry chains. */
function heldBlocks(problem: FpgaProblem, locked?: Uint8Array): Uint8Array {
  const held = lockedOrChained(problem, locked);
  for (const block of fixedBlocks(problem)) held[block] = 1;
  return held;
}

/** Returns a test of whether a block may be on a cell, by its type, its region and the keep-outs. */
function siteTest(problem: FpgaProblem, { regions, keepOuts }: Restrictions): Admits {
  const { typeOfBlock } = problem;
  const device = withoutKeepOuts(problem.device, keepOuts);
  const inRegion = regionTest(typeOfBlock.length, regionsBySize(problem, regions));
  return (block, cell) => device.typeOfCell[cell] === typeOfBlock[block] && inRegion(block, ...pointOf(device, cell));
}

/** The cell of a block's site, or -1 if it is on none. */
function cellOf({ device }: FpgaProblem, { x, y }: Placement, block: number): number {
  return siteTypeAt(device, x[block], y[block]) === NO_SITE ? -1 : y[block] * device.width + x[block];
}

/** One move by hand, on a copy of the placement. */
class Mover {
  private readonly result: Placement;
  /** For each cell, how many slots are taken by held blocks and by blocks that were already moved. */
  private readonly claimed: Uint16Array;
  private readonly held: Uint8Array;
  private readonly allows: Admits;
  /** The cell of each block before the move, or -1. */
  private readonly origins: Int32Array;
  private readonly moved = new Set<number>();
  /** For each cell that blocks were moved to, the cells that they came from. */
  private readonly arrivals = new Map<number, number[]>();
  /** Cells whose subblock numbers may have a gap. */
  private readonly changed = new Set<number>();

  constructor(
    private readonly problem: FpgaProblem,
    before: Placement,
    private readonly restrictions: Restrictions,
  ) {
    this.result = copyOf(before);
    this.allows = siteTest(problem, restrictions);
    this.claimed = new Uint16Array(this.problem.device.typeOfCell.length);
    this.held = heldBlocks(problem, restrictions.locked);
    this.origins = before.x.map((_, block) => cellOf(problem, before, block));
    for (const [block, cell] of this.origins.entries()) if (this.held[block] && cell >= 0) this.claimed[cell]++;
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
        if (this.origins[block] >= 0) this.claimed[this.origins[block]]--;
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
    entryOf(this.arrivals, cell, () => []).push(this.origins[block]);
    this.put(block, cell);
    return true;
  }

  private put(block: number, cell: number): void {
    const origin = this.origins[block];
    if (cell === origin) return;
    this.changed.add(origin).add(cell);
    [this.result.x[block], this.result.y[block]] = pointOf(this.problem.device, cell);
    // This number sorts the block after those that stay, until the site is renumbered.
    this.result.subblock[block] = this.capacityOf(cell);
  }

  /** Each block that no longer fits on its site follows the moves backwards, to a site that was left empty. */
  private evict(): void {
    const { result, origins, problem } = this;
    const { device, typeOfBlock } = problem;
    const count = new Int32Array(device.typeOfCell.length);
    for (let block = 0; block < origins.length; block++) count[cellOf(this.problem, result, block)]++;
    for (let block = origins.length - 1; block >= 0; block--) {
      const origin = this.origins[block];
      const stays = this.moved.has(block) || this.held[block];
      if (stays || !this.arrivals.has(origin) || count[origin] <= this.capacityOf(origin)) continue;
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
    const cells = result.x.map((_, block) => cellOf(this.problem, result, block));
    const blocks = [...indicesWhere(cells.length, (block) => cells[block] >= 0 && this.changed.has(cells[block]))];
    const taken = new Map<number, number[]>();
    for (const block of blocks.sort((a, b) => result.subblock[a] - result.subblock[b])) {
      const numbers = entryOf(taken, cells[block], () => []);
      const own = result.subblock[block];
      const isValid = own >= 0 && own < this.capacityOf(cells[block]) && !numbers.includes(own);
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
    dropAreas,
  },
};
