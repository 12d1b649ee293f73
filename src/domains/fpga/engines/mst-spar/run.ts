import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Effort, RunRequest } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { exp, log } from '../../../../core/portable-math.ts';
import { Random } from '../../../../core/random.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { wireLengths } from '../../place/wirelength.ts';
import { buildGraph } from '../../route/nets.ts';
import { type Phase, Progress } from '../progress.ts';
import { freePads } from '../route/pads.ts';
import { RouteRun } from '../route/run.ts';
import { likelyWidth } from '../route/widths.ts';
import { type Beginning, begin } from '../start.ts';
import { Annealer } from './annealer.ts';
import { Semiperimeters } from './costs.ts';
import type { MstSparSettings } from './settings.ts';
import { SteinerTrees } from './steiner.ts';
import { buildTables } from './tables.ts';

type Request = RunRequest<Placement, MstSparSettings>;

/** For each temperature. The paper's figures are for 8,192, and its tables go down to 512. */
const SWAPS: Readonly<Record<Effort, number>> = { fast: 512, default: 8192, best: 32_768 };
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

/** Leaves the cheapest placement in the beginning's assignment. */
function* anneal(annealer: Annealer, beginning: Beginning, request: Request, progress: Progress): Phase<void> {
  const { costs } = annealer;
  const { assignment, newShare } = beginning;
  const swaps = request.settings.swaps ?? SWAPS[request.effort];
  const cheapest = { cost: costs.cost, assignment: assignment.slice() };
  const melting = Math.max((4 * costs.cost) / annealer.movable.length, POLISHING);
  const first = newShare < 0.5 ? geometric(POLISHING, melting, beginning.shake) : melting;
  for (let temperature = first; temperature > FROZEN && (request.timeUsed?.() ?? 0) < ANNEALING_SHARE; ) {
    let [sum, squares, accepted] = [0, 0, 0];
    for (let swap = 1; swap <= swaps; swap++) {
      accepted += Number(annealer.trySwap(temperature));
      sum += costs.cost;
      squares += costs.cost * costs.cost;
      if (costs.cost < cheapest.cost) Object.assign(cheapest, { cost: costs.cost, assignment: assignment.slice() });
      if (swap % SWAPS_PER_STEP === 0) yield progress.step();
    }
    progress.work += swaps;
    progress.advanceTo((ANNEALING_SHARE * log(first / temperature)) / log(first / FROZEN));
    progress.bestAssignment.set(cheapest.assignment);
    yield progress.step({
      cost: wireLengths(beginning.problem, progress.current()).bbCost,
      ...costs.series(),
      temperature,
      acceptance: accepted / swaps,
    });
    const deviation = Math.sqrt(Math.max(squares / swaps - (sum / swaps) * (sum / swaps), 0));
    temperature *= clamp(deviation > 0 ? exp((-DROP * temperature) / deviation) : 0, RATIOS[0], RATIOS[1]);
  }
  assignment.set(cheapest.assignment);
}

export function* runMstSpar(problem: FpgaProblem, request: Request): Phase<Placement> {
  const { settings } = request;
  const random = new Random(request.seed);
  const beginning = begin(problem, request, random);
  const { slots, assignment } = beginning;
  const progress = new Progress(slots, assignment);
  const width = settings.channelWidth ?? likelyWidth(problem, progress.current(), 1 / RANDOM_DEMAND);
  const graph = yield* progress.during(buildGraph(problem, width));
  const pads = freePads(problem, graph, beginning);
  const tables = settings.cost === 'steiner' ? yield* progress.during(buildTables(graph, pads)) : undefined;
  const costs = tables
    ? new SteinerTrees({ problem, graph, slots, pads, tables }, assignment, settings.sharingWeight)
    : new Semiperimeters(problem, slots, assignment);
  const annealer = new Annealer(beginning, costs, random);
  progress.phase = 'Annealing';
  if (annealer.movable.length > 0) yield* anneal(annealer, beginning, request, progress);
  const job = { problem, placement: progress.current(), timed: true, beginning };
  const before = { progress: ANNEALING_SHARE, work: progress.work };
  return yield* new RouteRun(job, request.effort, before).at(width);
}
