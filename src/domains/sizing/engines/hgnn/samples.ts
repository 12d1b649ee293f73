// Training samples for imitation: what the sizer resizes when all gates are candidates.
import { tensor } from '../../../../algorithms/learning/parameters.ts';
import { blockFlags } from '../../../../core/block-set.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import type { SizingProblem } from '../../model.ts';
import type { SizerState } from '../filters.ts';
import type { Work } from '../job.ts';
import { Sizer } from '../sizer.ts';
import { Features, gatherRows } from './features.ts';
import { type Neighbourhood, PinGraph } from './graph.ts';
import { EDGE_FEATURES, NODE_FEATURES } from './layout.as.ts';

/** As in the paper, only the first iterations give samples. */
const ITERATIONS = 25;
const GATES_PER_SAMPLE = 450;
const MAX_SAMPLES_PER_ITERATION = 4;
/** Samples are padded to a power of two, and to at least this, since each size is compiled anew. */
const MIN_ROWS = 256;

/** A neighbourhood with its own features, in the order of its nodes and edges. */
export interface Sample extends Neighbourhood, Pick<Features, 'ofNode' | 'ofEdge'> {
  /** 1 for each of its gates that the sizer resized. */
  readonly isResized: Uint8Array;
}

function detached({ gates, nodes, edges }: Neighbourhood, features: Features): Sample {
  const ofNode = new Float32Array(NODE_FEATURES * nodes.length);
  const ofEdge = new Float32Array(EDGE_FEATURES * nodes.length);
  gatherRows(features.ofNode, NODE_FEATURES, nodes, ofNode);
  const pins = nodes.subarray(gates.length);
  gatherRows(features.ofEdge, EDGE_FEATURES, pins, ofEdge.subarray(EDGE_FEATURES * gates.length));
  const own = edges.map(({ from, to, pin }) => ({
    from,
    to,
    pin: pin.map((each, edge) => (nodes[from[edge]] === each ? from[edge] : to[edge])),
  }));
  const isResized = new Uint8Array(gates.length);
  return { gates, nodes: nodes.map((_, place) => place), edges: own, ofNode, ofEdge, isResized };
}

/** Runs the sizer and collects samples. From a large design, each iteration gives a few random ranges of gates. */
export function* samplesFrom(problem: SizingProblem, random: Random): Work<Sample[]> {
  const graph = new PinGraph(problem.graph);
  const features = new Features(problem, graph);
  const samples: Sample[] = [];
  let fresh: Sample[] = [];
  let iterations = 0;
  function* watch(state: SizerState): Work<Uint8Array> {
    const gates = state.gates.toSorted();
    yield* features.update(state);
    fresh = [];
    while (fresh.length < Math.min(gates.length / GATES_PER_SAMPLE, MAX_SAMPLES_PER_ITERATION)) {
      const first = random.below(Math.max(gates.length - GATES_PER_SAMPLE, 0) + 1);
      fresh.push(detached(yield* graph.around(gates.subarray(first, first + GATES_PER_SAMPLE)), features));
    }
    return new Uint8Array(state.timer.cellOfGate.length).fill(1);
  }
  const learn = (resized: readonly number[]): void => {
    const flags = blockFlags(problem.graph.circuit.gateCount, Int32Array.from(resized));
    for (const { gates, isResized } of fresh) isResized.set(gates.map((gate) => flags[gate]));
    samples.push(...fresh);
    iterations++;
  };
  const options = { filter: watch, threshold: 0, record: () => learn };
  const sizer = new Sizer(problem, { seed: 1, effort: 'default' }, options);
  for (const _ of sizer.run()) {
    if (iterations === ITERATIONS) break;
    yield;
  }
  return samples;
}

/** Makes the inputs of `imitationLoss`. Padding edges are loops at the last node, which is padding too. */
export function inputsOf({ nodes, edges, ofNode, ofEdge, isResized }: Sample, resizedWeight: number): Tensors {
  let rows = MIN_ROWS;
  while (rows <= Math.max(nodes.length, ...edges.map(({ pin }) => pin.length))) rows *= 2;
  const [from, to] = [0, 1].map(() => new Int32Array(edges.length * rows).fill(rows - 1));
  const edgeRows = new Float32Array(EDGE_FEATURES * from.length);
  edges.forEach((own, type) => {
    from.set(own.from, type * rows);
    to.set(own.to, type * rows);
    gatherRows(ofEdge, EDGE_FEATURES, own.pin, edgeRows.subarray(EDGE_FEATURES * type * rows));
  });
  const nodeRows = new Float32Array(NODE_FEATURES * rows);
  nodeRows.set(ofNode);
  const classWeights = (label: number, weight: number): Float32Array =>
    new Float32Array(rows).map((_, place) => (isResized[place] === label ? weight / isResized.length : 0));
  return {
    nodes: tensor(nodeRows, rows, NODE_FEATURES),
    edges: tensor(edgeRows, from.length, EDGE_FEATURES),
    from: tensor(from),
    to: tensor(to),
    kept: tensor(classWeights(0, 1 - resizedWeight)),
    resized: tensor(classWeights(1, resizedWeight)),
  };
}
