// Has the default engine find places for a few blocks of a draft, and disturbs as little else as it can.

import { min } from 'd3-array';
import { withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Area } from '../../core/contracts/constraints.ts';
import { InputError } from '../../core/errors.ts';
import { centreOf, isPlaced } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { LockConflict } from '../../core/restrictions.ts';
import { type Design, hasMoved, layoutOf } from '../design.ts';
import { Run } from '../run.ts';
import { areaViolations, assess } from './assess.ts';
import { areasOf, type Constraints, type Draft, isConstrained, NO_BLOCKS, UNCONSTRAINED } from './draft.ts';
import { stillPreplaced } from './preplaced.ts';
import type { Scope } from './scope.ts';

/** If the loose blocks do not fit, these shares of the others make way in turn, the nearest first. */
const SHARES_FREED = [1 / 8, 1 / 3, 2 / 3, 1];

const NEAR_THE_END = 0.9;

export function heldBy({ locked, pinned }: Constraints): Int32Array {
  return withBlocks(locked, pinned);
}

export function released(constraints: Constraints, blocks: Int32Array): Constraints {
  const { locked, pinned } = constraints;
  return { ...constraints, locked: withoutBlocks(locked, blocks), pinned: withoutBlocks(pinned, blocks) };
}

/** The constraints of a draft that come from the design's files. These are given up only if they conflict themselves. */
function givenPart(design: Design, { solution, constraints }: Draft): Constraints {
  return { ...UNCONSTRAINED, locked: stillPreplaced(design, layoutOf(design, solution), constraints.locked) };
}

function polishOf(design: Design, draft: Draft, scope: Scope): Run {
  const options = { effort: 'fast', seed: 1, threads: 1, settings: {}, reoptimize: { scope, shake: 0 } } as const;
  return new Run(design, { ...options, draft }, () => {});
}

/** Why the default engine would not start on a draft, if it would not. */
async function refusalOf(design: Design, draft: Draft): Promise<InputError | undefined> {
  try {
    await polishOf(design, draft, 'all').advance(0);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Whether the constraints let a run start. */
export async function canRun(design: Design, draft: Draft): Promise<boolean> {
  return !isConstrained(draft.constraints) || !(await refusalOf(design, draft));
}

function withoutArea(constraints: Constraints, area: Area): Constraints {
  const { regions, keepOuts } = constraints;
  const stays = (other: Area): boolean => other !== area;
  return { ...constraints, regions: regions.filter(stays), keepOuts: keepOuts.filter(stays) };
}

/** Gives up the locks, pins and areas with which no run can start, if that lets one start. It moves nothing. */
export async function withoutConflicts(design: Design, draft: Draft): Promise<Draft> {
  const refusal = await refusalOf(design, draft);
  if (!refusal) return draft;
  const { constraints } = draft;
  if (refusal instanceof LockConflict) {
    const freer = released(constraints, refusal.blocks);
    if (heldBy(freer).length < heldBy(constraints).length)
      return withoutConflicts(design, { ...draft, constraints: freer });
  }
  const weaker = [
    ...areasOf(constraints).map((area) => withoutArea(constraints, area)),
    { ...constraints, regions: [], keepOuts: [] },
    { ...constraints, locked: givenPart(design, draft).locked, pinned: NO_BLOCKS },
    givenPart(design, draft),
  ];
  for (const each of weaker)
    if (!(await refusalOf(design, { ...draft, constraints: each }))) return { ...draft, constraints: each };
  return draft;
}

/**
 * Polishes a scope. If the engine refuses that, the solution stays. An engine that finds nothing legal tries harder for a
 * long time, but freeing more blocks is the quicker remedy, so while there is `more` to free, it gets only as long again as it took to come near its end.
 */
async function polished(design: Design, draft: Draft, scope: Scope, more = true): Promise<Draft> {
  try {
    const run = polishOf(design, draft, scope);
    let overtime = 0;
    await run.advance(Infinity, ({ progress }) => {
      overtime += progress < NEAR_THE_END ? -1 : 1;
      return more && overtime > 0;
    });
    if (!run.ending && run.step?.best()) await run.advance(Infinity);
    await run.stop();
    return { ...draft, solution: run.solution ?? draft.solution };
  } catch (error) {
    if (error instanceof InputError) return draft;
    throw error;
  }
}

function blamedBlocks(design: Design, { solution, constraints }: Draft): Int32Array {
  return withBlocks(Int32Array.from(assess(design, solution, constraints).violations.flatMap(({ blocks }) => blocks)));
}

/** The movable blocks other than the loose ones, by their distance from those that have a violation. */
function nearestFirst(design: Design, draft: Draft, loose: Int32Array): Int32Array {
  const layout = layoutOf(design, draft.solution);
  const blamed = blamedBlocks(design, draft).filter((block) => isPlaced(layout, block));
  const gap = (one: number, other: number, axis: number): number =>
    Math.abs(centreOf(layout, one, axis) - centreOf(layout, other, axis));
  const placed = indicesWhere(design.netlist.blockCount, (block) => isPlaced(layout, block));
  const others = withoutBlocks(placed, withBlocks(loose, design.fixed, heldBy(draft.constraints)));
  const distances = new Map(
    Array.from(others, (block) => [block, min(blamed, (other) => gap(block, other, 0) + gap(block, other, 1)) ?? 0]),
  );
  return others.sort((a, b) => (distances.get(a) ?? 0) - (distances.get(b) ?? 0));
}

/** Those of a draft's constraints that another solution keeps to. */
function constraintsMet(design: Design, { solution: start, constraints }: Draft, solution: unknown): Constraints {
  const [before, after] = [start, solution].map((each) => layoutOf(design, each));
  const broken = new Set(areaViolations(design, solution, constraints).map(({ area }) => area));
  return {
    ...released(
      constraints,
      heldBy(constraints).filter((block) => hasMoved(design, before, after, block)),
    ),
    regions: constraints.regions.filter((area) => !broken.has(area)),
    keepOuts: constraints.keepOuts.filter((area) => !broken.has(area)),
  };
}

/**
 * Places the `loose` blocks with all others locked. While that is not legal, more and more of the others make way, and
 * at last the constraints. If nothing helps, the first attempt is returned, since it has disturbed least.
 */
export async function repaired(design: Design, start: Draft, loose: Int32Array): Promise<Draft> {
  const isMended = (draft: Draft): boolean => blamedBlocks(design, draft).length === 0;
  const draft = isConstrained(start.constraints) ? await withoutConflicts(design, start) : start;
  const first = await polished(design, draft, loose);
  let last = first;
  if (isMended(first)) return first;
  const others = nearestFirst(design, first, loose);
  for (const count of new Set(SHARES_FREED.map((share) => Math.ceil(share * others.length)))) {
    last = await polished(design, draft, withBlocks(loose, others.subarray(0, count)), count < others.length);
    if (isMended(last)) return last;
  }
  const { constraints } = draft;
  const weaker = [
    released(constraints, withoutBlocks(blamedBlocks(design, last), givenPart(design, draft).locked)),
    { ...constraints, regions: [], keepOuts: [] },
    givenPart(design, draft),
  ];
  const countOf = (each: Constraints): number => heldBy(each).length + areasOf(each).length;
  for (const each of weaker.filter((own) => countOf(own) < countOf(constraints))) {
    const freer = await polished(design, { ...draft, constraints: each }, 'all');
    if (isMended(freer)) return { ...freer, constraints: constraintsMet(design, draft, freer.solution) };
  }
  return first;
}
