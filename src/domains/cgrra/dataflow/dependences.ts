import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import type { Dependences, Edge, Graph } from '../model.ts';

const MAX_NAMED_IN_CYCLE = 12;

/** `order` leaves out the operations on and after a cycle. */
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

/** For each operation, the most edges on a path to it. */
export function depthsOf({ producers, order }: Dependences): Int32Array {
  const depthOf = new Int32Array(producers.length);
  for (const op of order)
    for (const producer of producers[op]) depthOf[op] = Math.max(depthOf[op], depthOf[producer] + 1);
  return depthOf;
}

/** Numbers the strongly connected components, by Kosaraju's two searches. */
function componentsOf({ producers, consumers }: Dependences): Int32Array {
  const finished: number[] = [];
  const visited = new Int32Array(producers.length).fill(-1);
  for (const root of producers.keys()) {
    const path = visited[root] < 0 ? [root] : [];
    while (path.length > 0) {
      const op = path[path.length - 1];
      const next = consumers[op].at(++visited[op]);
      if (next === undefined) finished.push(path.pop() ?? op);
      else if (visited[next] < 0) path.push(next);
    }
  }
  const componentOf = new Int32Array(producers.length).fill(-1);
  for (const root of finished.reverse()) {
    const reached = [root];
    for (const op of reached) {
      if (componentOf[op] >= 0) continue;
      componentOf[op] = root;
      for (const producer of producers[op]) reached.push(producer);
    }
  }
  return componentOf;
}

/** A phi that is on a cycle takes the cycle's value from the iteration before, whether or not the file says so. */
function withCarriedPhis(graph: Graph): Graph {
  const { operations, edges } = graph;
  const componentOf = componentsOf(dependencesOf(operations.length, edges.filter(isForward)));
  const closesLoop = ({ from, to }: Edge): boolean =>
    operations[to].opcode === 'phi' && componentOf[from] === componentOf[to];
  return { ...graph, edges: edges.map((edge) => (closesLoop(edge) ? { ...edge, carried: true } : edge)) };
}

/** The edges that close a cycle in a depth-first search of each strongly connected component, from its first operation. */
function backEdges({ operations, edges }: Graph): Edge[] {
  const forward = edges.filter(isForward);
  const componentOf = componentsOf(dependencesOf(operations.length, forward));
  const leaving = operations.map((): Edge[] => []);
  for (const edge of forward.toReversed())
    if (componentOf[edge.from] === componentOf[edge.to]) leaving[edge.from].push(edge);
  const [isSeen, isOnPath] = [0, 1].map(() => new Uint8Array(operations.length));
  const found: Edge[] = [];
  for (const root of operations.keys()) {
    const path = isSeen[root] ? [] : [root];
    for (let op = path.at(-1); op !== undefined; op = path.at(-1)) {
      isSeen[op] = 1;
      isOnPath[op] = 1;
      const edge = leaving[op].pop();
      if (!edge) isOnPath[path.pop() ?? op] = 0;
      else if (isOnPath[edge.to]) found.push(edge);
      else if (!isSeen[edge.to]) path.push(edge.to);
    }
  }
  return found;
}

/**
 * A cycle in a dataflow graph is a recurrence, so one of its edges is loop-carried. Some tools, such as CGRA-ME, do not mark
 * which. They list operations in the program's order, so it is the edge that leads back to the cycle's first operation.
 */
export function withLoopsClosed(given: Graph, warn: Warn): Graph {
  const graph = withCarriedPhis(given);
  const back = new Set(backEdges(graph));
  const [first] = back;
  if (!first) return graph;
  const names = quoteSome(
    [...back].map(({ from, to }) => [from, to].map((op) => graph.operations[op].name).join(' -> ')),
  );
  warn(
    `no edge of a cycle is marked as loop-carried, so ${names} ${back.size > 1 ? 'are' : 'is'}; style=dashed marks another`,
    first.at,
  );
  return { ...graph, edges: graph.edges.map((edge) => (back.has(edge) ? { ...edge, carried: true } : edge)) };
}

export function isForward({ carried }: Edge): boolean {
  return !carried;
}

function cycleError({ operations, edges }: Graph, { producers, order }: Dependences): InputError {
  const ordered = new Set(order);
  // Each operation that is left has a producer that is left, so a walk against the edges must close.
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
  return new InputError(
    `found a combinational cycle: ${[...names, names[0]].join(' -> ')}; expected one of its edges to be loop-carried, and left out of the inputs`,
    closing?.at,
  );
}

/** The edges that order the operations. Throws if they form a cycle. */
export function flowOf(graph: Graph): Dependences {
  const flow = dependencesOf(graph.operations.length, graph.edges.filter(isForward));
  if (flow.order.length < graph.operations.length) throw cycleError(graph, flow);
  return flow;
}
