import { range } from 'd3-array';
import { accumulate } from '../../../core/netlist.ts';
import type { Fabric } from './fabric.ts';

/** Costs are in PEs of chained wire. A wire into a register is not timed, but must be routed. */
const REGISTERED_WEIGHT = 0.25;
/** An operation with more edges than this is a hub. */
const MAX_PLAIN_EDGES = 64;

/**
 * The weighted length of all edges, as operations swap PEs. A hub keeps the weight of its partners in each column and
 * row, so that pricing its move takes a pass along the fabric's side, and not one over all its edges.
 */
export class Wires {
  /** The partners of operation n, and the weights of those edges, lie from `start[n]` up to `start[n + 1]`. */
  private readonly start: Int32Array;
  private readonly partners: Int32Array;
  private readonly weights: Float64Array;
  /** For each operation, the places in `partners` of those that are hubs. */
  private readonly hubEdges: readonly number[][];
  /** For each hub, the weights in the columns and then in the rows. */
  private readonly histograms = new Map<number, Float64Array>();

  constructor(private readonly fabric: Fabric) {
    const { flow, contextOf, side } = fabric.schedule;
    const lists = flow.producers.map((producers, op) => [...producers, ...flow.consumers[op]]);
    const weightOf = (op: number, other: number): number =>
      contextOf[op] === contextOf[other] ? 1 : REGISTERED_WEIGHT;
    this.start = accumulate(Int32Array.from([[], ...lists], ({ length }) => length));
    this.partners = Int32Array.from(lists.flat());
    this.weights = Float64Array.from(lists.flatMap((list, op) => list.map((other) => weightOf(op, other))));
    for (const op of lists.keys())
      if (lists[op].length > MAX_PLAIN_EDGES) this.histograms.set(op, new Float64Array(2 * side));
    this.hubEdges = lists.map((_, op) =>
      range(this.start[op], this.start[op + 1]).filter((at) => this.histograms.has(this.partners[at])),
    );
    for (const op of lists.keys()) this.count(op, fabric.x[op], fabric.y[op], 1);
  }

  /** What it would add to move an operation to (x, y), and `other` from there to its PE. `other` is -1 for an idle PE. */
  addedBy(op: number, other: number, x: number, y: number): number {
    const { fabric, start, partners, weights } = this;
    const added = this.addedAlone(op, x, y);
    if (other < 0) return added;
    // An edge between the two keeps its length, but seems to vanish when each of them moves alone.
    const [few, many] = start[op + 1] - start[op] < start[other + 1] - start[other] ? [op, other] : [other, op];
    let between = 0;
    for (let at = start[few]; at < start[few + 1]; at++) if (partners[at] === many) between += weights[at];
    const distance = Math.abs(fabric.x[op] - x) + Math.abs(fabric.y[op] - y);
    return added + this.addedAlone(other, fabric.x[op], fabric.y[op]) + 2 * between * distance;
  }

  /** Notes that an operation has come from (x, y) to where the fabric has it. */
  noteMove(op: number, x: number, y: number): void {
    this.count(op, x, y, -1);
    this.count(op, this.fabric.x[op], this.fabric.y[op], 1);
  }

  private addedAlone(op: number, toX: number, toY: number): number {
    const { start, partners, weights } = this;
    const { x, y, schedule } = this.fabric;
    const histogram = start[op + 1] - start[op] > MAX_PLAIN_EDGES ? this.histograms.get(op) : undefined;
    let added = 0;
    if (histogram) {
      for (let at = 0; at < schedule.side; at++) {
        added += histogram[at] * (Math.abs(toX - at) - Math.abs(x[op] - at));
        added += histogram[schedule.side + at] * (Math.abs(toY - at) - Math.abs(y[op] - at));
      }
      return added;
    }
    for (let at = start[op]; at < start[op + 1]; at++) {
      const other = partners[at];
      const before = Math.abs(x[op] - x[other]) + Math.abs(y[op] - y[other]);
      added += weights[at] * (Math.abs(toX - x[other]) + Math.abs(toY - y[other]) - before);
    }
    return added;
  }

  private count(op: number, x: number, y: number, sign: number): void {
    for (const at of this.hubEdges[op]) {
      const histogram = this.histograms.get(this.partners[at]) as Float64Array;
      histogram[x] += sign * this.weights[at];
      histogram[this.fabric.schedule.side + y] += sign * this.weights[at];
    }
  }
}
