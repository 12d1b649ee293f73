import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import type { Dependences, Edge, Graph } from '../model.ts';

const MAX_NAMED_IN_CYCLE = 12;

/** If the edges have a cycle, `order` lacks the operations on it and after it. */
export function dependencesOf(count: number, edges: readonly Edge[]): Dependences {
  const producers = Array.from({ length: count }, (): number[] => []);
  const consumers = Array.from({ length: count }, (): number[] => []);
  for (const { from, to } of edges) {
    producers[to].push(from);
    consumers[from].push(to);
  }
  const waiting = producers.map(({ length }) => length);
  const order = [...waiting.keys()].filter((op) => waiting[op] === 0);
  for (const op of order) for (const consumer of consumers[op]) if (--waiting[consumer] === 0) order.push(consumer);
  return { producers, consumers, order };
}

/** The depth of each operation: the most edges on any path to it. */
export function depthsOf({ producers, order }: Dependences): Int32Array {
  const depthOf = new Int32Array(producers.length);
  for (const op of order)
    for (const producer of producers[op]) depthOf[op] = Math.max(depthOf[op], depthOf[producer] + 1);
  return depthOf;
}

/** A depth-first search from each operation in turn. It is iterative, since a chain can be longer than the stack. */
function depthFirst(count: number, edges: readonly Edge[]): { postorder: number[]; backEdges: Set<Edge> } {
  const leaving = Array.from({ length: count }, (): Edge[] => []);
  for (const edge of edges.toReversed()) leaving[edge.from].push(edge);
  const [isSeen, isOnPath] = [0, 1].map(() => new Uint8Array(count));
  const postorder: number[] = [];
  const backEdges = new Set<Edge>();
  for (const root of leaving.keys()) {
    const path = isSeen[root] ? [] : [root];
    for (let op = path.at(-1); op !== undefined; op = path.at(-1)) {
      const edge = leaving[op].pop();
      isSeen[op] = 1;
      isOnPath[op] = Number(edge !== undefined);
      if (!edge) postorder.push(path.pop() ?? op);
      else if (isOnPath[edge.to]) backEdges.add(edge);
      else if (!isSeen[edge.to]) path.push(edge.to);
    }
  }
  return { postorder, backEdges };
}

/** The forward edges that lie on a cycle: those within a strongly connected component, by Kosaraju's algorithm. */
function edgesOnCycles(count: number, edges: readonly Edge[]): Edge[] {
  const forward = edges.filter(isForward);
  const { producers, order } = dependencesOf(count, forward);
  if (order.length === count) return [];
  const componentOf = new Int32Array(count).fill(-1);
  for (const root of depthFirst(count, forward).postorder.reverse()) {
    const reached = [root];
    for (const op of reached) {
      if (componentOf[op] >= 0) continue;
      componentOf[op] = root;
      for (const producer of producers[op]) reached.push(producer);
    }
  }
  return forward.filter(({ from, to }) => componentOf[from] === componentOf[to]);
}

function withCarried(edges: readonly Edge[], carried: ReadonlySet<Edge>): Edge[] {
  return edges.map((edge) => (carried.has(edge) ? { ...edge, carried: true } : edge));
}

/**
 * A cycle in a dataflow graph is a recurrence, so one of its edges is loop-carried. Some tools, such as CGRA-ME, do not
 * mark which. They list operations in program order, so it is the edge back to the cycle's first operation.
 */
export function withLoopsClosed(graph: Graph, warn: Warn): Graph {
  const { operations } = graph;
  const count = operations.length;
  // A phi on a cycle reads that value from the iteration before, whether or not the file says so.
  const intoPhis = edgesOnCycles(count, graph.edges).filter(({ to }) => operations[to].opcode === 'phi');
  const edges = withCarried(graph.edges, new Set(intoPhis));
  const { backEdges } = depthFirst(count, edgesOnCycles(count, edges));
  const [first] = backEdges;
  const names = quoteSome([...backEdges].map(({ from, to }) => `${operations[from].name} -> ${operations[to].name}`));
  const chosen = `${names} ${backEdges.size > 1 ? 'are' : 'is'}`;
  if (first) warn(`no edge of a cycle is marked as loop-carried, so ${chosen}; style=dashed marks another`, first.at);
  return { ...graph, edges: withCarried(edges, backEdges) };
}

export function isForward({ carried }: Edge): boolean {
  return !carried;
}

function cycleError({ operations, edges }: Graph, { producers, order }: Dependences): InputError {
  const ordered = new Set(order);
  // Every unordered operation has an unordered producer, so a walk against the edges must reach a cycle.
  const walked = new Set<number>();
  let op = operations.findIndex((_, index) => !ordered.has(index));
  while (!walked.has(op)) {
    walked.add(op);
    op = producers[op].find((producer) => !ordered.has(producer)) ?? op;
  }
  const walk = [...walked];
  const cycle = [op, ...walk.slice(walk.indexOf(op) + 1).reverse()];
  const names = cycle.slice(0, MAX_NAMED_IN_CYCLE).map((member) => quote(operations[member].name));
  if (cycle.length > names.length) names.push(`${cycle.length - names.length} more`);
  const closing = edges.find((edge) => isForward(edge) && edge.from === cycle.at(-1) && edge.to === op);
  const expected = 'one of its edges to be loop-carried, and left out of the inputs';
  const found = [...names, names[0]].join(' -> ');
  return new InputError(`found a combinational cycle: ${found}; expected ${expected}`, closing?.at);
}

/** The edges that order the operations. It throws if they form a cycle. */
export function flowOf(graph: Graph): Dependences {
  const flow = dependencesOf(graph.operations.length, graph.edges.filter(isForward));
  if (flow.order.length < graph.operations.length) throw cycleError(graph, flow);
  return flow;
}
