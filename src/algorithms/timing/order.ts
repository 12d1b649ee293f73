import { InputError, quote } from '../../core/errors.ts';
import { countOf } from '../../core/text.ts';
import type { TimingGraph } from './graph.ts';

type Arcs = Pick<TimingGraph, 'circuit' | 'vertexCount' | 'arcFrom' | 'arcTo' | 'arcPin' | 'arcsInto' | 'arcsOutOf'>;

const GATES_NAMED = 8;

export class LoopError extends InputError {
  /** `gates` are those on the loops and after them. */
  constructor(
    message: string,
    readonly gates: ReadonlySet<number>,
  ) {
    super(message);
  }
}

/** Every unordered vertex has an unordered predecessor, so a walk back from any of them must run into a loop. */
function loopError({ circuit, arcFrom, arcPin, arcsInto }: Arcs, waiting: Int32Array): InputError {
  const gates: string[] = [];
  const seenAt = new Map<number, number>();
  let vertex = waiting.findIndex((count) => count > 0);
  while (!seenAt.has(vertex)) {
    seenAt.set(vertex, gates.length);
    const arcs = arcsInto.items.subarray(arcsInto.start[2 * vertex], arcsInto.start[2 * vertex + 2]);
    const arc = arcs.find((each) => waiting[arcFrom[each] >> 1] > 0) ?? 0;
    gates.push(circuit.blockNames[circuit.blockOfPin[arcPin[arc]]]);
    vertex = arcFrom[arc] >> 1;
  }
  const loop = gates.slice(seenAt.get(vertex)).reverse();
  const names = [...loop.slice(0, GATES_NAMED).map(quote), ...(loop.length > GATES_NAMED ? ['…'] : []), quote(loop[0])];
  const stuck = arcPin.filter((_, arc) => waiting[arcFrom[arc] >> 1] > 0).map((pin) => circuit.blockOfPin[pin]);
  const message = `a combinational loop of ${countOf(loop.length, 'gate')}: ${names.join(' → ')}`;
  return new LoopError(`${message}; cut it with set_disable_timing`, new Set(stuck));
}

/** Orders the first `count` vertices. The others are sources. */
export function topologicalOrder(arcs: Arcs, count: number): Pick<TimingGraph, 'order' | 'rank' | 'level'> {
  const { vertexCount, arcFrom, arcTo, arcsOutOf } = arcs;
  const [waiting, rank, level] = [0, 1, 2].map(() => new Int32Array(vertexCount));
  const order = new Int32Array(count);
  for (let arc = 0; arc < arcTo.length; arc++) if (arcFrom[arc] >> 1 < count) waiting[arcTo[arc] >> 1]++;
  let size = 0;
  for (let vertex = 0; vertex < count; vertex++) if (waiting[vertex] === 0) order[size++] = vertex;
  for (let next = 0; next < size; next++) {
    const vertex = order[next];
    rank[vertex] = next;
    for (let at = arcsOutOf.start[2 * vertex]; at < arcsOutOf.start[2 * vertex + 2]; at++) {
      const later = arcTo[arcsOutOf.items[at]] >> 1;
      level[later] = Math.max(level[later], level[vertex] + 1);
      if (--waiting[later] === 0) order[size++] = later;
    }
  }
  if (size < count) throw loopError(arcs, waiting);
  return { order, rank, level };
}
