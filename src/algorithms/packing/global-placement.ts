// The overall shape of a floorplan of some thousands of blocks. Annealing orders neighbours well, but cannot untwist a
// large design in a time that is linear in its size. This is quadratic placement, after SimPL (Kim, Lee and Markov, ICCAD
// 2010): it alternates between minimizing the wire and spreading the blocks evenly, and ties each block ever more firmly
// to its spread position. The result has overlaps, and takes no account of the room that fixed blocks need.

import { sum } from 'd3-array';
import type { Box } from '../../core/geometry.ts';
import type { Connectivity } from '../../core/netlist.ts';
import type { Random } from '../../core/random.ts';
import { geometric } from '../search/cooling.ts';

const ROUNDS = 60;
const GRADIENT_STEPS = 30;
/** The stiffness of a block's tie, over that of its nets. The first is divided by the number of blocks. */
const FIRST_TIE = 1;
const LAST_TIE = 0.3;

/** Positions along x and along y. */
export type Points = readonly [Float64Array, Float64Array];

export interface Circuit {
  readonly nets: Connectivity;
  readonly weights: Float64Array;
  /** A fixed pin of each net. It is NaN for a net that has none. */
  readonly pads: Points;
  readonly areas: Float64Array;
  /** Each room's blocks are spread over it. A block that is in no room is fixed. */
  readonly rooms: readonly { readonly box: Box; readonly blocks: Int32Array }[];
}

function dot(one: Float64Array, other: Float64Array): number {
  let total = 0;
  for (let at = 0; at < one.length; at++) total += one[at] * other[at];
  return total;
}

/** The wire, as springs from each pin to the mean of its net's pins. */
class Springs {
  private readonly stiffness: Float64Array;
  private readonly isMovable: Float64Array;

  constructor(private readonly circuit: Circuit) {
    this.stiffness = new Float64Array(circuit.weights.length);
    this.isMovable = new Float64Array(circuit.areas.length);
    for (const { blocks } of circuit.rooms) for (const block of blocks) this.isMovable[block] = 1;
  }

  /** A spring is weaker the longer its net is, so that its energy is near the length, and not near its square. */
  linearize(centres: Points, meanSide: number): void {
    const { nets, weights, pads } = this.circuit;
    for (let net = 0; net < weights.length; net++) {
      const [first, end] = [nets.netStart[net], nets.netStart[net + 1]];
      const hasPad = !Number.isNaN(pads[0][net]);
      let length = 0;
      for (let axis = 0; axis < 2; axis++) {
        let low = hasPad ? pads[axis][net] : Number.POSITIVE_INFINITY;
        let high = hasPad ? pads[axis][net] : Number.NEGATIVE_INFINITY;
        for (let pin = first; pin < end; pin++) {
          low = Math.min(low, centres[axis][nets.blockOfPin[pin]]);
          high = Math.max(high, centres[axis][nets.blockOfPin[pin]]);
        }
        length += high - low;
      }
      this.stiffness[net] = weights[net] / ((end - first + Number(hasPad)) * (length + 2 * meanSide));
    }
  }

  /** Moves the centres along one axis towards the least energy, by conjugate gradients. Each is tied to where it was. */
  relax(centres: Float64Array, pads: Float64Array, tie: number): void {
    const { stiffness, circuit } = this;
    const tieStiffness = (tie * sum(circuit.nets.netsOfBlock, (net) => stiffness[net])) / centres.length || 1;
    const residual = this.gradient(centres, pads, 1, 0, centres.slice()).map((slope) => -slope);
    const direction = residual.slice();
    const curvature = residual.slice();
    for (let step = 0, error = dot(residual, residual); step < GRADIENT_STEPS && error > 0; step++) {
      this.gradient(direction, pads, 0, tieStiffness, curvature);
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
  private gradient(
    places: Float64Array,
    pads: Float64Array,
    padShare: number,
    tie: number,
    slopes: Float64Array,
  ): Float64Array {
    const { stiffness, isMovable } = this;
    const { netStart, blockOfPin, netCount } = this.circuit.nets;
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
function spread(areas: Float64Array, centres: Points, blocks: Int32Array, corner: number[], size: number[]): void {
  if (blocks.length === 1) {
    for (const axis of [0, 1]) centres[axis][blocks[0]] = corner[axis] + size[axis] / 2;
    return;
  }
  const axis = Number(size[1] > size[0]);
  const along = centres[axis];
  blocks.sort((a, b) => along[a] - along[b] || a - b);
  const areaOf = (block: number): number => areas[block];
  const total = sum(blocks, areaOf);
  let count = 1;
  let area = areaOf(blocks[0]);
  while (count < blocks.length - 1 && 2 * area + areaOf(blocks[count]) < total) area += areaOf(blocks[count++]);
  const cut = (size[axis] * area) / total;
  spread(areas, centres, blocks.subarray(0, count), corner, size.with(axis, cut));
  spread(
    areas,
    centres,
    blocks.subarray(count),
    corner.with(axis, corner[axis] + cut),
    size.with(axis, size[axis] - cut),
  );
}

/** Places the blocks of the rooms anew, in `centres`. It yields after each spreading, and the caller may then move some. */
export function* placeGlobally(circuit: Circuit, centres: Points, random: Random): Generator<void, void, void> {
  const { areas, pads } = circuit;
  const rooms = circuit.rooms
    .filter(({ blocks }) => blocks.length > 0)
    .map(({ box, blocks }) => ({ box, blocks: blocks.slice() }));
  const count = sum(rooms, ({ blocks }) => blocks.length);
  const meanSide = Math.sqrt(sum(rooms, ({ blocks }) => sum(blocks, (block) => areas[block])) / count);
  const springs = new Springs(circuit);
  for (const { blocks } of rooms) for (const block of blocks) for (const own of centres) own[block] = random.fraction();
  for (let round = 0; ; round++) {
    for (const { box, blocks } of rooms) spread(areas, centres, blocks, [box.x, box.y], [box.width, box.height]);
    yield;
    if (round === ROUNDS) return;
    springs.linearize(centres, meanSide);
    const tie = geometric(FIRST_TIE / count, LAST_TIE, round / ROUNDS);
    for (const axis of [0, 1]) springs.relax(centres[axis], pads[axis], tie);
  }
}
