// The analytic phase of `anneal`. It describes a device to the multilevel placer, and legalizes what that finds.

import { maxIndex } from 'd3-array';
import type { WorkerPool } from '../../../../algorithms/electrostatics/worker-pool.ts';
import type { Canvas } from '../../../../algorithms/multilevel/canvas.ts';
import { compact, type Level, levelsOf } from '../../../../algorithms/multilevel/levels.ts';
import { renumbered } from '../../../../algorithms/multilevel/nets.ts';
import { MultilevelPlacer, type Search } from '../../../../algorithms/multilevel/placer.ts';
import { AreaGrid } from '../../../../algorithms/packing/area-grid.ts';
import type { Box } from '../../../../core/geometry.ts';
import { positionsIn } from '../../../../core/lists.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import type { Random } from '../../../../core/random.ts';
import { regionIndex } from '../../../../core/restrictions.ts';
import type { SiteRange } from '../../architecture/sites.ts';
import type { InitialPlacement } from '../../place/initial.ts';
import { legalizeChains } from '../../place/legalize.ts';
import type { Assignment } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import { heldNeighbours } from './neighbours.ts';
import { openPools, type Pool, regionPools } from './pools.ts';
import { layoutWindows } from './windows.ts';

interface LayoutFrame {
  readonly progress: number;
  legalize(): Generator<void, Assignment, void>;
}

/** The type of site that most of the blocks to place need. Pads count only if there is nothing else. */
function mainType({ problem, kept }: InitialPlacement): number {
  const { siteTypes } = problem.device;
  const counts = siteTypes.map(() => 0);
  for (let block = 0; block < kept.length; block++) if (kept[block] < 0) counts[problem.typeOfBlock[block]]++;
  return maxIndex(counts, (count, type) => (siteTypes[type].use === 'pad' ? count / (kept.length + 1) : count));
}

/**
 * Places the blocks that were not kept from the start. Those of the commonest type are charges that the field spreads.
 * All others are terminals: pads and hard blocks, which follow their nets from site to site, and blocks that stay.
 */
export class GlobalPlacer {
  private readonly initial: InitialPlacement;
  private readonly type: number;
  /** The blocks by their numbers in the layout: the charges, the terminals that move, and those that stay. */
  private readonly blocks: Int32Array;
  private readonly numberOfBlock: Int32Array;
  private readonly chargeCount: number;
  private readonly freeCount: number;
  /** The pools of regions, which are legalized first. */
  private readonly fenced: Pool[];
  private levels: readonly Level[] = [];

  constructor(
    initial: InitialPlacement,
    private readonly nets: WeightedNets,
    private readonly workers: WorkerPool,
    private readonly random: Random,
  ) {
    // The pools of regions are built only once, so with regions the chains must stay where they were first placed.
    const kept = initial.kept.slice();
    for (const { blocks } of initial.problem.chains) {
      const stays = initial.regions.length > 0 || blocks.every((block) => kept[block] >= 0);
      for (const block of blocks) kept[block] = stays ? initial.assignment[block] : -1;
    }
    this.initial = { ...initial, kept };
    this.type = mainType(this.initial);
    const { typeOfBlock } = initial.problem;
    const charges = indicesWhere(kept.length, (block) => kept[block] < 0 && typeOfBlock[block] === this.type);
    const others = indicesWhere(kept.length, (block) => kept[block] < 0 && typeOfBlock[block] !== this.type);
    const held = heldNeighbours(nets, (block) => kept[block] >= 0);
    this.chargeCount = charges.length;
    this.freeCount = charges.length + others.length;
    this.blocks = new Int32Array(this.freeCount + held.length);
    this.blocks.set(charges);
    this.blocks.set(others, this.chargeCount);
    this.blocks.set(held, this.freeCount);
    this.numberOfBlock = positionsIn(this.blocks, kept.length);
    this.fenced = regionPools(this.initial);
  }

  /** Builds the hierarchy of clusters. This must come first. */
  *cluster(): Generator<void, void, void> {
    const { blocks, chargeCount } = this;
    const regionOfBlock = regionIndex(this.numberOfBlock.length, this.initial.regions);
    const finest = {
      nets: compact(yield* renumbered(this.nets, this.numberOfBlock, blocks.length, this.freeCount)),
      sizes: new Float64Array(chargeCount).fill(1),
      groups: blocks.subarray(0, chargeCount).map((block) => regionOfBlock[block] + 1),
      clusterOfChild: new Int32Array(),
    };
    this.levels = yield* levelsOf(finest, blocks.length - chargeCount, this.random);
  }

