// The initial placement of every engine: the legal part of the run's start, completed at random.

import { group } from 'd3-array';
import type { Region, Restrictions } from '../../../core/contracts/constraints.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { lockConflict, UNRESTRICTED } from '../../../core/restrictions.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { countOf } from '../../../core/text.ts';
import { type Device, type Point, siteTypeAt } from '../architecture/device.ts';
import { regionTest, withoutKeepOuts } from '../architecture/sites.ts';
import { type Chain, emptyPlacement, type FpgaProblem, type Placement, UNPLACED } from '../model.ts';
import { legalizeChains, legalizeRegions } from './legalize.ts';
import { type Assignment, type Slots, slotsOf } from './slots.ts';

type Request = Conditions<Placement> & { readonly warn: Warn };

export interface InitialPlacement {
  /** Its device lacks the sites under keep-outs, so an engine honours them without knowing about them. */
  readonly problem: FpgaProblem;
  readonly slots: Slots;
  /** 1 for each block that is locked, fixed by the design, or in a chain with such a block. */
  readonly locked: Uint8Array;
  /** See `regionsBySize`. */
  readonly regions: readonly Region[];
  /** Whether a block at (x, y) lies in its region, or has none. */
  readonly inRegion: (block: number, x: number, y: number) => boolean;
  /** It is legal, and within every region. */
  readonly assignment: Assignment;
  /** The same, but with -1 for each block that is not where the start had it. */
  readonly kept: Assignment;
  /** How many blocks are not locked. */
  readonly movable: number;
  /** The share of the movable blocks that had to be placed anew. */
  readonly newShare: number;
  readonly shake: number;
}

const randomPoint = ({ width, height }: Device, random: Random): Point => [random.below(width), random.below(height)];

/**
 * Keeps the legal part of a start, and places chains and the blocks of regions. Sites go first to locked blocks, then
 * to chains, then to the blocks of regions, and then to the rest.
 */
function keepLegal(problem: FpgaProblem, slots: Slots, request: Request & Restrictions, random: Random): Assignment {
  const { locked, regions } = request;
  const { device, typeOfBlock, circuit } = problem;
  const { x, y, subblock } = request.start?.solution ?? emptyPlacement(typeOfBlock.length);
  const resumes = resumed(request.start) !== undefined;
  const assignment = new Int32Array(typeOfBlock.length).fill(-1);
  const inRegion = regionTest(assignment.length, regions);
  const taken = new Uint8Array(slots.count);
  const keep = (block: number): boolean => {
    if (siteTypeAt(device, x[block], y[block]) !== typeOfBlock[block] || !inRegion(block, x[block], y[block]))
      return false;
    const cell = y[block] * device.width + x[block];
    const first = slots.firstOfCell[cell];
    const end = slots.firstOfCell[cell + 1];
    let slot = first + subblock[block];
    if (slot < first || slot >= end || taken[slot]) slot = first;
    while (slot < end && taken[slot]) slot++;
    if (slot === end) return false;
    taken[slot] = 1;
    assignment[block] = slot;
    return true;
  };
  /** Without a list, it tries every block. */
  const keepAll = (blocks?: readonly number[]): void => {
    for (let block = 0; block < assignment.length; block++) if (assignment[block] >= 0) taken[assignment[block]] = 1;
    for (let at = 0; at < (blocks ?? assignment).length; at++) {
      const block = blocks ? blocks[at] : at;
      if (assignment[block] < 0) keep(block);
    }
  };
  for (let block = 0; locked && block < assignment.length; block++) {
    if (!locked[block] || keep(block)) continue;
    const name = quote(circuit.netlist.blockNames[block]);
    throw lockConflict(`${name} is locked, but the start gives it no legal site of its own`, [block]);
  }
  const target = ({ blocks: [head] }: Chain): Point =>
    resumes && x[head] !== UNPLACED ? [x[head], y[head]] : randomPoint(device, random);
  legalizeChains({ problem, slots, assignment, regions }, target);
  if (resumes && regions.length > 0) keepAll(regions.flatMap(({ blocks }) => [...blocks]));
  legalizeRegions({ problem, slots, assignment, regions }, locked);
  if (resumes) keepAll();
  return assignment;
}

export function unassigned(problem: FpgaProblem, assignment: Assignment, type: number): Int32Array {
  return indicesWhere(assignment.length, (block) => assignment[block] < 0 && problem.typeOfBlock[block] === type);
}

