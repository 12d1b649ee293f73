// The first plan of a relaxation. Annealing orders neighbours well, but cannot untwist a large design in a time that is
// linear in its size. So the overall shape comes from quadratic placement, after SimPL (Kim, Lee and Markov, ICCAD 2010):
// it alternates between minimizing the wire and spreading the blocks evenly, and ties each block ever more firmly to
// its spread position. The result still has overlaps, and knows nothing of tiers or of the room that fixed blocks take.

import { sum } from 'd3-array';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import type { Task } from '../task.ts';

const ROUNDS = 60;
const GRADIENT_STEPS = 30;
/** The stiffness of a block's tie, over that of its nets. The first is divided by the number of blocks. */
const FIRST_TIE = 1;
const LAST_TIE = 0.3;

/** The centres of the blocks along x and along y. */
type Centres = readonly [Float64Array, Float64Array];

function dot(one: Float64Array, other: Float64Array): number {
  let total = 0;
  for (let at = 0; at < one.length; at++) total += one[at] * other[at];
  return total;
}

/** The wire along one axis, as springs from each pin to the mean of its net's pins. */
class Springs {
  private readonly stiffness: Float64Array;
  /** The middle of each net's pads, which count as one pin. It is NaN for a net without pads. */
  private readonly pads: Float64Array;
  private readonly isMovable: Float64Array;

  constructor(
    private readonly task: Task,
    axis: number,
    private readonly centres: Float64Array,
  ) {
    const { weights, padBoxes } = task.wires;
    this.stiffness = new Float64Array(weights.length);
    this.pads = weights.map((_, net) => (padBoxes[4 * net + axis] + padBoxes[4 * net + 2 + axis]) / 2);
    this.isMovable = Float64Array.from(task.blocks, ({ fixed }) => Number(!fixed));
  }

  /** Moves the centres towards the least energy, by conjugate gradients. `plan` holds the spread blocks. */
  relax(plan: Floorplan, tie: number): void {
    const { centres, stiffness, task } = this;
    const { wires, meanSide } = task;
    // A spring is weaker the longer its net is, so that its energy is near the length, and not near its square.
    for (let net = 0; net < stiffness.length; net++) {
      const pins = wires.nets.netStart[net + 1] - wires.nets.netStart[net] + Number(wires.hasPad(net));
      const length = (wires.spanOf(plan, net, 0) + wires.spanOf(plan, net, 1)) / wires.weights[net] || 0;
      stiffness[net] = wires.weights[net] / (pins * (length + 2 * meanSide));
    }
    const tieStiffness = (tie * sum(wires.nets.netsOfBlock, (net) => stiffness[net])) / centres.length || 1;
    const residual = this.gradient(centres, 1, 0, centres.slice()).map((slope) => -slope);
    const direction = residual.slice();
    const curvature = residual.slice();
    for (let step = 0, error = dot(residual, residual); step < GRADIENT_STEPS && error > 0; step++) {
      this.gradient(direction, 0, tieStiffness, curvature);
      const stride = error / dot(direction, curvature);
      if (!Number.isFinite(stride)) return;
      for (let block = 0; block < centres.length; block++) {
        centres[block] += stride * direction[block];
        residual[block] -= stride * curvature[block];
      }
      const before = error;
      error = dot(residual, residual);
      for (let block = 0; block < centres.length; block++)
        direction[block] = residual[block] + (error / before) * direction[block];
    }
  }

  /** The slope of the energy at some `places`. With a `padShare` of 0 the pads lie at 0, which makes it linear. */
  private gradient(places: Float64Array, padShare: number, tie: number, slopes: Float64Array): Float64Array {
    const { stiffness, pads, isMovable } = this;
    const { netStart, blockOfPin, netCount } = this.task.wires.nets;
    for (let block = 0; block < places.length; block++) slopes[block] = tie * places[block];
    for (let net = 0; net < netCount; net++) {
      const first = netStart[net];
      const end = netStart[net + 1];
      const hasPad = !Number.isNaN(pads[net]);
      let total = hasPad ? padShare * pads[net] : 0;
      for (let pin = first; pin < end; pin++) total += places[blockOfPin[pin]];
      const mean = total / (end - first + Number(hasPad));
      for (let pin = first; pin < end; pin++)
        slopes[blockOfPin[pin]] += stiffness[net] * (places[blockOfPin[pin]] - mean);
    }
    for (let block = 0; block < places.length; block++) slopes[block] *= isMovable[block];
    return slopes;
  }
}

/** Halves the blocks by area, and their room with them, until each block has a room of its own to be centred in. */
function spread(task: Task, centres: Centres, blocks: Int32Array, corner: number[], size: number[]): void {
  if (blocks.length === 1) {
    for (const axis of [0, 1]) centres[axis][blocks[0]] = corner[axis] + size[axis] / 2;
    return;
  }
  const axis = Number(size[1] > size[0]);
  const along = centres[axis];
  blocks.sort((a, b) => along[a] - along[b] || a - b);
  const areaOf = (block: number): number => task.blocks[block].area;
  const total = sum(blocks, areaOf);
  let count = 1;
  let area = areaOf(blocks[0]);
  while (count < blocks.length - 1 && 2 * area + areaOf(blocks[count]) < total) area += areaOf(blocks[count++]);
  const cut = (size[axis] * area) / total;
  spread(task, centres, blocks.subarray(0, count), corner, size.with(axis, cut));
  spread(
    task,
    centres,
    blocks.subarray(count),
    corner.with(axis, corner[axis] + cut),
    size.with(axis, size[axis] - cut),
  );
}

/** Places the movable blocks of `layout` anew, with their shapes and tiers as they are. It yields the plan so far. */
export function* placeGlobally(task: Task, layout: Floorplan, random: Random): Generator<Floorplan, void, void> {
  const { problem, blocks, movable } = task;
  const plan = copyOf(layout);
  const { x, y, width, height } = plan;
  const centres: Centres = [x.map((left, at) => left + width[at] / 2), y.map((bottom, at) => bottom + height[at] / 2)];
  const springs = centres.map((own, axis) => new Springs(task, axis, own));
  const order = movable.slice();
  for (const block of movable) for (const own of centres) own[block] = random.fraction();
  for (let round = 0; ; round++) {
    spread(task, centres, order, [0, 0], [problem.width, problem.height]);
    for (const block of movable) {
      const { left, bottom, right, top } = blocks[block];
      x[block] = clamp(centres[0][block] - width[block] / 2, left, Math.max(right - width[block], left));
      y[block] = clamp(centres[1][block] - height[block] / 2, bottom, Math.max(top - height[block], bottom));
      centres[0][block] = x[block] + width[block] / 2;
      centres[1][block] = y[block] + height[block] / 2;
    }
    yield plan;
    if (round === ROUNDS) return;
    for (const each of springs) each.relax(plan, geometric(FIRST_TIE / movable.length, LAST_TIE, round / ROUNDS));
  }
}
