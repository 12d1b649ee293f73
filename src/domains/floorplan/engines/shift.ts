import { TOUCHING } from '../../../algorithms/packing/contour.ts';
import { netsOf } from '../../../core/netlist.ts';
import type { Floorplan } from '../model.ts';
import { type Axis, axisOf, blockersOf } from './axes.ts';
import type { Task } from './task.ts';

const MAX_PASSES = 12;
/** A pass that saves less than this share of the wire is the last. */
const LEAST_GAIN = 2e-5;
const BLOCKS_A_STEP = 64;

/** Slides blocks along one axis. A block pushes those in its way, so a row can use whitespace at its far end. */
class Pusher {
  private readonly axis: Axis;
  /** For each direction, back and forth, the pieces in each piece's way. */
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
    this.axis = axisOf(task, plan, along);
    const behind = blockersOf(this.axis, plan.tier);
    const inFront = behind.map((): number[] => []);
    for (const block of this.axis.order) for (const other of behind[block]) inFront[other].push(block);
    this.ahead = [behind, inFront];
    this.before = this.axis.start.slice();
    this.isPushed = new Uint8Array(behind.length);
    this.spans = Float64Array.from(task.wires.weights, (_, net) => task.wires.spanOf(plan, net, along));
  }

  /** Tries ever longer moves in each direction while they save wire. */
  improve(block: number, step: number): void {
    for (const direction of [-1, 1]) {
      let distance = step;
      while (distance >= step) distance *= this.attempt(block, direction * distance) ? 2 : 0.25;
    }
  }

  private push(block: number, to: number, forwards: boolean): boolean {
    const { start, size, least, most } = this.axis;
    if (this.task.pieces[block].fixed || to < least[block] - TOUCHING || to > most[block] + TOUCHING) return false;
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

/** Moves the blocks of a legal plan into whitespace where that shortens wires, in place and by multiples of `step`. */
export function* shiftIntoWhitespace(task: Task, plan: Floorplan, step: number): Generator<void, void, void> {
  let length = task.wires.length(plan);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    for (const along of [0, 1]) {
      const pusher = new Pusher(task, plan, along);
      for (const [index, block] of task.movable.entries()) {
        if (index % BLOCKS_A_STEP === 0) yield;
        pusher.improve(block, step);
      }
    }
    const earlier = length;
    length = task.wires.length(plan);
    if (earlier - length <= LEAST_GAIN * length) return;
  }
}