  /** Whether there is any block to lay out. */
  get hasWork(): boolean {
    return this.chargeCount > 0;
  }

  /** The parts of the device that are worth a layout each. */
  windows(): SiteRange[] {
    return layoutWindows(this.initial, this.blocks.subarray(this.freeCount));
  }

  /** Lays the design out within a window. It yields nothing at a mere pause. */
  *layOut(window: SiteRange, search: Search, isHurried: () => boolean): Generator<LayoutFrame | undefined, void, void> {
    const { kept, assignment } = this.initial;
    const taken = kept.slice();
    for (const { blocks } of this.fenced) for (const block of blocks) taken[block] = assignment[block];
    const pools = [...this.fenced, ...openPools(this.initial, taken, window)];
    const placer = new MultilevelPlacer(
      this.levels,
      this.canvasOf(pools),
      search,
      this.workers,
      this.random,
      isHurried,
    );
    for (const frame of placer.place())
      yield frame && { progress: frame.progress, legalize: () => this.legalized(frame.points, pools, window) };
  }

  private canvasOf(pools: readonly Pool[]): Canvas {
    const { blocks, chargeCount, freeCount, numberOfBlock } = this;
    const { slots, kept, regions } = this.initial;
    const { width, height, capacity } = slots.device.siteTypes[this.type];
    const own = pools.filter(({ type }) => type === this.type);
    const [left, bottom, right, top] = extentOf(own, slots);
    // The origin of a site stands for it, so a site reaches half its size to each side of that.
    const centred = (box: Box): Box => ({ ...box, x: box.x - width / 2, y: box.y - height / 2 });
    const area = centred({ x: left, y: bottom, width: right - left + width, height: top - bottom + height });
    const places = new Int32Array(kept.length);
    return {
      area,
      terminalCount: blocks.length - chargeCount,
      movableTerminals: freeCount - chargeCount,
      blockArea: (width * height) / capacity,
      bounds: [area, ...regions.map(({ box }) => centred(box))],
      openShares: (columns, rows) => {
        const grid = new AreaGrid(area, columns, rows);
        for (const pool of own)
          for (const slot of pool.places)
            grid.add(slots.x[slot] - width / 2, slots.y[slot] - height / 2, width, height, 1 / capacity);
        return grid.values();
      },
      *legalizeTerminals(points) {
        for (const pool of pools)
          if (!own.includes(pool))
            yield* pool.assign((block, axis) => points[2 * (numberOfBlock[block] - chargeCount) + axis], places);
        for (let number = chargeCount; number < blocks.length; number++) {
          const slot = (number < freeCount ? places : kept)[blocks[number]];
          points[2 * (number - chargeCount)] = slots.costX[slot];
          points[2 * (number - chargeCount) + 1] = slots.costY[slot];
        }
      },
    };
  }

  private *legalized(
    points: Float32Array,
    pools: readonly Pool[],
    window: SiteRange,
  ): Generator<void, Assignment, void> {
    const { problem, slots, kept } = this.initial;
    const pointOf = (block: number, axis: number): number => points[2 * this.numberOfBlock[block] + axis];
    const assignment = kept.slice();
    legalizeChains({ problem, slots, assignment }, ({ blocks, dx, dy }) => {
      const mean = (axis: number): number =>
        blocks.reduce((total, block) => total + pointOf(block, axis), 0) / blocks.length;
      const middle = (blocks.length - 1) / 2;
      return [mean(0) - middle * dx || 0, mean(1) - middle * dy || 0];
    });
    for (const pool of this.fenced) yield* pool.assign(pointOf, assignment);
    // Chains and the blocks of regions change which slots are left for the rest.
    const isPlain = this.fenced.length + problem.chains.length === 0;
    for (const pool of isPlain ? pools : openPools(this.initial, assignment, window))
      yield* pool.assign(pointOf, assignment);
    return assignment;
  }
}

/** The first and last column and row of the slots of some pools. */
function extentOf(pools: readonly Pool[], { x, y }: InitialPlacement['slots']): number[] {
  const extent = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, 0, 0];
  for (const { places } of pools) {
    for (let at = 0; at < places.length; at++) {
      extent[0] = Math.min(extent[0], x[places[at]]);
      extent[1] = Math.min(extent[1], y[places[at]]);
      extent[2] = Math.max(extent[2], x[places[at]]);
      extent[3] = Math.max(extent[3], y[places[at]]);
    }
  }
  return extent;
}
