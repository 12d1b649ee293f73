import { bisectLeft, extent, range } from 'd3-array';
import { TOUCHING } from '../../../algorithms/packing/contour.ts';
import { blocksOn } from '../../../core/netlist.ts';
import type { Floorplan } from '../model.ts';
import { type BoundedAxis, boundedAxis, type Task } from './task.ts';

const MAX_PASSES = 12;
/** A pass that saves less than this share of the wire is the last. */
const MIN_GAIN = 2e-5;
const BLOCKS_PER_STEP = 64;

/**
 * For each block, those that it would hit first if it slid back. Any others lie behind these. The sweep keeps the
 * foremost block of each strip between two edges.
 */
function nearestBehind({ start, size, acrossStart, acrossSize }: BoundedAxis, tierOf: Uint8Array): number[][] {
  const edges = Float64Array.from([...acrossStart, ...acrossStart.map((low, block) => low + acrossSize[block])]).sort();
  const foremost = new Int32Array((Math.max(...tierOf) + 1) * edges.length).fill(-1);
  const behind = Array.from(start, (): number[] => []);
  for (const block of Int32Array.from(start.keys()).sort((a, b) => start[a] - start[b])) {
    const offset = tierOf[block] * edges.length;
    const low = acrossStart[block];
    const end = offset + bisectLeft(edges, low + acrossSize[block] - TOUCHING);
    for (let strip = offset + bisectLeft(edges, low); strip < end; strip++) {
      const other = foremost[strip];
      if (other >= 0 && other !== behind[block].at(-1)) behind[block].push(other);
      // Only fixed blocks can overlap, and then the one that began earlier may reach further.
      if (other < 0 || start[other] + size[other] < start[block] + size[block]) foremost[strip] = block;
    }
  }
  return behind;
}

/**
 * Slides blocks along one axis. A block pushes those in its way, so a whole row can move into whitespace at its end.
 */
class Pusher {
  private readonly axis: BoundedAxis;
  /** For each direction, backwards and forwards, the blocks that are in each block's way. */
  private readonly ahead: number[][][];
  private readonly pushed: number[] = [];
  private readonly before: Float64Array;
  private readonly isPushed: Uint8Array;
  private readonly spans: Float64Array;
  /** The span of each net that the present attempt has changed. */
  private readonly trial = new Map<number, number>();
  /** The lowest and the highest centre of each wide net's blocks. */
  private readonly extents: Float64Array;

  constructor(
    private readonly task: Task,
    private readonly plan: Floorplan,
    private readonly along: number,
  ) {
    this.axis = boundedAxis(task, plan, along);
    const behind = nearestBehind(this.axis, plan.tier);
    const inFront = behind.map((): number[] => []);
    for (const block of this.axis.order) for (const other of behind[block]) inFront[other].push(block);
    this.ahead = [behind, inFront];
    this.before = this.axis.start.slice();
    this.isPushed = new Uint8Array(behind.length);
    this.spans = Float64Array.from(task.wires.weights, (_, net) => task.wires.spanOf(plan, net, along));
    const { nets, firstWide } = task.wires;
    const centreOf = (block: number): number => this.axis.start[block] + this.axis.size[block] / 2;
    this.extents = Float64Array.from(
      range(firstWide, nets.netCount).flatMap((net) => extent(blocksOn(nets, net), centreOf)),
    );
  }

  /**
   * Searches in each direction, doubling the distance after a move that saves wire and quartering it after any other.
   */
  improve(block: number, step: number): void {
    for (const direction of [-1, 1]) {
      let distance = step;
      while (distance >= step) distance *= this.attempt(block, direction * distance) ? 2 : 0.25;
    }
  }

  private push(block: number, to: number, forwards: boolean): boolean {
    const { start, size, minStart, maxStart } = this.axis;
    if (this.task.blocks[block].fixed || to < minStart[block] - TOUCHING || to > maxStart[block] + TOUCHING)
      return false;
    if (!this.isPushed[block]) this.pushed.push(block);
    this.isPushed[block] = 1;
    start[block] = to;
    return this.ahead[Number(forwards)][block].every((other) => {
      const clear = forwards ? to + size[block] : to - size[other];
      return (forwards ? start[other] - clear : clear - start[other]) > -TOUCHING || this.push(other, clear, forwards);
    });
  }

  /** A wide net is not measured again. A block pays for leaving its extent, and gains nothing by shrinking it. */
  private addedTo(net: number, block: number): number {
    const { plan, along, before, trial, extents } = this;
    const { wires } = this.task;
    if (net < wires.firstWide) {
      if (trial.has(net)) return 0;
      const span = wires.spanOf(plan, net, along);
      trial.set(net, span);
      return span - this.spans[net];
    }
    const { start, size } = this.axis;
    const at = 2 * (net - wires.firstWide);
    const beyond = (edge: number): number =>
      Math.max(extents[at] - edge - size[block] / 2, edge + size[block] / 2 - extents[at + 1], 0);
    return wires.weights[net] * (beyond(start[block]) - beyond(before[block]));
  }

  private attempt(block: number, distance: number): boolean {
    const { pushed, before, trial } = this;
    const { start } = this.axis;
    const { blockStart, netsOfBlock } = this.task.wires.nets;
    let added = 0;
    if (this.push(block, start[block] + distance, distance > 0))
      for (const each of pushed)
        for (let at = blockStart[each]; at < blockStart[each + 1]; at++) added += this.addedTo(netsOfBlock[at], each);
    const saves = added < -1e-6 * Math.abs(distance);
    if (saves) for (const [net, span] of trial) this.spans[net] = span;
    trial.clear();
    for (const each of pushed.splice(0)) {
      this.isPushed[each] = 0;
      if (saves) before[each] = start[each];
      else start[each] = before[each];
    }
    return saves;
  }
}

/** Moves the blocks of a legal plan into whitespace where that shortens wires. It changes the plan in place. */
export function* shiftIntoWhitespace(task: Task, plan: Floorplan): Generator<void, void, void> {
  let length = task.wires.length(plan);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    for (const along of [0, 1]) {
      const pusher = new Pusher(task, plan, along);
      for (const [index, block] of task.movable.entries()) {
        if (index % BLOCKS_PER_STEP === 0) yield;
        pusher.improve(block, task.step);
      }
    }
    const earlier = length;
    length = task.wires.length(plan);
    if (earlier - length <= MIN_GAIN * length) return;
  }
}
