// Section 6.2 of the thesis: a spin for each task and axis. They are row and column spins on a mesh, and Ising spins
// on a hypercube. An update takes dP + K steps for an axis of P, and P² more on a ring.
import { Spins } from '../../../../algorithms/search/mean-field/spins.ts';
import type { Graph } from '../../graph.ts';
import { type Axis, hopsAlong, type Target } from '../../target.ts';
import { sumNeighbours, type TaskSpins } from './formulation.ts';

/** Writes the distance of each place on a line from some masses on it, by Equation 6.24. */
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
    this.firstOfLine = Int32Array.from(
      this.lines,
      (_, line) => (line % stride) + Math.floor(line / stride) * stride * size,
    );
    this.shared = new Float64Array(size);
  }

  fields(task: number, cost: Float64Array, penalty: Float64Array): void {
    const { graph, axis, loads, lines, firstOfLine, shared, stride } = this;
    const { values } = this.spins;
    const { size } = axis;
    sumNeighbours(graph, task, values, size, shared);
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

  /** Multiplies out the task's other spins. Returns the sum of the squares of `lines`. */
  private findLines(task: number): number {
    const { lines, others } = this;
    let length = 1;
    let squares = 1;
    lines[0] = 1;
    for (let other = 0; other < others.length; other++) {
      const { values, mostStates: size } = others[other];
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
