// MST-SPAR (Cronquist, "Simultaneous Place and Route for Wire-Constrained FPGAs", University of Washington, 1995). It
// anneals a placement, and after every swap routes the nets of both blocks again. Each net gets a Steiner tree along
// precomputed shortest paths. The cost is the wire used plus a penalty for each net too many on a wire. Pads are left
// free, so a net takes whichever pad suits it. PathFinder then routes the result.
//
// Departures: the tables hold distances instead of next wires, so ties are broken at every wire; the temperature falls
// by the formula of Huang, Romeo and Sangiovanni-Vincentelli without a least-squares fit; and the cheapest placement
// seen is routed, not the last. See docs/domains/fpga-routing.md.

import * as z from 'zod/mini';
import { COOLING_SERIES, geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { exp, log } from '../../../../core/portable-math.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { decimal, described } from '../../../../core/settings/schema.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { wireLengths } from '../../place/wirelength.ts';
import { buildGraph, whyNotRouted } from '../../route/nets.ts';
import { byEffort, optionalCount } from '../../settings.ts';
import { anyRouting, channelWidthSetting, ROUTING_SERIES } from '../route/index.ts';
import { freePads } from '../route/pads.ts';
import { RouteRun } from '../route/run.ts';
import { likelyWidth } from '../route/widths.ts';
import { type Phase, PlacementTracker } from '../tracker.ts';
import { Annealer, Semiperimeters } from './annealer.ts';
import { SteinerTrees } from './steiner.ts';
import { buildTables } from './tables.ts';

/** The swaps at each temperature. The paper's figures are for 8,192, and its tables go down to 512. */
const SWAPS: Readonly<Record<Effort, number>> = { fast: 512, default: 8192, best: 32_768 };

const mstSparSettings = z.object({
  cost: described(
    z._default(z.enum(['steiner', 'semiperimeter']), 'steiner'),
    'Cost',
    "steiner routes the nets of each swap; semiperimeter is the paper's baseline, which knows nothing of the wires.",
  ),
  sharingWeight: described(
    z._default(decimal(0, 100), 3),
    'Weight of sharing',
    'How many wires it is worth to have one net fewer on a shared wire.',
  ),
  swaps: described(
    optionalCount(10_000_000, 16),
    'Swaps a temperature',
    `Unset: ${byEffort((effort) => SWAPS[effort])}.`,
  ),
  channelWidth: channelWidthSetting('an estimate of what the design needs'),
});
type MstSparSettings = z.infer<typeof mstSparSettings>;

type Request = RunRequest<Placement, MstSparSettings>;

const SWAPS_PER_STEP = 256;
/** The mean cost is to fall by this many standard deviations at each drop (Huang, Romeo and Sangiovanni-Vincentelli). */
const DROP = 0.7;
const RATIOS = [0.5, 0.97];
/** The cost is a whole number, so nothing goes uphill at this temperature. */
const FROZEN = 0.15;
const POLISHING = 0.8;
const ANNEALING_SHARE = 0.9;
/** A random placement needs about this many times the tracks of an annealed one. */
const RANDOM_DEMAND = 1.5;

/** Anneals the working placement, and leaves the cheapest one in its place. */
function* anneal(annealer: Annealer, request: Request, tracker: PlacementTracker): Phase<void> {
  const { costs } = annealer;
  const { problem, newShare, shake } = tracker.initial;
  const swaps = request.settings.swaps ?? SWAPS[request.effort];
  tracker.offer(costs.cost);
  const melting = Math.max((4 * costs.cost) / annealer.movable.length, POLISHING);
  const first = newShare < 0.5 ? geometric(POLISHING, melting, shake) : melting;
  for (let temperature = first; temperature > FROZEN && (request.timeUsed?.() ?? 0) < ANNEALING_SHARE; ) {
    let [sum, squares, accepted] = [0, 0, 0];
    for (let swap = 1; swap <= swaps; swap++) {
      accepted += Number(annealer.trySwap(temperature));
      sum += costs.cost;
      squares += costs.cost * costs.cost;
      tracker.offer(costs.cost);
      if (swap % SWAPS_PER_STEP === 0) yield tracker.step();
    }
    tracker.work += swaps;
    tracker.advanceTo((ANNEALING_SHARE * log(first / temperature)) / log(first / FROZEN));
    const cost = wireLengths(problem, tracker.current()).bbCost;
    const sharing = costs instanceof SteinerTrees && { overuse: costs.congestion.overuse };
    yield tracker.step({ cost, ...sharing, temperature, acceptance: accepted / swaps });
    const deviation = Math.sqrt(Math.max(squares / swaps - (sum / swaps) * (sum / swaps), 0));
    temperature *= clamp(deviation > 0 ? exp((-DROP * temperature) / deviation) : 0, RATIOS[0], RATIOS[1]);
  }
  tracker.working.set(tracker.bestAssignment);
}

function* runMstSpar(problem: FpgaProblem, request: Request): Phase<Placement> {
  const { settings } = request;
  const tracker = new PlacementTracker(problem, request);
  const { initial, random } = tracker;
  const { slots, assignment } = initial;
  const width = settings.channelWidth ?? likelyWidth(problem, tracker.current(), 1 / RANDOM_DEMAND);
  const graph = yield* tracker.during(buildGraph(problem, width));
  const pads = freePads(problem, graph, initial);
  const tables = settings.cost === 'steiner' ? yield* tracker.during(buildTables(graph, pads)) : undefined;
  const costs = tables
    ? new SteinerTrees({ problem, graph, slots, pads, tables }, assignment, settings.sharingWeight)
    : new Semiperimeters(problem, slots, assignment);
  const annealer = new Annealer(initial, costs, random);
  tracker.phase = 'Annealing';
  if (annealer.movable.length > 0) yield* anneal(annealer, request, tracker);
  const job = { problem, placement: tracker.current(), timed: true, initial };
  return yield* new RouteRun(job, request.effort, ANNEALING_SHARE, tracker.work).at(width);
}

export const mstSpar: Engine<FpgaProblem, Placement, MstSparSettings> = {
  id: 'mst-spar',
  summary: 'Anneals with a quick route after every swap, and then routes. For small devices with few wires.',
  paper: 'Cronquist, Simultaneous Place and Route for Wire-Constrained FPGAs, University of Washington, 1995',
  settings: mstSparSettings,
  series: [...ROUTING_SERIES, ...COOLING_SERIES],
  workUnit: 'tries',
  honours: ALL_RESTRICTIONS,
  goal: anyRouting,
  refuses: (problem) =>
    whyNotRouted(problem) ??
    (problem.chains.length > 0 ? 'mst-spar cannot move carry chains; use anneal and route' : undefined),
  run: runMstSpar,
};
