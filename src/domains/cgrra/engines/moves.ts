import { exponentialQuantiles } from '../../../algorithms/search/cooling.ts';
import type { Random } from '../../../core/random.ts';
import { hops, isOnFabric } from '../model.ts';
import type { Sites } from '../sites.ts';
import type { Fabric } from './fabric.ts';
import { type Frame, ORIENTATIONS, orientedPe, orientedX, orientedY } from './orientations.ts';

const QUANTILES = exponentialQuantiles(4096);
const MAX_GROUP = 24;

/** Random changes to a fabric. Each leaves it to the caller to keep or undo. */
export class Moves {
  private readonly group: Int32Array;
  private readonly goals: Int32Array;
  private readonly isInGroup: Uint8Array;
  private groupSize = 0;

  constructor(
    private readonly fabric: Fabric,
    private readonly random: Random,
    /** What whole contexts are turned in. It holds every PE that an operation may use. */
    readonly frame: Frame = { x: 0, y: 0, size: fabric.schedule.side },
  ) {
    this.group = new Int32Array(MAX_GROUP);
    this.goals = new Int32Array(fabric.peCount);
    this.isInGroup = new Uint8Array(fabric.x.length);
  }

  /** The most that a change may cost, by Metropolis's rule. */
  allowance(temperature: number): number {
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

  /** One that the operation is chained to, or itself if there is none. */
  partnerOf(op: number): number {
    const { producers, consumers } = this.fabric.schedule.chains;
    const pick = this.random.below(producers[op].length + consumers[op].length);
    if (pick < producers[op].length) return producers[op][pick];
    return consumers[op].length > 0 ? consumers[op][pick - producers[op].length] : op;
  }

  /** Sends an operation to a PE with those that short wires chain to it, turned as one piece. */
  sendGroup(op: number, to: number): void {
    const { fabric, group, goals, random } = this;
    const { side } = fabric.schedule;
    this.gather(op, random.below(2) === 0 ? 1 + random.below(3) : 2 * side);
    const orientation = random.below(ORIENTATIONS);
    for (let at = 0; at < this.groupSize; at++) {
      const across = fabric.x[group[at]] - fabric.x[op];
      const up = fabric.y[group[at]] - fabric.y[op];
      const x = (to % side) + orientedX(orientation, across, up);
      const y = Math.floor(to / side) + orientedY(orientation, across, up);
      if (!isOnFabric(side, x, y)) return;
      goals[at] = y * side + x;
    }
    for (let at = 0; at < this.groupSize; at++) fabric.send(group[at], goals[at]);
  }

  /** Turns or mirrors a whole context, which keeps the length of every wire. */
  orient(context: number, orientation: number): void {
    const { fabric, goals } = this;
    const ops = fabric.schedule.opsOfContext[context];
    for (let at = 0; at < ops.length; at++)
      goals[at] = orientedPe(fabric.schedule.side, this.frame, orientation, fabric.x[ops[at]], fabric.y[ops[at]]);
    for (let at = 0; at < ops.length; at++) fabric.send(ops[at], goals[at]);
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
