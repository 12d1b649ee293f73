import { range } from 'd3-array';
import { exponentialQuantiles } from '../../../algorithms/search/cooling.ts';
import type { Point } from '../../../core/geometry.ts';
import type { Random } from '../../../core/random.ts';
import { hops, peAt } from '../model.ts';
import type { Fabric } from './fabric.ts';
import type { Sites } from './sites.ts';

const QUANTILES = exponentialQuantiles(4096);
const MAX_GROUP = 24;
/** The symmetries of a square. Bit 0 mirrors x, bit 1 mirrors y, and bit 2 swaps the axes first. */
export const ORIENTATIONS = 8;

/** The PE at an offset from (x, y), after the offset has been turned or mirrored. It is -1 off the fabric. */
export function orientedPe(side: number, orientation: number, x: number, y: number, dx: number, dy: number): number {
  const across = orientation & 4 ? dy : dx;
  const up = orientation & 4 ? dx : dy;
  return peAt(side, orientation & 1 ? x - across : x + across, orientation & 2 ? y - up : y + up);
}

/** The centre of the smallest square on the fabric that holds some PEs. */
function centreOf(side: number, pes: readonly number[]): Point {
  const [xs, ys] = [pes.map((pe) => pe % side), pes.map((pe) => Math.floor(pe / side))];
  const [left, bottom] = [Math.min(...xs), Math.min(...ys)];
  const size = Math.max(Math.max(...xs) - left, Math.max(...ys) - bottom) + 1;
  return { x: Math.min(left, side - size) + (size - 1) / 2, y: Math.min(bottom, side - size) + (size - 1) / 2 };
}

/** Makes random changes to a fabric. The caller keeps or undoes each. */
export class Moves {
  private readonly group = new Int32Array(MAX_GROUP);
  private readonly goals: Int32Array;
  private readonly isInGroup: Uint8Array;
  private readonly centre: Point;
  private groupSize = 0;

  /** Whole contexts are turned about the centre of `openPes`, which must hold every PE that an operation may use. */
  constructor(
    private readonly fabric: Fabric,
    private readonly random: Random,
    openPes: readonly number[] = range(fabric.peCount),
  ) {
    this.centre = centreOf(fabric.schedule.side, openPes);
    this.goals = new Int32Array(fabric.peCount);
    this.isInGroup = new Uint8Array(fabric.x.length);
  }

  /** Draws the most that a change may cost and still pass Metropolis's test. */
  threshold(temperature: number): number {
    return temperature * QUANTILES[this.random.bits() & (QUANTILES.length - 1)];
  }

  /** Whether the change respects the locks, regions and keep-outs. */
  keepsTo(sites: Sites): boolean {
    const { moved, movedCount, peOfOp, formerPe } = this.fabric;
    for (let at = 0; at < movedCount; at++) {
      const op = moved[at];
      if (peOfOp[op] !== formerPe[op] && (sites.isLocked(op) || !sites.allows(op, peOfOp[op]))) return false;
    }
    return true;
  }

  /** A PE at most `range` columns and rows from an operation, among the first `columns` and `rows`. */
  peNear(op: number, range: number, columns = this.fabric.schedule.side, rows = columns): number {
    const { x, y, schedule } = this.fabric;
    return this.within(y[op], range, rows) * schedule.side + this.within(x[op], range, columns);
  }

  /** A random operation that is chained to this one. If there is none, it is the operation itself. */
  partnerOf(op: number): number {
    const { producers, consumers } = this.fabric.schedule.chains;
    const pick = this.random.below(producers[op].length + consumers[op].length);
    if (pick < producers[op].length) return producers[op][pick];
    return consumers[op].length > 0 ? consumers[op][pick - producers[op].length] : op;
  }

  /** Sends an operation to a PE together with the operations that short wires chain to it, turned as one piece. */
  sendGroup(op: number, to: number): void {
    const { fabric, group, goals, random } = this;
    const { side } = fabric.schedule;
    this.gather(op, random.below(2) === 0 ? 1 + random.below(3) : 2 * side);
    const orientation = random.below(ORIENTATIONS);
    for (let at = 0; at < this.groupSize; at++) {
      const across = fabric.x[group[at]] - fabric.x[op];
      const up = fabric.y[group[at]] - fabric.y[op];
      goals[at] = orientedPe(side, orientation, to % side, Math.floor(to / side), across, up);
      if (goals[at] < 0) return;
    }
    for (let at = 0; at < this.groupSize; at++) fabric.send(group[at], goals[at]);
  }

  /** Turns or mirrors a whole context, which keeps the length of every wire. */
  orient(context: number, orientation: number): void {
    const { fabric, goals } = this;
    const ops = fabric.schedule.opsOfContext[context];
    for (let at = 0; at < ops.length; at++) goals[at] = this.peAfterOrienting(ops[at], orientation);
    for (let at = 0; at < ops.length; at++) fabric.send(ops[at], goals[at]);
  }

  peAfterOrienting(op: number, orientation: number): number {
    const { x, y, schedule } = this.fabric;
    const { centre } = this;
    return orientedPe(schedule.side, orientation, centre.x, centre.y, x[op] - centre.x, y[op] - centre.y);
  }

  private within(centre: number, range: number, size: number): number {
    const low = Math.max(centre - range, 0);
    return low + this.random.below(Math.min(centre + range + 1, size) - low);
  }

  private gather(first: number, longestWire: number): void {
    const { group, isInGroup } = this;
    const { producers, consumers } = this.fabric.schedule.chains;
    group[0] = first;
    isInGroup[first] = 1;
    this.groupSize = 1;
    for (let at = 0; at < this.groupSize; at++) {
      this.join(group[at], producers[group[at]], longestWire);
      this.join(group[at], consumers[group[at]], longestWire);
    }
    for (let at = 0; at < this.groupSize; at++) isInGroup[group[at]] = 0;
  }

  private join(member: number, partners: readonly number[], longestWire: number): void {
    for (const op of partners) {
      if (this.groupSize === MAX_GROUP) return;
      if (this.isInGroup[op] || hops(this.fabric, member, op) > longestWire) continue;
      this.isInGroup[op] = 1;
      this.group[this.groupSize++] = op;
    }
  }
}
