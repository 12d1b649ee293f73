// Legalization finds slots for the blocks that cannot go just anywhere: those of carry chains and of regions.

import { range } from 'd3-array';
import { blockFlags } from '../../../core/block-set.ts';
import type { Region } from '../../../core/contracts/constraints.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { countOf } from '../../../core/text.ts';
import { type Point, pointOf } from '../architecture/device.ts';
import { holdsSite, regionTest } from '../architecture/sites.ts';
import type { Chain, FpgaProblem } from '../model.ts';
import { type Admits, chainCells, longestFirst, nearestChainCells, stackChains } from './chains.ts';
import type { Assignment, Slots } from './slots.ts';

/** An assignment in which unplaced blocks have the slot -1. */
interface PartialPlacement {
  readonly problem: FpgaProblem;
  readonly slots: Slots;
  readonly assignment: Assignment;
  readonly regions?: readonly Region[];
}

/**
 * Gives each chain without slots a line of vacant ones, as near as possible to `target`, in place. A chain that has a
 * slot for one of its blocks is laid through that slot.
 */
export function legalizeChains(partial: PartialPlacement, target: (chain: Chain) => Point): void {
  const { problem, slots, assignment, regions = [] } = partial;
  if (problem.chains.length === 0) return;
  const { device, circuit } = problem;
  const inRegion = regionTest(assignment.length, regions);
  const hasRegion = blockFlags(assignment.length, ...regions.map(({ blocks }) => blocks));
  const occupants = slots.occupants(assignment);
  const admits: Admits = (block, cell) => {
    const slot = slots.firstOfCell[cell];
    if (assignment[block] >= 0) return assignment[block] === slot;
    return occupants[slot] < 0 && inRegion(block, slots.x[slot], slots.y[slot]);
  };
  // The blocks of regions are placed later and may need all of their room, so other chains try to stay out.
  const sparesRegions: Admits = (block, cell) =>
    admits(block, cell) &&
    (hasRegion[block] === 1 || !regions.some(({ box }) => holdsSite(box, ...pointOf(device, cell))));
  const assign = ({ blocks }: Chain, cells: readonly number[]): void => {
    for (const [member, block] of blocks.entries()) {
      assignment[block] = slots.firstOfCell[cells[member]];
      occupants[assignment[block]] = block;
    }
  };
  const nameOf = ({ blocks }: Chain): string => quote(circuit.netlist.blockNames[blocks[0]]);

  const free = longestFirst(problem.chains).filter((chain) => {
    const member = chain.blocks.findIndex((block) => assignment[block] >= 0);
    if (member < 0) return true;
    const slot = assignment[chain.blocks[member]];
    const head: Point = [slots.x[slot] - member * chain.dx, slots.y[slot] - member * chain.dy];
    const cells = chainCells(problem, chain, head, admits);
    if (!cells) throw new InputError(`the carry chain of ${nameOf(chain)} is locked where it cannot stand in line`);
    assign(chain, cells);
    return false;
  });
  const unplaced = free.find((chain) => {
    const nearest = (test: Admits): number[] | undefined => nearestChainCells(problem, chain, target(chain), test);
    const cells = nearest(sparesRegions) ?? nearest(admits);
    if (cells) assign(chain, cells);
    return !cells;
  });
  if (!unplaced) return;
  // Chains at their targets have left gaps that are too short for the rest, so all are stacked from the edge instead.
  for (const block of free.flatMap(({ blocks }) => [...blocks])) {
    occupants[assignment[block]] = -1;
    assignment[block] = -1;
  }
  const stacked = stackChains(problem, free, admits);
  if (!stacked)
    throw new InputError(`the constraints leave no line of sites for the carry chain of ${nameOf(unplaced)}`);
  for (const [chain, cells] of stacked) assign(chain, cells);
}

/** The slots of one type in one region. Those before `next` are known to be taken. */
interface Pool {
  readonly slots: Int32Array;
  next: number;
}

/**
 * Gives each unplaced block of a region a slot inside it, in place. Where regions overlap, other blocks move aside
 * within their own regions, along an augmenting path. So this fails only if no legal assignment exists.
 */
export function legalizeRegions(
  { problem, slots, assignment, regions = [] }: PartialPlacement,
  locked?: Uint8Array,
): void {
  const { typeOfBlock, device } = problem;
  if (regions.length === 0) return;
  const occupants = slots.occupants(assignment);
  const poolOfBlock = new Map<number, Pool>();
  for (const { box, blocks } of regions) {
    const inside = indicesWhere(slots.count, (slot) => holdsSite(box, slots.x[slot], slots.y[slot]));
    const poolOf = (type: number): Pool => ({ slots: inside.filter((slot) => slots.type[slot] === type), next: 0 });
    const pools = range(device.siteTypes.length).map(poolOf);
    for (const block of blocks) if (!locked?.[block]) poolOfBlock.set(block, pools[typeOfBlock[block]]);
  }

  const assign = (block: number, visited: Set<Pool>): boolean => {
    const pool = poolOfBlock.get(block);
    if (!pool || visited.has(pool)) return false;
    visited.add(pool);
    while (pool.next < pool.slots.length && occupants[pool.slots[pool.next]] >= 0) pool.next++;
    const slot = pool.slots.at(pool.next) ?? pool.slots.find((taken) => assign(occupants[taken], visited));
    if (slot === undefined) return false;
    occupants[slot] = block;
    assignment[block] = slot;
    return true;
  };

  for (const { name, blocks } of regions) {
    const unplaced = blocks.find((block) => assignment[block] < 0 && !assign(block, new Set()));
    if (unplaced === undefined) continue;
    const type = typeOfBlock[unplaced];
    const count = blocks.filter((block) => typeOfBlock[block] === type).length;
    const needed = countOf(count, `${device.siteTypes[type].name} block`);
    const room = `${countOf(poolOfBlock.get(unplaced)?.slots.length ?? 0, 'place')}, less any that locks and other regions need`;
    throw new InputError(`the region ${quote(name)} has no room for its ${needed}: it has ${room}`);
  }
}
