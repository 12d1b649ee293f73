// Aging-aware rebinding by mixed integer programming. A binary search finds the lowest stress target that could be met
// if timing did not matter (targets.ts). Each context's critical path is frozen, in place or after a rotation
// (rotation.ts), and nearly critical paths get a limit on their wire (paths.ts). The other operations are then assigned
// by an LP relaxation and an ILP (solver.ts), and the target is relaxed until a solution passes a full timing check
// (remapper.ts).
//
// Source: algorithm 1 of Hu et al., "An Efficient MILP-Based Aging-Aware Floorplanner for Multi-Context Coarse-Grained
// Runtime Reconfigurable FPGAs".
//
// Departures: of paths that tie, only one is frozen; a large design is solved in windows; rotation turns whole
// contexts, and is followed by a pass without it; and a failed timing check first adds the late paths to the model.
// docs/domains/cgrra-engines.md has the full list.

import * as z from 'zod/mini';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { mixSeed, Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { decimal, described, whole } from '../../../../core/settings/schema.ts';
import { countOf } from '../../../../core/text.ts';
import { nanoseconds } from '../../describe.ts';
import { type Binding, type CgrraProblem, largest, MAX_OPERATIONS, TOLERANCE_NS } from '../../model.ts';
import { meetTiming } from '../repair.ts';
import { BINDING_SERIES, Search, type Work } from '../search.ts';
import { criticalOperations } from './paths.ts';
import { Remapper } from './remapper.ts';
import { rotate, turnable } from './rotation.ts';
import { loadHighs, Solver } from './solver.ts';
import { stressTargets } from './targets.ts';

const EFFORT_FACTORS: Readonly<Record<Effort, number>> = { fast: 0.3, default: 1, best: 4 };
/** The share of the progress that the pass with rotated paths makes. */
const ROTATED_SHARE = 0.6;

const settings = z.object({
  paths: described(
    z._default(z.enum(['rotate', 'freeze']), 'rotate'),
    'Critical paths',
    'Whether they are turned into one of eight orientations before they are frozen, or stay where they are.',
  ),
  frozenPaths: described(
    z._default(whole(0, MAX_OPERATIONS), 1),
    'Frozen paths',
    'The most in one context, where several tie for the longest. The others move under constraints.',
  ),
  margin: described(
    z._default(decimal(0, 1), 0.2),
    'Margin',
    'Paths within this share of the critical path have constraints from the start.',
  ),
});
type MilpSettings = z.infer<typeof settings>;

type Request = RunRequest<Binding, MilpSettings>;

function* rebind(search: Search, solver: Solver, request: Request): Work {
  const { problem, fabric, random } = search;
  const { paths, frozenPaths, margin } = request.settings;
  search.phase = 'Finding the bound';
  const targets = yield* search.during(stressTargets(problem, search.openPes.length, search.lowestPeakNs, solver));
  const start = fabric.binding();
  const rotates = paths === 'rotate';
  const critical = criticalOperations(problem, start, frozenPaths);
  const frozen = rotates ? turnable(search, critical) : critical;
  const report = ({ length }: readonly number[], turned: boolean): void => {
    search.facts = [
      { label: 'Stress bound', value: nanoseconds(targets[0]) },
      { label: 'Frozen', value: `${countOf(length, 'operation')}, ${turned ? 'rotated' : 'in place'}` },
    ];
  };
  const effort = EFFORT_FACTORS[request.effort];
  const remap = (held: readonly number[], from: number, to: number): Work =>
    new Remapper(search, { solver, frozen: held, margin, effort, from, to }).remap(targets);
  report(frozen, rotates);
  if (rotates) {
    // This pass has its own random numbers, so that the one below is exactly what `freeze` would run.
    search.random = new Random(mixSeed(request.seed, 1));
    search.phase = 'Rotating';
    yield* search.during(rotate(search, frozen));
    search.offerFabric();
    search.phase = 'Remapping';
    yield* remap(frozen, 0, ROTATED_SHARE);
    search.random = random;
    search.restore(start);
  }
  // A rotation can be unlucky, so the unrotated paths are tried on the targets that are still unmet. Regions and
  // keep-outs push the paths of all contexts into one corner, where freezing them would pile up stress, so then none is
  // frozen.
  const unrotated = rotates && search.openPes.length < fabric.peCount ? [] : frozen;
  const beforeNs = search.lowestPeakNs;
  search.phase = rotates ? 'Trying unrotated' : 'Remapping';
  yield* remap(unrotated, rotates ? ROTATED_SHARE : 0, 1);
  if (search.lowestPeakNs < beforeNs - TOLERANCE_NS) report(unrotated, false);
}

async function* run(problem: CgrraProblem, request: Request): AsyncGenerator<Step<Binding>, Binding, void> {
  const search = new Search(problem, request);
  if (!(yield* meetTiming(search, request.warn)) || largest(problem.delayNs) === 0) return search.nearest();
  search.phase = 'Loading HiGHS';
  yield search.sample();
  const solver = new Solver(await loadHighs(), () => (request.timeUsed?.() ?? 0) >= 1);
  try {
    yield* rebind(search, solver, request);
  } finally {
    solver.dispose();
  }
  return yield* search.finish();
}

export const milp: Engine<CgrraProblem, Binding, MilpSettings> = {
  id: 'milp',
  summary: 'Rebinds by mixed integer programs on HiGHS, around critical paths that are frozen or rotated.',
  paper:
    'Hu, Shihab, Makris, Carrion Schaefer and Sechen, An Efficient MILP-Based Aging-Aware Floorplanner for Multi-Context Coarse-Grained Runtime Reconfigurable FPGAs',
  settings,
  series: [...BINDING_SERIES, { id: 'target', title: 'Stress target, ns', scale: 'linear' }],
  workUnit: 'solves',
  honours: ALL_RESTRICTIONS,
  run,
};
