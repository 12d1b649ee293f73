import type { Region, Restrictions } from '../../../core/contracts/constraints.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import type { Random } from '../../../core/random.ts';
import { lockConflict, regionIndex, UNRESTRICTED } from '../../../core/restrictions.ts';
import { type Conditions, resumed } from '../../../core/steps.ts';
import { countOf } from '../../../core/text.ts';
import { siteTypeAt } from '../architecture/device.ts';
import { boxForSites, holdsSite, withoutKeepOuts } from '../architecture/sites.ts';
import { type Chain, emptyPlacement, type FpgaProblem, type Placement, UNPLACED } from '../model.ts';
import { seatChains } from './chain-seating.ts';
import { seatInRegions } from './region-seating.ts';
import { type Assignment, Slots } from './slots.ts';

type Request = Conditions<Placement> & { readonly warn: Warn };

/** What every engine begins with. */
export interface Beginning {
  /** Its device lacks the sites under keep-outs, so an engine honours them without knowing of them. */
  readonly problem: FpgaProblem;
  readonly slots: Slots;
  /** The request's, with the design's fixed blocks and whole chains locked, and regions cut to fit tall blocks. */
  readonly restrictions: Pick<Restrictions, 'locked' | 'regions'>;
  /** Legal, and within every region. */
  readonly assignment: Assignment;
  /** The same, with -1 for the blocks that are not where the start had them. */
  readonly kept: Assignment;
  /** How many blocks are not locked. */
  readonly movable: number;
  /** The share of those that had to be placed anew. */
  readonly newShare: number;
  readonly shake: number;
}

/** Keeps what is legal of a start, and seats the blocks of regions. Locked blocks have first claim on a site. */
function keepLegal(problem: FpgaProblem, slots: Slots, request: Request & Restrictions, random: Random): Assignment {
  const { locked, regions } = request;
  const start = request.start?.solution;
  const afresh = !resumed(request.start);
  const { device, typeOfBlock, circuit } = problem;
  const assignment = new Int32Array(typeOfBlock.length).fill(-1);
  const wish = ({ blocks: [head] }: Chain): [number, number] =>
    start && !afresh && start.x[head] !== UNPLACED
      ? [start.x[head], start.y[head]]
      : [random.below(device.width), random.below(device.height)];
  if (!start) {
    seatChains(problem, slots, assignment, wish, request);
    return seatInRegions(problem, slots, assignment, request);
  }
  const regionOfBlock = regionIndex(assignment.length, regions);
  const taken = new Uint8Array(slots.count);
  const seat = (block: number): boolean => {
    if (siteTypeAt(device, start.x[block], start.y[block]) !== typeOfBlock[block]) return false;
    const region = regionOfBlock[block];
    if (region >= 0 && !holdsSite(regions[region].box, start.x[block], start.y[block])) return false;
    const cell = start.y[block] * device.width + start.x[block];
    const site = taken.subarray(slots.firstOfCell[cell], slots.firstOfCell[cell + 1]);
    const subblock = site[start.subblock[block]] === 0 ? start.subblock[block] : site.indexOf(0);
    if (subblock < 0) return false;
    site[subblock] = 1;
    assignment[block] = slots.firstOfCell[cell] + subblock;
    return true;
  };
  circuit.netlist.blockNames.forEach((name, block) => {
    if (locked?.[block] && !seat(block))
      throw lockConflict(`${quote(name)} is locked, but the start gives it no legal site of its own`);
  });
  seatChains(problem, slots, assignment, wish, request);
  for (const { blocks } of problem.chains) for (const block of blocks) taken[assignment[block]] = 1;
  if (afresh) return seatInRegions(problem, slots, assignment, request);
  for (const { blocks } of regions) for (const block of blocks) if (assignment[block] < 0) seat(block);
  for (const slot of seatInRegions(problem, slots, assignment, request)) if (slot >= 0) taken[slot] = 1;
  for (let block = 0; block < assignment.length; block++) if (assignment[block] < 0) seat(block);
  return assignment;
}

export function unassigned(problem: FpgaProblem, assignment: Assignment, type: number): Int32Array {
  return indicesWhere(assignment.length, (block) => assignment[block] < 0 && problem.typeOfBlock[block] === type);
}

