// What the sizer does with all gates as candidates, as samples to imitate.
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

/** As in the paper, the first iterations are learned from. */
const ITERATIONS = 25;
const GATES_A_LESSON = 450;
const MOST_LESSONS_AN_ITERATION = 4;
/** Lessons are padded to a power of two from this up, since each size is compiled anew. */
const LEAST_ROWS = 256;

/** A neighbourhood with its own features, in the order of its nodes and edges. */
export interface Lesson extends Neighbourhood, Pick<Features, 'ofNode' | 'ofEdge'> {
  /** For each of its gates. */
  readonly isResized: Uint8Array;
}

function detached({ gates, nodes, edges }: Neighbourhood, features: Features): Lesson {
  const ofNode = new Float32Array(NODE_FEATURES * nodes.length);
  const ofEdge = new Float32Array(EDGE_FEATURES * nodes.length);
  gatherRows(features.ofNode, NODE_FEATURES, nodes, ofNode);
  gatherRows(
    features.ofEdge,
    EDGE_FEATURES,
    nodes.subarray(gates.length),
    ofEdge.subarray(EDGE_FEATURES * gates.length),
  );
  const own = edges.map(({ from, to, pin }) => ({
    from,
    to,
    pin: pin.map((each, edge) => (nodes[from[edge]] === each ? from[edge] : to[edge])),
  }));
  const isResized = new Uint8Array(gates.length);
  return { gates, nodes: nodes.map((_, place) => place), edges: own, ofNode, ofEdge, isResized };
}

/** Of a large design, some runs of gates at random in each iteration. */
export function* lessonsFrom(problem: SizingProblem, random: Random): Work<Lesson[]> {
  const graph = new PinGraph(problem.graph);
  const features = new Features(problem, graph);
  const lessons: Lesson[] = [];
  let fresh: Lesson[] = [];
  let iterations = 0;
  function* watch(state: SizerState): Work<Uint8Array> {
    const gates = state.gates.toSorted();
    yield* features.update(state);
    fresh = [];
    while (fresh.length < Math.min(gates.length / GATES_A_LESSON, MOST_LESSONS_AN_ITERATION)) {
      const first = random.below(Math.max(gates.length - GATES_A_LESSON, 0) + 1);
      fresh.push(detached(yield* graph.around(gates.subarray(first, first + GATES_A_LESSON)), features));
    }
    return new Uint8Array(state.timer.cellOfGate.length).fill(1);
  }
  const learn = (resized: readonly number[]): void => {
    const flags = blockFlags(problem.graph.circuit.gateCount, Int32Array.from(resized));
    for (const { gates, isResized } of fresh) isResized.set(gates.map((gate) => flags[gate]));
    lessons.push(...fresh);
    iterations++;
  };
  const sizer = new Sizer(
    problem,
    { seed: 1, effort: 'default' },
    { filter: watch, threshold: 0, record: () => learn },
  );
  for (const _ of sizer.run()) {
    if (iterations === ITERATIONS) break;
    yield;
  }
  return lessons;
}

/** The inputs of `imitationLoss`. Idle edges loop at the last node, which is idle too. */
export function inputsOf({ nodes, edges, ofNode, ofEdge, isResized }: Lesson, resizedWeight: number): Tensors {
  let rows = LEAST_ROWS;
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
  const [kept, resized] = [1 - resizedWeight, resizedWeight].map((weight, label) =>
    tensor(
      Float32Array.from({ length: rows }, (_, place) => (isResized[place] === label ? weight / isResized.length : 0)),
    ),
  );
  return {
    nodes: tensor(nodeRows, rows, NODE_FEATURES),
    edges: tensor(edgeRows, from.length, EDGE_FEATURES),
    from: tensor(from),
    to: tensor(to),
    kept,
    resized,
  };
}
