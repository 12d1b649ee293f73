// The default placer. It finds the overall shape analytically, which annealing does only slowly, and then anneals from
// a temperature that is low enough to keep that shape.
//
// 1. Layout (global-placement.ts). The netlist is clustered level by level. From the coarsest level to the finest, an
//    electrostatic field spreads the clusters while their nets pull them together. Pads and hard blocks follow their
//    nets from site to site. Recursive bisection then gives each block a slot.
// 2. Annealing (annealer.ts). The temperature starts in proportion to the wire per block, falls geometrically over a
//    fixed number of sweeps, and ends in a quench. A sweep offers each block one swap: within a range limit, at the
//    median of its nets, or between its neighbours on critical paths. The limits and the mix adapt (steering.ts).
//
// The cost is VPR's weighted bounding box. If the architecture has delays, it also has the delay of each connection,
// from the delay lookup, with a weight that follows its criticality (place/objective.ts). The inner loop is a SIMD kernel
// that costs a move in constant time for each net (kernel.as.ts). A round of sweeps cuts the device into regions, and
// anneals each with all other blocks held where the round began (rounds.ts). Threads take the regions in any order, so
// their number cannot change the result. Carry chains move between rounds. Given an existing placement, only its missing
// blocks are laid out, and annealing begins at its equilibrium temperature, or hotter if it is shaken.
//
// It follows no single paper. The field is ePlace's (Lu and others, 2015), with a fixed schedule on each level. The
// cost, the swap and the range limit are VPR's (Betz and Rose, FPL 1997); unlike VPR, it does not melt the design, and
// its schedule does not adapt to the acceptance. The equilibrium temperature is that of Rose, Klebsch and Wolf (1990).
// docs/domains/fpga.md gives the figures for each effort.

import { runFieldWorker, type WorkerPool } from '../../../../algorithms/electrostatics/worker-pool.ts';
import type { Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { blendedGoal } from '../../place/objective.ts';
import { ANNEALING_SERIES, type Phase, PlacementTracker } from '../tracker.ts';
import { Annealer } from './annealer.ts';
import { GlobalPlacer } from './global-placement.ts';
import { movesPerBlock, type Plan, planFor } from './plan.ts';
import { Rounds, workersFor } from './rounds.ts';
import { type AnnealSettings, annealSettings } from './settings.ts';

type Request = RunRequest<Placement, AnnealSettings>;

/** After the first share of a time limit the layout hurries, and after the second it ends with the best so far. */
const LAYOUT_TIME = [0.25, 0.7];
/** A run with fewer moves would end soon after a helper thread has started. */
const MIN_MOVES_FOR_HELPERS = 2e6;

/** Leaves the best layout as the working placement. */
function* layOut(request: Request, tracker: PlacementTracker, plan: Plan, workers: WorkerPool): Phase {
  const { initial, objective, random } = tracker;
  const placer = new GlobalPlacer(initial, objective.wires, workers, random);
  if (!placer.hasWork) return;
  tracker.phase = 'Clustering';
  yield* tracker.during(placer.cluster());
  tracker.phase = 'Laying out';
  const isPast = (share: number): boolean => (request.timeUsed?.() ?? 0) > share;
  const windows = placer.windows();
  for (const [index, window] of windows.entries()) {
    for (const frame of placer.layOut(window, plan.search, () => isPast(LAYOUT_TIME[0]))) {
      if (!frame) {
        yield tracker.step();
        continue;
      }
      tracker.working = yield* tracker.during(frame.legalize());
      tracker.advanceTo((plan.layoutShare * (index + frame.progress)) / windows.length);
      yield tracker.sampleWire();
      if (isPast(LAYOUT_TIME[1])) break;
    }
    if (isPast(LAYOUT_TIME[1] / 2)) break;
  }
  tracker.working = tracker.bestAssignment.slice();
}

export function* runAnneal(whole: FpgaProblem, request: Request): Phase<Placement> {
  const { settings, helpers } = request;
  const tracker = new PlacementTracker(whole, request, settings);
  const { initial } = tracker;
  if (initial.movable === 0) return tracker.nearest();
  yield tracker.step();

  const { wires, graph } = tracker.objective;
  const isTimed = graph !== undefined;
  const isMelted = settings.begin === 'random' && initial.newShare > 0.5;
  const plan = planFor(request.effort, { blockCount: initial.kept.length, isTimed, isMelted });
  const workers = workersFor(helpers);
  const moves = initial.movable * movesPerBlock({ ...plan, sweeps: settings.sweeps ?? plan.sweeps }, isTimed);
  const isLong = request.timeUsed !== undefined || moves >= MIN_MOVES_FOR_HELPERS;
  // A thread takes a while to start, so the first helper starts during the layout.
  if (isLong && initial.newShare === 1) workers.startThreads(2);
  yield tracker.sampleWire();
  if (settings.begin === 'analytic' && initial.newShare > 0) yield* layOut(request, tracker, plan, workers);
  const subject = { initial, wires, graph, assignment: tracker.working, isLong };
  const rounds = yield* tracker.during(Rounds.open(subject, workers, helpers.count + 1, tracker.random));
  yield* new Annealer(request, tracker, rounds, plan).run();
  return tracker.nearest();
}

export const anneal: Engine<FpgaProblem, Placement, AnnealSettings> = {
  id: 'anneal',
  summary: 'A multilevel analytic layout, then annealing with SIMD on all cores.',
  settings: annealSettings,
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  goal: blendedGoal,
  run: runAnneal,
  help: runFieldWorker,
};
