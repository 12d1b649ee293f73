import { blockersOf } from '../../../algorithms/packing/compaction.ts';
import { TOUCHING } from '../../../algorithms/packing/contour.ts';
import { netsOf } from '../../../core/netlist.ts';
import type { Floorplan } from '../model.ts';
import { type BoundedAxis, boundedAxis, type Task } from './task.ts';

const MAX_PASSES = 12;
/** A pass that saves less than this share of the wire is the last. */
const MIN_GAIN = 2e-5;
const BLOCKS_PER_STEP = 64;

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

  constructor(
    private readonly task: Task,
    private readonly plan: Floorplan,
    private readonly along: number,
  ) {
    this.axis = boundedAxis(task, plan, along);
    const behind = blockersOf(this.axis, this.axis.order, plan.tier);
    const inFront = behind.map((): number[] => []);
    for (const block of this.axis.order) for (const other of behind[block]) inFront[other].push(block);
    this.ahead = [behind, inFront];
    this.before = this.axis.start.slice();
    this.isPushed = new Uint8Array(behind.length);
    this.spans = Float64Array.from(task.wires.weights, (_, net) => task.wires.spanOf(plan, net, along));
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

  private attempt(block: number, distance: number): boolean {
    const { pushed, before, plan, along, spans } = this;
    const { start } = this.axis;
    const { wires } = this.task;
    const fits = this.push(block, start[block] + distance, distance > 0);
    const nets = fits ? [...new Set(pushed.flatMap((each) => [...netsOf(wires.nets, each)]))] : [];
    const trial = nets.map((net) => wires.spanOf(plan, net, along));
    const saves = nets.reduce((sum, net, index) => sum + trial[index] - spans[net], 0) < -1e-6 * Math.abs(distance);
    if (saves) for (const [index, net] of nets.entries()) spans[net] = trial[index];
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
