import type { Region } from '../../../core/engine.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { countOf } from '../../../core/text.ts';
import { type FpgaProblem, type Placement, siteTypeAt, UNPLACED } from '../model.ts';
import { holdsSite, seatInRegions } from './region-seating.ts';
import type { Assignment, Slots } from './slots.ts';

export interface StartRequest {
  readonly start?: Placement;
  readonly locked?: Uint8Array;
  readonly regions?: readonly Region[];
  readonly warn: Warn;
}

/** Keeps what is legal of a start. Other blocks get slot -1; locked blocks have first claim on a site, then those in regions. */
export function keepLegal(problem: FpgaProblem, slots: Slots, request: StartRequest): Assignment {
  const { start, locked, regions = [], warn } = request;
  const { device, typeOfBlock, circuit } = problem;
  const assignment = new Int32Array(typeOfBlock.length).fill(-1);
  if (!start) return seatInRegions(problem, slots, assignment, request);
  const boxOfBlock = new Map(
    regions.flatMap(({ blocks, box }) => Array.from(blocks, (block) => [block, box] as const)),
  );
  for (const mismatch of start.mismatches ?? []) warn(mismatch);
  const taken = new Uint8Array(slots.count);
  const seat = (block: number): boolean => {
    if (siteTypeAt(device, start.x[block], start.y[block]) !== typeOfBlock[block]) return false;
    const box = boxOfBlock.get(block);
    if (box && !holdsSite(box, start.x[block], start.y[block])) return false;
    const cell = start.y[block] * device.width + start.x[block];
    const site = taken.subarray(slots.firstOfCell[cell], slots.firstOfCell[cell + 1]);
    const subblock = site[start.subblock[block]] === 0 ? start.subblock[block] : site.indexOf(0);
    if (subblock < 0) return false;
    site[subblock] = 1;
    assignment[block] = slots.firstOfCell[cell] + subblock;
    return true;
  };
  const { blockNames } = circuit.netlist;
  blockNames.forEach((name, block) => {
    if (locked?.[block] && start.x[block] === UNPLACED)
      throw new InputError(`${quote(name)} is locked, but the start does not place it`);
    if (locked?.[block] && !seat(block)) {
      throw new InputError(
        `${quote(name)} is locked, but the start gives it no legal site of its own${boxOfBlock.has(block) ? ' in its region' : ''}`,
      );
    }
  });
  const strayed = new Set([...boxOfBlock.keys()].filter((block) => assignment[block] < 0 && !seat(block)));
  for (const slot of seatInRegions(problem, slots, assignment, request)) if (slot >= 0) taken[slot] = 1;
  const displaced = blockNames.filter((_, block) => strayed.has(block) || (assignment[block] < 0 && !seat(block)));
  if (displaced.length > 0) {
    warn(
      `placing ${countOf(displaced.length, 'block')} anew, for want of a legal site in the start: ${quoteSome(displaced)}`,
    );
  }
  return assignment;
}

export function unassigned(problem: FpgaProblem, assignment: Assignment, type: number): Int32Array {
  return indicesWhere(assignment.length, (block) => assignment[block] < 0 && problem.typeOfBlock[block] === type);
}

/** Gives each block without a slot a random vacant one. */
export function fillAtRandom(problem: FpgaProblem, slots: Slots, partial: Assignment, random: Random): Assignment {
  const assignment = partial.slice();
  problem.device.siteTypes.forEach((_, type) => {
    const vacant = random.shuffle(slots.vacant(partial, type));
    unassigned(problem, partial, type).forEach((block, index) => {
      assignment[block] = vacant[index];
    });
  });
  return assignment;
}