/** Gives each block without a slot a random vacant one. */
export function fillAtRandom(problem: FpgaProblem, slots: Slots, partial: Assignment, random: Random): Assignment {
  const assignment = partial.slice();
  if (!assignment.includes(-1)) return assignment;
  legalizeChains({ problem, slots, assignment }, () => randomPoint(slots.device, random));
  problem.device.siteTypes.forEach(({ name }, type) => {
    const vacant = random.shuffle(slots.vacant(assignment, type));
    const unplaced = unassigned(problem, assignment, type);
    if (unplaced.length > vacant.length) {
      const lacking = countOf(unplaced.length - vacant.length, `${name} block`);
      throw new InputError(`the keep-outs leave no room for ${lacking}; shrink them, or make the array larger`);
    }
    for (let index = 0; index < unplaced.length; index++) assignment[unplaced[index]] = vacant[index];
  });
  return assignment;
}

/** A block that the design fixes is locked where the design has it, whatever the start says. */
function withFixed({ fixed }: FpgaProblem, request: Request): Request {
  if (!fixed) return request;
  const { start = { kind: 'fresh', solution: emptyPlacement(fixed.x.length) } } = request;
  const [x, y, subblock] = (['x', 'y', 'subblock'] as const).map((field) =>
    start.solution[field].map((value, block) => (fixed.x[block] === UNPLACED ? value : fixed[field][block])),
  );
  const locked = Uint8Array.from(fixed.x, (at, block) => Number(at !== UNPLACED || request.locked?.[block] === 1));
  return { ...request, start: { ...start, solution: { ...start.solution, x, y, subblock } }, locked };
}

/**
 * Engines test only the lower left cell of a block against its region. A block of several cells could then stick out,
 * so each region is split by the size of its blocks, and the parts for larger blocks are made smaller.
 */
export function regionsBySize({ device, typeOfBlock }: FpgaProblem, regions: readonly Region[]): Region[] {
  const sizeOf = (block: number): number => {
    const { width, height } = device.siteTypes[typeOfBlock[block]];
    return width * height > 1 ? typeOfBlock[block] : -1;
  };
  return regions.flatMap((region) =>
    Array.from(group(region.blocks, sizeOf), ([size, blocks]) => {
      const { width = 1, height = 1 } = device.siteTypes[size] ?? {};
      const box = { ...region.box, width: region.box.width - (width - 1), height: region.box.height - (height - 1) };
      return { ...region, box, blocks: Int32Array.from(blocks) };
    }),
  );
}

export function initialPlacement(whole: FpgaProblem, given: Request, random: Random): InitialPlacement {
  const request = { ...UNRESTRICTED, ...withFixed(whole, given), regions: regionsBySize(whole, given.regions ?? []) };
  const { regions, warn } = request;
  const { solution: start, shake = 0 } = resumed(request.start) ?? {};
  const { blockCount, blockNames } = whole.circuit.netlist;
  const locked = request.locked?.slice() ?? new Uint8Array(blockCount);
  for (const { blocks } of whole.chains)
    if (blocks.some((block) => locked[block])) for (const block of blocks) locked[block] = 1;
  const problem = { ...whole, device: withoutKeepOuts(whole.device, request.keepOuts) };
  const slots = slotsOf(problem.device);
  const kept = keepLegal(problem, slots, request, random);
  const assignment = fillAtRandom(problem, slots, kept, random);
  const fresh: string[] = [];
  let [freshCount, movable] = [0, 0];
  for (let block = 0; block < blockCount; block++) {
    const slot = kept[block];
    movable += 1 - locked[block];
    if (slot >= 0 && (locked[block] || (slots.x[slot] === start?.x[block] && slots.y[slot] === start.y[block])))
      continue;
    kept[block] = -1;
    freshCount++;
    if (start) fresh.push(blockNames[block]);
  }
  for (const mismatch of start?.mismatches ?? []) warn(mismatch);
  if (fresh.length > 0)
    warn(`placing ${countOf(fresh.length, 'block')} anew, for want of a legal site in the start: ${quoteSome(fresh)}`);
  const newShare = freshCount / Math.max(movable, 1);
  const inRegion = regionTest(blockCount, regions);
  return { problem, slots, locked, regions, inRegion, assignment, kept, movable, newShare, shake };
}
