import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { clamp } from '../../core/geometry.ts';
import { plainCanvas, plainLayout } from '../../core/layout.ts';
import { regionIndex } from '../../core/restrictions.ts';
import { countOf } from '../../core/text.ts';
import { type Device, NO_SITE, siteTypeAt } from './architecture/device.ts';
import { boxForSites, holdsSite, inRange, nearestCell, sitesIn, withoutKeepOuts } from './architecture/sites.ts';
import { globallyRerouted } from './engines/global-route/repair.ts';
import { rerouted } from './engines/route/repair.ts';
import { type Chain, type FpgaProblem, fixedBlocks, type Placement, UNPLACED } from './model.ts';
import { nearestChainCells, withChains } from './place/chains.ts';
import { siteAreas } from './scene/device.ts';

/** Each block that misses its site starts a search of the device. */
const MAX_STRAYS = 4000;

function layout({ device, typeOfBlock }: FpgaProblem, { x, y }: Placement): Layout {
  const boxes = new Float64Array(4 * x.length);
  for (let block = 0; block < x.length; block++) {
    boxes[4 * block] = x[block] === UNPLACED ? Number.NaN : x[block];
    boxes[4 * block + 1] = y[block];
    boxes[4 * block + 2] = device.siteTypes[typeOfBlock[block]].width;
    boxes[4 * block + 3] = device.siteTypes[typeOfBlock[block]].height;
  }
  return plainLayout(boxes);
}

/** The blocks that no other may push aside: the locked, the fixed, and those of carry chains. */
function heldBlocks(problem: FpgaProblem, locked?: Uint8Array): Uint8Array {
  const held = locked?.slice() ?? new Uint8Array(problem.typeOfBlock.length);
  for (const blocks of [fixedBlocks(problem), ...problem.chains.map((chain) => chain.blocks)])
    for (const block of blocks) held[block] = 1;
  return held;
}

/** One move by hand, on a copy of the placement. */
class Mover {
  private readonly device: Device;
  private readonly result: Placement;
  /** For each cell, the places that held blocks and those already moved hold. */
  private readonly claimed: Uint16Array;
  private readonly held: Uint8Array;
  private readonly regionOfBlock: Int32Array;
  private readonly moved = new Set<number>();
  /** For each cell that was moved to, the blocks that came. */
  private readonly arrivals = new Map<number, number[]>();
  /** Cells whose subblock numbers may have a gap. */
  private readonly changed = new Set<number>();

  constructor(
    private readonly problem: FpgaProblem,
    private readonly before: Placement,
    private readonly restrictions: Restrictions,
  ) {
    this.device = withoutKeepOuts(problem.device, restrictions.keepOuts);
    this.result = { ...before, x: before.x.slice(), y: before.y.slice(), subblock: before.subblock.slice() };
    this.regionOfBlock = regionIndex(before.x.length, restrictions.regions);
    this.claimed = new Uint16Array(this.device.typeOfCell.length);
    this.held = heldBlocks(problem, restrictions.locked);
    this.held.forEach((held, block) => {
      if (held && this.cellOf(before, block) >= 0) this.claimed[this.cellOf(before, block)]++;
    });
  }

  move(all: readonly Target[]): Placement {
    const { width, height } = this.device;
    const targets = this.moveChains(all);
    const onDevice = ({ x, y }: Target): [number, number] => [clamp(x, 0, width - 1), clamp(y, 0, height - 1)];
    // Those that land on a site go first, so that a group keeps its shape where it can.
    const strays = targets.filter(({ block, x, y }) => {
      const lands = siteTypeAt(this.device, Math.round(x), Math.round(y)) !== NO_SITE;
      const cell = Math.round(y) * width + Math.round(x);
      return !(lands && this.admits(block, cell) && this.claim(block, cell));
    });
    if (strays.length > MAX_STRAYS)
      throw new InputError(`${countOf(strays.length, 'block')} would have no site to go to; move fewer, or less far`);
    for (const target of strays) {
      const { block } = target;
      const cell = nearestCell(this.device, ...onDevice(target), (candidate) => this.admits(block, candidate));
      if (cell < 0) throw new InputError(`no site is open to ${this.nameOf(block)}`);
      this.claim(block, cell);
    }
    this.evict();
    this.renumber();
    return this.result;
  }

  /** A chain follows the first of its blocks that has a target. Returns the targets of all other blocks. */
  private moveChains(targets: readonly Target[]): Target[] {
    const { device, problem, before, restrictions } = this;
    const targetOfBlock = new Map(targets.map((target) => [target.block, target]));
    const moving = problem.chains.flatMap((chain): [Chain, number, number][] => {
      const member = chain.blocks.findIndex((block) => targetOfBlock.has(block));
      const target = targetOfBlock.get(chain.blocks[member]);
      if (!target) return [];
      const locked = chain.blocks.find((block) => restrictions.locked?.[block] === 1);
      if (locked !== undefined) throw new InputError(`${this.nameOf(locked)}, of the same carry chain, is locked`);
      for (const block of chain.blocks) {
        targetOfBlock.delete(block);
        if (this.cellOf(before, block) >= 0) this.claimed[this.cellOf(before, block)]--;
      }
      return [
        [
          chain,
          clamp(target.x - member * chain.dx, 0, device.width - 1),
          clamp(target.y - member * chain.dy, 0, device.height - 1),
        ],
      ];
    });
    for (const [chain, x, y] of moving) {
      const { blocks } = chain;
      const cells = nearestChainCells({ ...problem, device }, chain, [x, y], (block, cell) => this.admits(block, cell));
      if (!cells) throw new InputError(`no line of sites is open to the carry chain of ${this.nameOf(blocks[0])}`);
      for (const [member, cell] of cells.entries()) this.claim(blocks[member], cell);
    }
    return [...targetOfBlock.values()];
  }

