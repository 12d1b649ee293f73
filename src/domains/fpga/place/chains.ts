// Carry chains: blocks that must lie in a line, and so are moved and locked together.

import { type Point, pointOf, siteTypeAt } from '../architecture/device.ts';
import { nearestCell } from '../architecture/sites.ts';
import type { Chain, FpgaProblem } from '../model.ts';

type Chained = Pick<FpgaProblem, 'device' | 'typeOfBlock'>;
/** Whether a block may take a cell. */
export type Admits = (block: number, cell: number) => boolean;

/** The cells of a chain whose first block is at (x, y), if each has a site of the right type that admits its block. */
export function chainCells(problem: Chained, chain: Chain, [x, y]: Point, admits?: Admits): number[] | undefined {
  const { device, typeOfBlock } = problem;
  const { blocks, dx, dy } = chain;
  const cells: number[] = [];
  for (let member = 0; member < blocks.length; member++) {
    const cell = (y + member * dy) * device.width + x + member * dx;
    if (siteTypeAt(device, x + member * dx, y + member * dy) !== typeOfBlock[blocks[0]]) return undefined;
    if (admits && !admits(blocks[member], cell)) return undefined;
    cells.push(cell);
  }
  return cells;
}

/** The cells of a chain whose first block is as near to a point as it can be. */
export function nearestChainCells(problem: Chained, chain: Chain, point: Point, admits: Admits): number[] | undefined {
  const { device } = problem;
  const from = (head: number): number[] | undefined => chainCells(problem, chain, pointOf(device, head), admits);
  const head = nearestCell(device, ...point, (cell) => from(cell) !== undefined);
  return head < 0 ? undefined : from(head);
}

/** 1 for each block that may not be swapped by itself, because it is locked or part of a chain. */
export function lockedOrChained({ chains, typeOfBlock }: FpgaProblem, locked?: Uint8Array): Uint8Array {
  const flags = locked?.slice() ?? new Uint8Array(typeOfBlock.length);
  for (const { blocks } of chains) for (const block of blocks) flags[block] = 1;
  return flags;
}

export function longestFirst(chains: readonly Chain[]): Chain[] {
  return chains.toSorted((a, b) => b.blocks.length - a.blocks.length);
}

/**
 * The cells of each chain when they are stacked from the edge of the device, which wastes least.
 * Returns nothing if they do not all fit.
 */
export function stackChains(
  problem: Chained,
  chains: readonly Chain[],
  admits?: Admits,
): Map<Chain, number[]> | undefined {
  const taken = new Uint8Array(problem.device.typeOfCell.length);
  const isFree: Admits = (block, cell) => !taken[cell] && (!admits || admits(block, cell));
  const stacked = new Map<Chain, number[]>();
  for (const chain of longestFirst(chains)) {
    let cells: number[] | undefined;
    for (let head = 0; head < taken.length && !cells; head++)
      if (!taken[head]) cells = chainCells(problem, chain, pointOf(problem.device, head), isFree);
    if (!cells) return undefined;
    for (const cell of cells) taken[cell] = 1;
    stacked.set(chain, cells);
  }
  return stacked;
}
