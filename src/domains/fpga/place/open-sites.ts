// Which blocks must stay, and where the others may go, when a placement is changed outside a run.

import type { Restrictions } from '../../../core/contracts/constraints.ts';
import { regionTest, withoutKeepOuts } from '../architecture/sites.ts';
import { type FpgaProblem, fixedBlocks } from '../model.ts';
import { type Admits, lockedOrChained } from './chains.ts';
import { regionsBySize } from './initial.ts';

/** 1 for each block that may not be displaced: the locked, the fixed, and those of carry chains. */
export function heldBlocks(problem: FpgaProblem, locked?: Uint8Array): Uint8Array {
  const held = lockedOrChained(problem, locked);
  for (const block of fixedBlocks(problem)) held[block] = 1;
  return held;
}

/** Returns a test of whether a block may be on a cell, by its type, its region and the keep-outs. */
export function siteTest(problem: FpgaProblem, { regions, keepOuts }: Restrictions): Admits {
  const { typeOfBlock } = problem;
  const device = withoutKeepOuts(problem.device, keepOuts);
  const inRegion = regionTest(typeOfBlock.length, regionsBySize(problem, regions));
  return (block, cell) =>
    device.typeOfCell[cell] === typeOfBlock[block] &&
    inRegion(block, cell % device.width, Math.floor(cell / device.width));
}