  private cellOf({ x, y }: Placement, block: number): number {
    const { device } = this.problem;
    return siteTypeAt(device, x[block], y[block]) === NO_SITE ? -1 : y[block] * device.width + x[block];
  }

  private capacityOf(cell: number): number {
    return this.device.siteTypes[this.problem.device.typeOfCell[cell]].capacity;
  }

  private nameOf(block: number): string {
    return quote(this.problem.circuit.netlist.blockNames[block]);
  }

  private allows(block: number, cell: number): boolean {
    const { typeOfCell, width } = this.device;
    if (typeOfCell[cell] !== this.problem.typeOfBlock[block]) return false;
    const region = this.restrictions.regions?.[this.regionOfBlock[block]];
    return (
      !region ||
      holdsSite(
        boxForSites(region.box, this.device.siteTypes[typeOfCell[cell]]),
        cell % width,
        Math.floor(cell / width),
      )
    );
  }

  private admits(block: number, cell: number): boolean {
    return this.allows(block, cell) && this.claimed[cell] < this.capacityOf(cell);
  }

  private claim(block: number, cell: number): true {
    this.claimed[cell]++;
    this.moved.add(block);
    this.arrivals.set(cell, [...(this.arrivals.get(cell) ?? []), block]);
    this.put(block, cell);
    return true;
  }

  private put(block: number, cell: number): void {
    const home = this.cellOf(this.before, block);
    if (cell === home) return;
    this.changed.add(home).add(cell);
    this.result.x[block] = cell % this.device.width;
    this.result.y[block] = Math.floor(cell / this.device.width);
    // After those that stay, until the site is renumbered.
    this.result.subblock[block] = this.capacityOf(cell);
  }

  /** Sends the blocks that no longer fit back along the chain of moves, to the site that was left empty. */
  private evict(): void {
    const { result, before, device, problem } = this;
    const count = new Int32Array(device.typeOfCell.length);
    for (let block = 0; block < before.x.length; block++) count[this.cellOf(result, block)]++;
    for (let block = before.x.length - 1; block >= 0; block--) {
      const home = this.cellOf(before, block);
      const stays = this.moved.has(block) || this.held[block];
      if (stays || !this.arrivals.has(home) || count[home] <= this.capacityOf(home)) continue;
      const hasRoom = (cell: number): boolean =>
        problem.device.typeOfCell[cell] === problem.typeOfBlock[block] && count[cell] < this.capacityOf(cell);
      let left = home;
      while (left >= 0 && !hasRoom(left)) {
        const arrival = this.arrivals.get(left)?.pop();
        left = arrival === undefined ? -1 : this.cellOf(before, arrival);
      }
      // A block that keeps to its region and the keep-outs must go on doing so.
      const suits = (cell: number): boolean => hasRoom(cell) && (this.allows(block, cell) || !this.allows(block, home));
      const cell = left >= 0 && suits(left) ? left : nearestCell(device, before.x[block], before.y[block], suits);
      if (cell < 0) throw new InputError(`${this.nameOf(block)} is in the way, and no site is open to it`);
      count[home]--;
      count[cell]++;
      this.put(block, cell);
    }
  }

  private renumber(): void {
    const { result } = this;
    const blocks: number[] = [];
    for (let block = 0; block < result.x.length; block++) {
      const cell = this.cellOf(result, block);
      if (cell >= 0 && this.changed.has(cell)) blocks.push(block);
    }
    const taken = new Map<number, number[]>();
    for (const block of blocks.sort((a, b) => result.subblock[a] - result.subblock[b])) {
      const cell = this.cellOf(result, block);
      const numbers = taken.get(cell) ?? [];
      const own = result.subblock[block];
      const keeps = this.device.looseSubblocks && own >= 0 && own < this.capacityOf(cell) && !numbers.includes(own);
      let number = keeps ? own : 0;
      while (numbers.includes(number)) number++;
      result.subblock[block] = number;
      taken.set(cell, [...numbers, number]);
    }
  }
}

function dropAreas(
  problem: FpgaProblem,
  { x, y }: Placement,
  { locked, regions, keepOuts }: Restrictions,
  block: number,
): Float32Array {
  const { device, typeOfBlock } = problem;
  const { width } = device;
  const region = regions?.find(({ blocks }) => blocks.includes(block));
  const range = region && sitesIn(boxForSites(region.box, device.siteTypes[typeOfBlock[block]]));
  const typeOfCell = withoutKeepOuts(device, keepOuts).typeOfCell.map((type, cell) =>
    !range || inRange(range, cell % width, Math.floor(cell / width)) ? type : NO_SITE,
  );
  const held = new Uint16Array(typeOfCell.length);
  const own = withChains(problem, Int32Array.of(block));
  heldBlocks(problem, locked).forEach((isHeld, other) => {
    const type = isHeld && (locked?.[other] || !own.includes(other)) ? siteTypeAt(device, x[other], y[other]) : NO_SITE;
    const cell = y[other] * width + x[other];
    if (type !== NO_SITE && ++held[cell] >= device.siteTypes[type].capacity) typeOfCell[cell] = NO_SITE;
  });
  return siteAreas({ ...device, typeOfCell }, typeOfBlock[block]);
}

export const editing: Editing<FpgaProblem, Placement> = {
  canvas: (problem) => ({
    ...plainCanvas('sites'),
    fixed: fixedBlocks(problem),
    rigidGroups: problem.chains.map(({ blocks }) => blocks),
  }),
  layout,
  move: {
    apply(problem, placement, restrictions, moves) {
      const moved = new Mover(problem, placement, restrictions).move(moves);
      return globallyRerouted(problem, placement, rerouted(problem, placement, moved));
    },
    dropAreas,
  },
};
