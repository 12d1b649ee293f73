import type { Carrying, Former } from '../../../core/contracts/carrying.ts';
import type { Restrictions } from '../../../core/contracts/constraints.ts';
import { unlessFaulty } from '../../../core/errors.ts';
import { isSameList } from '../../../core/lists.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import type { Device } from '../architecture/device.ts';
import { earlierFile } from '../formats/earlier.ts';
import { type FpgaProblem, isPad, type Placement } from '../model.ts';
import { heldBlocks, siteTest } from '../place/open-sites.ts';
import { graphFor } from '../route/nets.ts';
import { matchBlocks, rewiredBlocks } from './match.ts';
import { Seating } from './seating.ts';
import { settle } from './settle.ts';

type Before = Former<FpgaProblem, Placement>;

/** If a greater share of the blocks is without a site, the default engine places them better. */
const MAX_SHARE_SETTLED = 0.1;

function isSameDevice(one: Device, other: Device): boolean {
  const sites = ({ width, siteTypes, looseSubblocks }: Device): string =>
    JSON.stringify([width, siteTypes, looseSubblocks]);
  return sites(one) === sites(other) && isSameList(one.typeOfCell, other.typeOfCell);
}

/** Whether the former placement means the same in this version, number for number. */
function isSameTask(problem: FpgaProblem, { problem: other, blocks }: Before): boolean {
  const [ours, theirs] = [problem.circuit.netlist, other.circuit.netlist];
  return (
    blocks.every((old, block) => old === block) &&
    isSameDevice(problem.device, other.device) &&
    isSameList(problem.typeOfBlock, other.typeOfBlock) &&
    JSON.stringify([problem.chains, problem.fixed, problem.given]) ===
      JSON.stringify([other.chains, other.fixed, other.given]) &&
    (['netStart', 'blockOfPin', 'isGlobal'] as const).every((key) => isSameList(ours[key], theirs[key]))
  );
}

/** Detailed routes also depend on the switches, and on the pins that the nets use. Delays play no part. */
function keepsRouting(problem: FpgaProblem, { problem: other, solution: { routing } }: Before): boolean {
  if (!routing || !isSameList(problem.circuit.pinNumbers ?? [], other.circuit.pinNumbers ?? [])) return false;
  const [ours, theirs] = [problem, other].map((each) => unlessFaulty(() => graphFor(each, routing.channelWidth)));
  return Boolean(
    ours && theirs && isSameList(ours.edgeStart, theirs.edgeStart) && isSameList(ours.edgeTo, theirs.edgeTo),
  );
}

function unchanged(problem: FpgaProblem, former: Before): Placement {
  const { x, y, subblock, routing, globalRoutes } = former.solution;
  return { x, y, subblock, ...(keepsRouting(problem, former) && { routing }), ...(globalRoutes && { globalRoutes }) };
}

function reseated(
  problem: FpgaProblem,
  former: Before,
  restrictions: Restrictions,
): { solution: Placement; loose: Int32Array } {
  const { device, circuit } = problem;
  const allows = siteTest(problem, restrictions);
  // A pad follows the rim even out of its region, which then follows the pad.
  const allowsPad = siteTest(problem, { ...restrictions, regions: [] });
  const seating = new Seating(problem, former, (block, cell) =>
    (isPad(circuit.kindOfBlock[block]) && former.blocks[block] >= 0 ? allowsPad : allows)(block, cell),
  );
  const { slots, assignment } = seating;
  seating.seatFormerBlocks(restrictions.locked);
  const isWanted = (block: number): boolean => former.blocks[block] < 0 || seating.formerPoint(block) !== undefined;
  const loose = indicesWhere(assignment.length, (block) => assignment[block] < 0 && isWanted(block));
  const changed = rewiredBlocks(former.problem, problem, former.blocks);
  const isPartial = assignment.some((slot, block) => slot < 0 && !isWanted(block));
  if (changed.length === 0 || isPartial || loose.length > MAX_SHARE_SETTLED * assignment.length)
    return { solution: slots.toPlacement(assignment), loose };

  for (const block of loose) seating.seatNear(block);
  const { x, y } = former.solution;
  const homes = assignment.map((slot, block) =>
    slots.x[slot] === x[former.blocks[block]] && slots.y[slot] === y[former.blocks[block]] ? slot : -1,
  );
  const inRegion = (block: number, atX: number, atY: number): boolean => allows(block, atY * device.width + atX);
  const field = { problem, slots, inRegion, locked: heldBlocks(problem, restrictions.locked) };
  if (!assignment.includes(-1)) settle(field, assignment, homes, changed);
  const isAstray = (block: number): boolean =>
    assignment[block] < 0 || !inRegion(block, slots.x[assignment[block]], slots.y[assignment[block]]);
  return { solution: slots.toPlacement(assignment), loose: loose.filter(isAstray) };
}

export const carrying: Carrying<FpgaProblem, Placement> = {
  match: matchBlocks,
  bounds: ({ device: { width, height } }) => ({ x: 0, y: 0, width, height }),
  handOver: (problem) => [earlierFile(problem)],
  carry(problem, former, restrictions) {
    const { solution, loose } = isSameTask(problem, former)
      ? { solution: unchanged(problem, former), loose: new Int32Array() }
      : reseated(problem, former, restrictions);
    const lost = (['routing', 'globalRoutes'] as const).some((key) => former.solution[key] && !solution[key]);
    const notes = lost ? ['The routes were dropped, because the device or the netlist is another. Route again.'] : [];
    return { solution, loose, notes };
  },
};
