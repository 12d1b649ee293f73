import { meanOf } from '../../../algorithms/learning/scores.ts';
import { IncrementalTimer } from '../../../algorithms/timing/incremental.ts';
import { ranksOfGates } from '../../../algorithms/timing/renumber.ts';
import type { Buckets } from '../../../core/buckets.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { cellsOf, type Sizes, type SizingProblem } from '../model.ts';

/** A long computation, which yields wherever the engine may report a step. */
export type Work<Result = void> = Generator<void, Result, void>;

/** The number of vertices that are timed between two yields. */
const WORK_PER_SLICE = 16_000;
/** Area breaks ties between cells of equal leakage. It has this weight relative to leakage. */
const AREA_SHARE = 1e-4;

/**
 * The share of the period that is left unused, so that OpenSTA finds no negative slack either. With lumped wires only
 * its rounding differs from ours. With resistive wires it also stops iterating on each driver at a tolerance.
 */
const GUARD = { lumped: 2e-6, resistive: 5e-4 };

/** Sums a value over the arcs of `count` consecutive nodes, such as the rising and the falling node of a net. */
export function sumOverArcs({ start, items }: Buckets, values: Float64Array, node: number, count = 1): number {
  let sum = 0;
  for (let at = start[node]; at < start[node + count]; at++) sum += values[items[at]];
  return sum;
}

/**
 * Returns each cell's cost. That is its leakage relative to the library's mean, so that nothing depends on the unit.
 */
export function costsOf(problem: SizingProblem): Float64Array {
  const cells = cellsOf(problem);
  const [leakage, area] = (['leakage', 'area'] as const).map(
    (figure) => meanOf(cells.map((cell) => cell[figure])) || 1,
  );
  return Float64Array.from(cells, (cell) => cell.leakage / leakage + (AREA_SHARE * cell.area) / area);
}

/** The timer of one run, and the gates that the run may resize. */
export class Job {
  readonly timer: IncrementalTimer;
  readonly costOfCell: Float64Array;
  /** The gates that may be resized, in topological order. */
  readonly gates: Int32Array;
  /** For each gate, the topological rank of its last output. */
  readonly rankOfGate: Int32Array;
  /** For each cell, the usable cells of its family, the cheapest first. */
  private readonly usable: Int32Array[];
  private pausedAt = 0;

  constructor(
    readonly problem: SizingProblem,
    start: Sizes,
    locked?: Uint8Array,
  ) {
    const { graph, families, isUsable, isUntouchable } = problem;
    const { firstArc, arcTo, netCount, isClock, circuit } = graph;
    const costOfCell = costsOf(problem);
    this.costOfCell = costOfCell;
    this.usable = families.map((family) =>
      family.filter((cell) => isUsable[cell]).sort((a, b) => costOfCell[a] - costOfCell[b] || a - b),
    );
    this.rankOfGate = ranksOfGates(graph);
    const isOfClock = new Uint8Array(circuit.gateCount);
    for (let gate = 0; gate < circuit.gateCount; gate++) {
      for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++)
        if (arcTo[arc] >> 1 < netCount) isOfClock[gate] |= isClock[arcTo[arc] >> 1];
    }
    // Gates on a clock are left alone, since an ideal clock would let its whole tree shrink to the smallest cells.
    const isFree = (gate: number): boolean =>
      !locked?.[gate] && !isUntouchable[gate] && !isOfClock[gate] && this.usable[start[gate]].length > 0;
    const free = indicesWhere(circuit.gateCount, isFree);
    const sizes = start.map((cell, gate) => (isUntouchable[gate] && !locked?.[gate] ? circuit.cellOfGate[gate] : cell));
    for (const gate of free) if (!isUsable[sizes[gate]]) sizes[gate] = this.usable[sizes[gate]][0];
    this.gates = free
      .filter((gate) => this.usable[start[gate]].length > 1)
      .sort((a, b) => this.rankOfGate[a] - this.rankOfGate[b] || a - b);
    const guard = graph.wires.parent.length > 0 ? GUARD.resistive : GUARD.lumped;
    this.timer = new IncrementalTimer(graph, sizes, graph.period * guard);
  }

  get isLegal(): boolean {
    return this.timer.lateness + this.timer.excess === 0;
  }

  costOf(sizes: Sizes): number {
    return sizes.reduce((sum, cell) => sum + this.costOfCell[cell], 0);
  }

  /** Whether it is time to yield. Reading `true` starts the next slice. */
  get isDue(): boolean {
    if (this.timer.work < this.pausedAt + WORK_PER_SLICE) return false;
    this.pausedAt = this.timer.work;
    return true;
  }

  optionsOf(gate: number): Int32Array {
    return this.usable[this.timer.cellOfGate[gate]];
  }

  cheapestSizes(): Sizes {
    const sizes = this.timer.cellOfGate.slice();
    for (const gate of this.gates) sizes[gate] = this.optionsOf(gate)[0];
    return sizes;
  }

  *adopt(sizes: Sizes): Work {
    const { timer } = this;
    for (const gate of this.gates) {
      if (sizes[gate] === timer.cellOfGate[gate]) continue;
      timer.setCell(gate, sizes[gate]);
      timer.work++;
      if (this.isDue) yield;
    }
    yield* this.retimeAll();
  }

  /** Visits every net and endpoint, in topological order or against it. */
  *eachVertex(direction: 1 | -1, visit: (vertex: number) => void): Work {
    const { order } = this.timer.graph;
    for (let step = 0; step < order.length; step++) {
      visit(order[direction > 0 ? step : order.length - 1 - step]);
      if (step % WORK_PER_SLICE === WORK_PER_SLICE - 1) yield;
    }
  }

  *retimeAll(): Work {
    const { timer } = this;
    timer.measureWideNets();
    yield* this.eachVertex(1, (vertex) => timer.retime(vertex));
    yield* this.eachVertex(-1, (vertex) => timer.requireVertex(vertex));
  }
}
