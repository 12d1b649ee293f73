import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { forEachEdge, type Graph } from '../topology/graph.ts';
import { coordinateOf, hops, stepAlong } from '../topology/target.ts';

export function loadsOf({ weights }: Graph, processorCount: number, processorOf: Int32Array): Float64Array {
  const loads = new Float64Array(processorCount);
  for (let task = 0; task < processorOf.length; task++) {
    if (processorOf[task] !== UNMAPPED) loads[processorOf[task]] += weights[task];
  }
  return loads;
}

/** Calls `visit` for each edge whose tasks are on two different processors. */
export function forEachMessage(
  { graph }: MappingProblem,
  { processorOf }: Mapping,
  visit: (from: number, to: number, volume: number) => void,
): void {
  forEachEdge(graph, (one, other, volume) => {
    const from = processorOf[one];
    const to = processorOf[other];
    if (from !== to && from !== UNMAPPED && to !== UNMAPPED) visit(from, to, volume);
  });
}

/**
 * The volume on each link. The link from processor p one step up axis a is at `p * axes.length + a`. Half of an edge's
 * volume goes each way, by dimension-order routing, so the links add up to the communication cost.
 */
export function linkTraffic(problem: MappingProblem, mapping: Mapping): Float64Array {
  const { axes, processorCount } = problem.target;
  const traffic = new Float64Array(processorCount * axes.length);
  const send = (from: number, to: number, volume: number): void => {
    let at = from;
    for (let index = 0; at !== to; index++) {
      const axis = axes[index];
      const ahead = coordinateOf(axis, to) - coordinateOf(axis, at);
      const direction = Math.sign(ahead) * (axis.wraps && 2 * Math.abs(ahead) > axis.size ? -1 : 1);
      while (coordinateOf(axis, at) !== coordinateOf(axis, to)) {
        const next = stepAlong(axis, at, direction);
        traffic[(direction > 0 ? at : next) * axes.length + index] += volume;
        at = next;
      }
    }
  };
  forEachMessage(problem, mapping, (from, to, volume) => {
    send(from, to, volume / 2);
    send(to, from, volume / 2);
  });
  return traffic;
}

/** What a task's edges would cost with the task on a processor. */
export function costOn(problem: MappingProblem, { processorOf }: Mapping, task: number, processor: number): number {
  const { start, neighbours, volumes } = problem.graph;
  let cost = 0;
  for (let at = start[task]; at < start[task + 1]; at++) {
    const other = processorOf[neighbours[at]];
    if (other !== UNMAPPED && other !== processor) cost += volumes[at] * hops(problem.target, processor, other);
  }
  return cost;
}
