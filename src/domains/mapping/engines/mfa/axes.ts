// Section 6.2 of the thesis: one spin for each task and axis. On a mesh these are row and column spins, and on a
// hypercube Ising spins. With K processors and a task of degree d, an update takes dP + K steps on an axis of P, and P²
// more on a ring.
import { Spins } from '../../../../algorithms/search/mean-field/spins.ts';
import type { Graph } from '../../topology/graph.ts';
import { type Axis, hopsAlong, type Target } from '../../topology/target.ts';
import { sumNeighbours, type TaskSpins } from './formulation.ts';

/** For each position on a line, writes its total distance from some masses on that line, by equation 6.24. */
function distancesOnLine(masses: Float64Array, size: number, into: Float64Array): void {
  let ahead = 0;
  let distance = 0;
  for (let place = 0; place < size; place++) {
    ahead += masses[place];
    distance += place * masses[place];
  }
  for (let place = 0, behind = 0; place < size; place++) {
    into[place] = distance;
    behind += masses[place];
    ahead -= masses[place];
    distance += behind - ahead;
  }
}

function distancesOnRing(masses: Float64Array, axis: Axis, into: Float64Array): void {
  for (let place = 0; place < axis.size; place++) {
    into[place] = 0;
    for (let other = 0; other < axis.size; other++) into[place] += masses[other] * hopsAlong(axis, place, other);
  }
}

class AxisSpins implements TaskSpins {
  readonly stride: number;
  readonly spins: Spins;
  readonly updateWork: number;
  others: readonly Spins[] = [];
  /** A task's probability of each line of processors along this axis. */
  private readonly lines: Float64Array;
  private readonly firstOfLine: Int32Array;
  private readonly shared: Float64Array;

  /** All axes share `loads`, the expected load of each processor. */
  constructor(
    private readonly graph: Graph,
    private readonly axis: Axis,
    private readonly loads: Float64Array,
  ) {
    const { size, stride } = axis;
    this.stride = stride;
    this.spins = new Spins(graph.taskCount, () => size);
    this.updateWork = 3 * loads.length + size * (graph.neighbours.length / graph.taskCount + (axis.wraps ? size : 10));
    this.lines = new Float64Array(loads.length / size);
    const firstOf = (line: number): number => (line % stride) + Math.floor(line / stride) * stride * size;
    this.firstOfLine = Int32Array.from(this.lines.keys(), firstOf);
    this.shared = new Float64Array(size);
  }

  fields(task: number, cost: Float64Array, penalty: Float64Array): void {
    const { graph, axis, loads, lines, firstOfLine, shared, stride } = this;
    const { values } = this.spins;
    const { size } = axis;
    sumNeighbours(graph, task, this.spins, shared);
    if (axis.wraps) distancesOnRing(shared, axis, cost);
    else distancesOnLine(shared, size, cost);
    const weight = graph.weights[task];
    const ownShare = this.findLines(task);
    for (let state = 0; state < size; state++) {
      let met = 0;
      for (let line = 0; line < lines.length; line++) met += lines[line] * loads[firstOfLine[line] + state * stride];
      penalty[state] = weight * (met - weight * values[task * size + state] * ownShare);
    }
  }

  follow(task: number, next: Float64Array): void {
    const { loads, lines, firstOfLine, stride } = this;
    const { size } = this.axis;
    const { values } = this.spins;
    this.findLines(task);
    for (let state = 0; state < size; state++) {
      const change = this.graph.weights[task] * (next[state] - values[task * size + state]);
      for (let line = 0; line < lines.length; line++) loads[firstOfLine[line] + state * stride] += change * lines[line];
    }
  }

  /** Fills `lines` with the products of the task's spins on the other axes, and returns the sum of their squares. */
  private findLines(task: number): number {
    const { lines, others } = this;
    let length = 1;
    let squares = 1;
    lines[0] = 1;
    for (let other = 0; other < others.length; other++) {
      const { values, maxStates: size } = others[other];
      let own = 0;
      for (let state = size - 1; state >= 0; state--) {
        const value = values[task * size + state];
        for (let line = 0; line < length; line++) lines[state * length + line] = lines[line] * value;
        own += value * value;
      }
      length *= size;
      squares *= own;
    }
    return squares;
  }
}

export function axisSpins(graph: Graph, { axes, processorCount }: Target): TaskSpins[] {
  const loads = new Float64Array(processorCount);
  const families = axes.filter(({ size }) => size > 1).map((axis) => new AxisSpins(graph, axis, loads));
  for (const family of families) family.others = families.filter((other) => other !== family).map(({ spins }) => spins);
  return families;
}
