// Algorithm 1 of Hu et al., "An Efficient MILP-Based Aging-Aware Floorplanner for Multi-Context Coarse-Grained
// Runtime Reconfigurable FPGAs". docs/domains/cgrra-engines.md lists the departures.

import * as z from 'zod/mini';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { mixSeed, Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { described } from '../../../../core/settings/schema.ts';
import { countOf } from '../../../../core/text.ts';
import { nanoseconds } from '../../describe.ts';
import { type Binding, type CgrraProblem, largest, MAX_OPERATIONS, TOLERANCE_NS } from '../../model.ts';
import { PATH_SERIES, STRESS_SERIES } from '../progress.ts';
import { meetTiming } from '../repair.ts';
import { finish, type Search, sample, searchFor } from '../search.ts';
import { criticalOperations } from './paths.ts';
import { type Plan, Remapper } from './remapper.ts';
import { rotate, turnable } from './rotation.ts';
import { loadHighs, Solver } from './solver.ts';
import { stressTargets } from './targets.ts';

const EFFORT_FACTORS: Readonly<Record<Effort, number>> = { fast: 0.3, default: 1, best: 4 };
/** Of the progress. */
const ROTATED_SHARE = 0.6;

const settings = z.object({
  paths: described(
    z._default(z.enum(['rotate', 'freeze']), 'rotate'),
    'Critical paths',
    'Whether they are turned into one of eight orientations before they are frozen, or stay where they are.',
  ),
  frozenPaths: described(
    z._default(z.int().check(z.gte(0), z.lte(MAX_OPERATIONS)), 1),
    'Frozen paths',
    'The most in one context, where several tie for the longest. The others move under constraints.',
  ),
  margin: described(
    z._default(z.number().check(z.gte(0), z.lte(1)), 0.2),
    'Margin',
    'Paths within this share of the critical path have constraints from the start.',
  ),
});
type MilpSettings = z.infer<typeof settings>;

type Request = RunRequest<Binding, MilpSettings>;

function* rebind(search: Search, solver: Solver, request: Request): Generator<Step<Binding>, void, void> {
  const { problem, fabric, lateness, progress } = search;
  const { paths, frozenPaths, margin } = request.settings;
  progress.phase = 'Finding the bound';
  const targets = yield* progress.during(stressTargets(problem, search.openPes.length, progress.lowestPeakNs, solver));
  const start = fabric.binding();
  const rotates = paths === 'rotate';
  const critical = criticalOperations(problem, start, frozenPaths);
  const frozen = rotates ? turnable(search, critical) : critical;
  const report = ({ length }: readonly number[], turned: boolean): void => {
    progress.facts = [
      { label: 'Stress bound', value: nanoseconds(targets[0]) },
      { label: 'Frozen', value: `${countOf(length, 'operation')}, ${turned ? 'rotated' : 'in place'}` },
    ];
  };
  const planFrom = (held: readonly number[], first: number, last: number): Plan => ({
    solver,
    frozen: held,
    margin,
    effort: EFFORT_FACTORS[request.effort],
    advanceTo: (fraction) => progress.advanceTo(first + (last - first) * fraction),
  });
  report(frozen, rotates);
  if (rotates) {
    // With numbers of its own, so that the pass below is the very run of `freeze`.
    const turned = { ...search, random: new Random(mixSeed(request.seed, 1)) };
    progress.phase = 'Rotating';
    yield* progress.during(rotate(turned, frozen));
    progress.offerFabric();
    progress.phase = 'Remapping';
    yield* new Remapper(turned, planFrom(frozen, 0, ROTATED_SHARE)).remap(targets);
    fabric.reset(start);
    lateness.reset();
  }
  // A draw can be unlucky, so the paths as they were get their turn at the targets that are still open.
  // Areas push the paths of all contexts into one corner, which is no place to freeze them.
  const unrotated = rotates && search.openPes.length < fabric.peCount ? [] : frozen;
  const beforeNs = progress.lowestPeakNs;
  progress.phase = rotates ? 'Trying unrotated' : 'Remapping';
  yield* new Remapper(search, planFrom(unrotated, rotates ? ROTATED_SHARE : 0, 1)).remap(targets);
  if (progress.lowestPeakNs < beforeNs - TOLERANCE_NS) report(unrotated, false);
}

async function* run(problem: CgrraProblem, request: Request): AsyncGenerator<Step<Binding>, Binding, void> {
  const search = searchFor(problem, request);
  if (!(yield* meetTiming(search, request.warn)) || largest(problem.delayNs) === 0) return search.progress.nearest();
  search.progress.phase = 'Loading HiGHS';
  yield sample(search);
  const solver = new Solver(await loadHighs(), () => (request.timeUsed?.() ?? 0) >= 1);
  try {
    yield* rebind(search, solver, request);
  } finally {
    solver.dispose();
  }
  return yield* finish(search);
}

export const milp: Engine<CgrraProblem, Binding, MilpSettings> = {
  id: 'milp',
  summary: 'Rebinds by mixed integer programs on HiGHS, around critical paths that are frozen or rotated.',
  paper:
    'Hu, Shihab, Makris, Carrion Schaefer and Sechen, An Efficient MILP-Based Aging-Aware Floorplanner for Multi-Context Coarse-Grained Runtime Reconfigurable FPGAs',
  settings,
  series: [STRESS_SERIES, PATH_SERIES, { id: 'target', title: 'Stress target, ns', scale: 'linear' }],
  workUnit: 'solves',
  honours: ALL_RESTRICTIONS,
  run,
};
