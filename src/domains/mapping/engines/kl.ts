// The thesis's two-phase baseline: clusters by recursive bisection, and then Kernighan-Lin swaps of whole clusters.
import * as z from 'zod/mini';
import { type Bisector, partition } from '../../../algorithms/partition/index.ts';
import { Bisection } from '../../../algorithms/partition/refine.ts';
import { THESIS } from '../../../algorithms/search/mean-field/thesis.ts';
import type { Effort, Engine, RunRequest } from '../../../core/contracts/engine.ts';
import { formatCount } from '../../../core/text.ts';
import { forEachEdge } from '../graph.ts';
import type { Mapping, MappingProblem } from '../model.ts';
import { ClusterSwapper } from './cluster-swapper.ts';
import { finish } from './finish.ts';
import { Job, MAPPING_SERIES, type MappingSteps } from './job.ts';

/** Of each bisection, and of the swaps. */
const STARTS: Readonly<Record<Effort, number>> = { fast: 1, default: 4, best: 24 };
/** By this share a side of a bisection may be too heavy. */
const SLACK = 0.01;
/** A pass of swaps takes the cube of their number. */
const MOST_PROCESSORS = 512;

/** Fiduccia and Mattheyses's method without coarsening, from several starts that each grow around one task. */
function bisectorOf(starts: number): Bisector {
  return function* (graph, limits, random) {
    let best: Bisection | undefined;
    for (let start = 0; !best || start < starts; start++) {
      const sides = new Uint8Array(graph.nets.blockCount).fill(1);
      sides[random.below(sides.length)] = 0;
      const bisection = new Bisection(graph, sides, limits).refine();
      if (!best || bisection.isBetterThan(best)) best = bisection;
      yield;
    }
    return best.sides;
  };
}

function* run(problem: MappingProblem, request: RunRequest<Mapping, unknown>): MappingSteps {
  const job = new Job(problem, request);
  const { graph, netlist } = problem;
  const { machine, random } = job;
  const starts = STARTS[request.effort];
  const volumes: number[] = [];
  forEachEdge(graph, (_one, _other, volume) => volumes.push(volume));
  const hypergraph = { nets: netlist, netWeights: Float64Array.from(volumes), blockWeights: graph.weights };
  job.phase = 'Clustering';
  const shares = new Array<number>(machine.count).fill(1);
  const clusterOf = yield* job.during(partition(hypergraph, shares, SLACK, random, bisectorOf(starts)));
  job.phase = 'Swapping clusters';
  const swapper = new ClusterSwapper(graph, clusterOf, machine);
  for (let start = 0; start < starts; start++) {
    swapper.scatter(random);
    for (let gain = 1; gain > 0; ) {
      gain = yield* job.during(swapper.pass());
      job.work++;
      job.advanceTo(0.5 + (0.5 * start) / starts);
      yield job.sample(clusterOf.map((cluster) => swapper.processorOf[cluster]));
    }
  }
  return yield* finish(job, job.nearest().processorOf);
}

export const kl: Engine<MappingProblem, Mapping> = {
  id: 'kl',
  summary: 'Cuts the graph into a cluster for each processor, and then swaps clusters: the fast baseline.',
  paper: THESIS,
  settings: z.object({}),
  series: MAPPING_SERIES,
  workUnit: 'passes',
  honours: [],
  refuses: ({ target }) =>
    target.processorCount > MOST_PROCESSORS
      ? `kl takes up to ${MOST_PROCESSORS} processors, not ${formatCount(target.processorCount)}; try multilevel`
      : undefined,
  run,
};
