// Adapter optimization: sections III-D and III-E of the CU.POKer paper. It uses only the dead space of each row.

import { least } from 'd3-array';
import { positionsIn } from '../../../../core/lists.ts';
import { linkTerms, slowestTime } from '../../evaluate.ts';
import {
  type Execution,
  type Link,
  memoryOf,
  type PlacedShape,
  placeAt,
  shapeOf,
  timeOf,
  type WaferProblem,
} from '../../model.ts';
import type { Row, RowLayout } from './rows.ts';

/** In a fork of up to this many links, every subset is tried. A larger fork is joined link by link. */
const MAX_FORK_LINKS = 12;

/** The values of c that a set of ports allows. Ports that must have the same c share one interval. */
interface Interval {
  readonly low: number;
  readonly high: number;
}

/** The interval of each port. Kernel n receives at port 2n, and sends at port 2n + 1. */
type Ports = readonly Interval[];

/** Gives both ends of a link the same c, along with all ports tied to them. It fails if their intervals do not meet. */
function joined(ports: Ports, { from, to }: Link): Ports | undefined {
  const [a, b] = [ports[2 * from + 1], ports[2 * to]];
  const both = { low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) };
  return both.low > both.high ? undefined : ports.map((own) => (own === a || own === b ? both : own));
}

/** Groups the links whose spans along the data path overlap. A group of several links is a fork. */
function runsOf({ links, order }: WaferProblem): Link[][] {
  const placeOf = positionsIn(order);
  const runs: Link[][] = [];
  let reach = 0;
  for (const link of links.toSorted((a, b) => placeOf[a.from] - placeOf[b.from] || placeOf[a.to] - placeOf[b.to])) {
    if (placeOf[link.from] >= reach) runs.push([]);
    runs[runs.length - 1].push(link);
    reach = Math.max(reach, placeOf[link.to]);
  }
  return runs;
}

export class AdapterOptimizer {
  placement: PlacedShape[];
  private readonly rows: readonly Row[];
  private readonly rowOf: Row[] = [];
  /** The kernels as the rows placed them. No kernel may become wider than it is there. */
  private readonly slots: readonly PlacedShape[];
  private readonly maxTime: number;

  constructor(
    private readonly problem: WaferProblem,
    { placement, rows }: RowLayout,
  ) {
    this.slots = placement as PlacedShape[];
    this.placement = [...this.slots];
    this.rows = rows;
    this.maxTime = slowestTime(problem, placement);
    for (const row of rows) for (const kernel of row.kernels) this.rowOf[kernel] = row;
  }

  /** In each row, finds the (h, w) that saves the most adapters, and gives it to every kernel that can take it. */
  *unifySplits(): Generator<void, void, void> {
    for (const { kernels } of this.rows) {
      const executions = kernels.map((kernel) => this.placement[kernel].execution);
      const pairs = new Map(executions.map((own) => [`${own.h} ${own.w}`, own]));
      const trials = [...pairs.values()].map(({ h, w }) => {
        const trial = [...this.placement];
        for (const kernel of kernels) {
          const { c, k } = trial[kernel].execution;
          const execution = { h, w, c: c.map(() => this.maxC(kernel, h, w)), k };
          if (this.allows(kernel, execution)) trial[kernel] = this.withExecution(kernel, execution);
        }
        return trial;
      });
      this.adoptBest([this.placement, ...trials]);
      yield;
    }
  }

  /** Gives linked ports the same c where their valid intervals meet: within forks first, then along the path. */
  *unifyFeatures(): Generator<void, void, void> {
    const runs = runsOf(this.problem);
    let ports = this.validIntervals();
    for (const run of [...runs.filter(({ length }) => length > 1), ...runs.filter(({ length }) => length === 1)]) {
      for (const link of largestJoinable(ports, run)) ports = joined(ports, link) ?? ports;
      yield;
    }
    const trial = this.placement.map(({ execution }, kernel) => {
      const c = execution.c.with(0, ports[2 * kernel].high).with(-1, ports[2 * kernel + 1].high);
      return this.withExecution(kernel, { ...execution, c });
    });
    // Forks are decided one at a time, which can separate more ports than it joins.
    this.adoptBest([trial, this.placement]);
  }

  /** Takes the first of the placements that have the fewest adapters. */
  private adoptBest(trials: PlacedShape[][]): void {
    this.placement = least(trials, (trial) => linkTerms(this.problem, trial).adapters) ?? this.placement;
  }

  private validIntervals(): Ports {
    return this.placement.flatMap(({ execution }, kernel) => {
      const [input, output] = [0, -1].map((at) => {
        let low = execution.c.at(at) as number;
        while (this.allows(kernel, { ...execution, c: execution.c.with(at, low - 1) })) low--;
        return { low, high: this.maxC(kernel, execution.h, execution.w) };
      });
      // A single convolution has one c for both ports.
      return [input, execution.c.length === 1 ? input : output];
    });
  }

  /** Equation 6. In a rotated kernel c runs along the row, so its own width bounds c, and not the row's height. */
  private maxC(kernel: number, h: number, w: number): number {
    const { rotated, width } = this.slots[kernel];
    return Math.floor((rotated ? width : this.rowOf[kernel].height) / (h * w)) - 1;
  }

  private allows(kernel: number, execution: Execution): boolean {
    const { kernels, fabric } = this.problem;
    if (Math.min(...execution.c) < 1 || timeOf(kernels[kernel], execution) > this.maxTime) return false;
    return memoryOf(kernels[kernel], execution) <= fabric.memoryLimit;
  }

  private withExecution(kernel: number, execution: Execution): PlacedShape {
    const slot = this.slots[kernel];
    const { floor, height } = this.rowOf[kernel];
    const shape = shapeOf(execution, slot.rotated);
    return placeAt(shape, slot.x + ((slot.width - shape.width) >> 1), floor + ((height - shape.height) >> 1));
  }
}

/** The largest subset of a fork's links whose intervals can all meet. */
function largestJoinable(ports: Ports, fork: readonly Link[]): readonly Link[] {
  if (fork.length === 0 || fork.length > MAX_FORK_LINKS) return fork;
  const [first, ...rest] = fork;
  const withFirst = joined(ports, first);
  if (!withFirst) return largestJoinable(ports, rest);
  const taking = [first, ...largestJoinable(withFirst, rest)];
  if (taking.length >= rest.length) return taking;
  const leaving = largestJoinable(ports, rest);
  return leaving.length > taking.length ? leaving : taking;
}