/** Gives each block without a slot a random vacant one. */
export function fillAtRandom(problem: FpgaProblem, slots: Slots, partial: Assignment, random: Random): Assignment {
  const assignment = partial.slice();
  seatChains(problem, slots, assignment, () => [random.below(slots.device.width), random.below(slots.device.height)]);
  problem.device.siteTypes.forEach(({ name }, type) => {
    const vacant = random.shuffle(slots.vacant(assignment, type));
    const homeless = unassigned(problem, assignment, type);
    if (homeless.length > vacant.length) {
      const lacking = countOf(homeless.length - vacant.length, `${name} block`);
      throw new InputError(`the keep-outs leave no room for ${lacking}; shrink them, or make the array larger`);
    }
    homeless.forEach((block, index) => {
      assignment[block] = vacant[index];
    });
  });
  return assignment;
}

/** A block that the design fixes is locked where the design has it, whatever the start says. */
function withFixed({ fixed }: FpgaProblem, request: Request): Request {
  if (!fixed) return request;
  const { start = { kind: 'fresh', solution: emptyPlacement(fixed.x.length) } } = request;
  const given = start.solution;
  const [x, y, subblock] = (['x', 'y', 'subblock'] as const).map((field) =>
    given[field].map((value, block) => (fixed.x[block] === UNPLACED ? value : fixed[field][block])),
  );
  const locked = Uint8Array.from(fixed.x, (at, block) => Number(at !== UNPLACED || request.locked?.[block] === 1));
  return { ...request, start: { ...start, solution: { ...given, x, y, subblock } }, locked };
}

/** Engines ask only where a block's lower left cell is, so blocks of each larger size get a smaller region of their own. */
function regionsBySize({ device, typeOfBlock }: FpgaProblem, regions: readonly Region[]): Region[] {
  const sizeOf = (block: number): number => {
    const { width, height } = device.siteTypes[typeOfBlock[block]];
    return width * height > 1 ? typeOfBlock[block] : -1;
  };
  return regions.flatMap((region) =>
    Array.from(new Set(region.blocks.map(sizeOf)), (size) => ({
      ...region,
      box: size < 0 ? region.box : boxForSites(region.box, device.siteTypes[size]),
      blocks: region.blocks.filter((block) => sizeOf(block) === size),
    })),
  );
}

function withWholeChains({ chains }: FpgaProblem, locked?: Uint8Array): Uint8Array | undefined {
  const whole = locked?.slice();
  for (const { blocks } of chains) {
    if (whole && blocks.some((block) => whole[block])) for (const block of blocks) whole[block] = 1;
  }
  return whole;
}

export function begin(whole: FpgaProblem, given: Request, random: Random): Beginning {
  const request = { ...UNRESTRICTED, ...withFixed(whole, given), regions: regionsBySize(whole, given.regions ?? []) };
  const { regions, warn } = request;
  const { solution: start, shake = 0 } = resumed(request.start) ?? {};
  const locked = withWholeChains(whole, request.locked);
  const problem = { ...whole, device: withoutKeepOuts(whole.device, request.keepOuts) };
  const slots = new Slots(problem.device);
  const seated = keepLegal(problem, slots, request, random);
  const assignment = fillAtRandom(problem, slots, seated, random);
  const stays = (block: number, slot: number): boolean =>
    locked?.[block] === 1 || (slots.x[slot] === start?.x[block] && slots.y[slot] === start.y[block]);
  const kept = seated.map((slot, block) => (slot >= 0 && stays(block, slot) ? slot : -1));
  const fresh = indicesWhere(kept.length, (block) => kept[block] < 0);
  if (start) {
    for (const mismatch of start.mismatches ?? []) warn(mismatch);
    const names = quoteSome(Array.from(fresh, (block) => problem.circuit.netlist.blockNames[block]));
    if (fresh.length > 0)
      warn(`placing ${countOf(fresh.length, 'block')} anew, for want of a legal site in the start: ${names}`);
  }
  const movable = kept.length - (locked?.reduce((count, flag) => count + flag, 0) ?? 0);
  return {
    problem,
    slots,
    restrictions: { locked, regions },
    assignment,
    kept,
    movable,
    shake,
    newShare: fresh.length / Math.max(movable, 1),
  };
}
