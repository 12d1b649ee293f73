// Carry chains: blocks that must stand in a line, and so move and lock as one.

import { type Device, siteTypeAt } from '../architecture/device.ts';
import type { Chain, FpgaProblem } from '../model.ts';

/** For each block, the index of its chain, or -1. */
export function chainIndex({ chains, typeOfBlock }: Pick<FpgaProblem, 'chains' | 'typeOfBlock'>): Int32Array {
  const chainOfBlock = new Int32Array(typeOfBlock.length).fill(-1);
  chains.forEach(({ blocks }, chain) => {
    for (const block of blocks) chainOfBlock[block] = chain;
  });
  return chainOfBlock;
}

/** The cells of a chain whose first block is at (x, y), if each has a site of its type. */
export function chainCells(
  device: Device,
  { blocks, dx, dy }: Chain,
  type: number,
  x: number,
  y: number,
): number[] | undefined {
  const cells: number[] = [];
  for (let member = 0; member < blocks.length; member++) {
    if (siteTypeAt(device, x + member * dx, y + member * dy) !== type) return undefined;
    cells.push((y + member * dy) * device.width + x + member * dx);
  }
  return cells;
}

export function longestFirst(chains: readonly Chain[]): Chain[] {
  return chains.toSorted((a, b) => b.blocks.length - a.blocks.length);
}

/**
 * The cells of each chain when they are stacked from the edge of the device, which wastes least.
 * Returns nothing if they do not all fit.
 */
export function stackChains(
  { device, typeOfBlock }: Pick<FpgaProblem, 'device' | 'typeOfBlock'>,
  chains: readonly Chain[],
  admits: (block: number, cell: number) => boolean = () => true,
): Map<Chain, number[]> | undefined {
  const taken = new Uint8Array(device.typeOfCell.length);
  const seats = new Map<Chain, number[]>();
  for (const chain of longestFirst(chains)) {
    for (let cell = 0; cell < taken.length && !seats.has(chain); cell++) {
      const cells = taken[cell]
        ? undefined
        : chainCells(device, chain, typeOfBlock[chain.blocks[0]], cell % device.width, Math.floor(cell / device.width));
      if (!cells?.every((own, member) => !taken[own] && admits(chain.blocks[member], own))) continue;
      for (const own of cells) taken[own] = 1;
      seats.set(chain, cells);
    }
    if (!seats.has(chain)) return undefined;
  }
  return seats;
}

/** The blocks, with every other block of their chains. */
export function withChains(problem: FpgaProblem, blocks: Int32Array): Int32Array {
  if (problem.chains.length === 0) return blocks;
  const chainOfBlock = chainIndex(problem);
  const all = new Set([...blocks].flatMap((block) => [...(problem.chains[chainOfBlock[block]]?.blocks ?? [block])]));
  return Int32Array.from(all).sort();
}
