// Two-phase mapping. Recursive bisection by Fiduccia and Mattheyses's method cuts the graph into one cluster for each
// processor, without regard to the machine. Kernighan-Lin passes then swap whole clusters between processors.
//
// Source: Haritaoğlu's thesis, where it is the fast baseline. Departures: a bisection starts from a side grown around
// one task, and may be 1% uneven; both phases take the best of several starts; and the number of processors need not be
// a power of two.
import * as z from 'zod/mini';
import { flatBisector, partition } from '../../../../algorithms/partition/index.ts';
import { THESIS } from '../../../../algorithms/search/mean-field/annealer.ts';
import type { Effort, Engine, RunRequest } from '../../../../core/contracts/engine.ts';
import { formatCount } from '../../../../core/text.ts';
import type { Mapping, MappingProblem } from '../../model.ts';
import { forEachEdge } from '../../topology/graph.ts';
import { finish } from '../finish.ts';
import { MAPPING_SERIES, Search, type Work } from '../search.ts';
import { ClusterSwapper } from './cluster-swapper.ts';

/** The number of starts of each bisection, and of the swapping. */
const STARTS: Readonly<Record<Effort, number>> = { fast: 1, default: 4, best: 24 };
/** One side of a bisection may be too heavy by this share. */
const SLACK = 0.01;
/** A pass of swaps takes time in the cube of the number of processors. */
const MAX_PROCESSORS = 512;

function* run(problem: MappingProblem, request: RunRequest<Mapping, unknown>): Work {
  const search = new Search(problem, request);
  const { graph, netlist } = problem;
  const { machine, random } = search;
  const starts = STARTS[request.effort];
  const volumes: number[] = [];
  forEachEdge(graph, (_one, _other, volume) => volumes.push(volume));
  const hypergraph = { nets: netlist, netWeights: Float64Array.from(volumes), blockWeights: graph.weights };
  search.phase = 'Clustering';
  const shares = new Array<number>(machine.count).fill(1);
  const clusterOf = yield* search.during(partition(hypergraph, shares, SLACK, random, flatBisector(starts)));
  search.phase = 'Swapping clusters';
  const swapper = new ClusterSwapper(graph, clusterOf, machine);
  for (let start = 0; start < starts; start++) {
    swapper.scatter(random);
    for (let gain = 1; gain > 0; ) {
      gain = yield* search.during(swapper.pass());
      search.work++;
      search.advanceTo(0.5 + (0.5 * start) / starts);
      yield search.sample(clusterOf.map((cluster) => swapper.processorOf[cluster]));
    }
  }
  return yield* finish(search, search.nearest().processorOf);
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
    target.processorCount > MAX_PROCESSORS
      ? `kl takes up to ${MAX_PROCESSORS} processors, not ${formatCount(target.processorCount)}; try multilevel`
      : undefined,
  run,
};
