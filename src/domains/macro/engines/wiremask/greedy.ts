// Algorithm 1 of Shi, Xue, Song and Qian (2023), and the post local search of their appendix B.1.
import { FreeSpace } from '../../../../algorithms/packing/free-space.ts';
import { blocksOn, netsOf } from '../../../../core/netlist.ts';
import type { Random } from '../../../../core/random.ts';
import { MACRO, PORT } from '../../model.ts';
import type { Lattice } from '../lattice.ts';
import { contract, HELD, IGNORED, type Nets, nodesOf } from '../nets.ts';
import { greedyOrder, sizeOf } from '../task.ts';
import { WireMask } from './masks.ts';

/** Places macros one by one, each where it adds least to the macro-only wirelength. Lengths are in grid steps. */
export class Greedy {
  /** The corners that the last evaluation gave. */
  readonly corners: Float64Array;
  /** The macros in the order in which they are placed. */
  readonly order: Int32Array;
  private readonly nets: Nets;
  /**
   * For each entry of `netsOfBlock`, the edges of the box around the macro's pins on that net, relative to its corner.
   */
  private readonly pinBoxes: Float64Array;
  /** For each net, the edges of the box around its fixed pins, and around all its pins that are placed so far. */
  private readonly fixedBoxes: Float64Array;
  private readonly boxes: Float64Array;
  private readonly open: FreeSpace;
  private readonly space = new FreeSpace(0, 0);
  private readonly mask: WireMask;

  constructor(readonly lattice: Lattice) {
    const { task, count } = lattice;
    const { kind } = task.problem;
    const counts = (block: number): boolean => kind[block] === MACRO || kind[block] === PORT;
    const nodeOfBlock = nodesOf(task).nodeOfBlock.map((node, block) =>
      node === HELD && !counts(block) ? IGNORED : node,
    );
    this.nets = contract(task, { nodeOfBlock, nodeCount: count });
    const { netCount, netsOfBlock, blockStart } = this.nets;
    const empty = (length: number): Float64Array =>
      new Float64Array(4 * length).map((_, at) => (at % 4 < 2 ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY));
    this.pinBoxes = empty(netsOfBlock.length);
    this.fixedBoxes = empty(netCount);
    this.boxes = empty(netCount);
    this.gatherPins(blockStart.slice());
    this.order = this.byConnectedArea();
    this.corners = new Float64Array(2 * count);
    this.open = lattice.freeSpace();
    this.mask = new WireMask(lattice);
  }

  /** Places the macros for a genotype and returns the cost. Each unplaced macro adds more than any wirelength could. */
  evaluate(targets: Float64Array): number {
    const { corners, mask, space, lattice } = this;
    this.boxes.set(this.fixedBoxes);
    space.copyFrom(this.open);
    let unplaced = 0;
    for (const index of this.order) {
      this.drawMask(index);
      const fits = mask.findBest(space, index, targets[2 * index], targets[2 * index + 1]);
      corners[2 * index] = fits ? mask.x : Math.round(targets[2 * index]);
      corners[2 * index + 1] = fits ? mask.y : Math.round(targets[2 * index + 1]);
      if (fits) this.occupy(space, index, corners);
      else unplaced++;
      this.extendBoxes(index, corners);
    }
    const { core } = lattice.task.problem;
    const allWires = unplaced > 0 ? this.nets.netWeight.reduce((sum, weight) => sum + weight, 1) : 0;
    return this.boxesLength() + unplaced * allWires * (core.width + core.height);
  }

  lengthOf(corners: Float64Array): number {
    this.boxes.set(this.fixedBoxes);
    for (const index of this.order) this.extendBoxes(index, corners);
    return this.boxesLength();
  }

  /**
   * One pass of the local search over legal `corners`: each macro of `order` moves to its best place among all the
   * others. `space` holds every macro but those. Halving `order` builds each macro's free space in logarithmic time.
   */
  *improve(corners: Float64Array, random: Random, order = this.order, space = this.open): Generator<void, void, void> {
    if (order.length > 1) {
      const halves = [order.subarray(0, order.length >> 1), order.subarray(order.length >> 1)];
      for (const [side, half] of halves.entries()) {
        const remaining = new FreeSpace(0, 0).copyFrom(space);
        for (const index of halves[1 - side]) this.occupy(remaining, index, corners);
        yield* this.improve(corners, random, half, remaining);
      }
      return;
    }
    const { mask, nets, lattice } = this;
    const [index] = order;
    for (const net of netsOf(nets, index)) {
      this.boxes.set(this.fixedBoxes.subarray(4 * net, 4 * net + 4), 4 * net);
      for (const other of blocksOn(nets, net))
        if (other !== index && other < lattice.count)
          this.extendBox(nets.blockStart[other] + netsOf(nets, other).indexOf(net), corners, other);
    }
    this.drawMask(index);
    if (mask.findBest(space, index, random.below(lattice.extent[0]), random.below(lattice.extent[1])))
      corners.set([mask.x, mask.y], 2 * index);
    yield;
  }

  private drawMask(index: number): void {
    const { boxes, pinBoxes, mask } = this;
    const { blockStart, netsOfBlock, netWeight } = this.nets;
    const { steps } = this.lattice;
    for (let entry = blockStart[index]; entry < blockStart[index + 1]; entry++) {
      const net = netsOfBlock[entry];
      if (boxes[4 * net] === Number.POSITIVE_INFINITY) continue;
      for (let axis = 0; axis < 2; axis++) {
        const low = boxes[4 * net + axis] - pinBoxes[4 * entry + axis];
        const high = boxes[4 * net + 2 + axis] - pinBoxes[4 * entry + 2 + axis];
        mask.profiles[axis].addNet(low, high, netWeight[net] * steps[axis]);
      }
    }
  }

  private occupy(space: FreeSpace, index: number, corners: Float64Array): void {
    const { sizes } = this.lattice;
    const x = corners[2 * index] | 0;
    const y = corners[2 * index + 1] | 0;
    space.occupy(x, y, x + sizes[2 * index], y + sizes[2 * index + 1]);
  }

  private extendBoxes(index: number, corners: Float64Array): void {
    const { blockStart } = this.nets;
    for (let entry = blockStart[index]; entry < blockStart[index + 1]; entry++) this.extendBox(entry, corners, index);
  }

  private extendBox(entry: number, corners: Float64Array, index: number): void {
    const { boxes, pinBoxes } = this;
    const at = 4 * this.nets.netsOfBlock[entry];
    for (let axis = 0; axis < 2; axis++) {
      const low = corners[2 * index + axis] + pinBoxes[4 * entry + axis];
      const high = corners[2 * index + axis] + pinBoxes[4 * entry + 2 + axis];
      if (low < boxes[at + axis]) boxes[at + axis] = low;
      if (high > boxes[at + 2 + axis]) boxes[at + 2 + axis] = high;
    }
  }

  private boxesLength(): number {
    const { boxes, nets } = this;
    const { steps } = this.lattice;
    let length = nets.constant;
    for (let net = 0, at = 0; net < nets.netCount; net++, at += 4)
      length +=
        nets.netWeight[net] * ((boxes[at + 2] - boxes[at]) * steps[0] + (boxes[at + 3] - boxes[at + 1]) * steps[1]);
    return length;
  }

  /** `nextEntry` has, for each macro, the entry of the next net that it is on. */
  private gatherPins(nextEntry: Int32Array): void {
    const { nets, lattice } = this;
    const { origin, steps, count, task } = lattice;
    for (let net = 0; net < nets.netCount; net++) {
      for (let pin = nets.netStart[net]; pin < nets.netStart[net + 1]; pin++) {
        const index = nets.blockOfPin[pin];
        if (nets.netsOfBlock[nextEntry[index]] !== net) nextEntry[index]++;
        const [boxes, at] = index < count ? [this.pinBoxes, 4 * nextEntry[index]] : [this.fixedBoxes, 4 * net];
        [nets.pinX[pin], nets.pinY[pin]].forEach((offset, axis) => {
          const centre =
            index < count ? lattice.bodyAt(index, axis, 0) + sizeOf(task, task.movable[index], axis) / 2 : 0;
          const place = (centre + offset - origin[axis]) / steps[axis];
          boxes[at + axis] = Math.min(boxes[at + axis], place);
          boxes[at + 2 + axis] = Math.max(boxes[at + 2 + axis], place);
        });
      }
    }
  }

  /** The paper's order: by the total area of the macros that share a net with each macro, its own included. */
  private byConnectedArea(): Int32Array {
    const { nets, lattice } = this;
    const { problem, movable } = lattice.task;
    const countedFor = new Int32Array(lattice.count).fill(-1);
    const areas = Array.from(movable, (_, index) => {
      let area = 0;
      for (const others of [[index], ...Array.from(netsOf(nets, index), (net) => blocksOn(nets, net))]) {
        for (const other of others) {
          if (other === lattice.count || countedFor[other] === index) continue;
          countedFor[other] = index;
          area += problem.width[movable[other]] * problem.height[movable[other]];
        }
      }
      return area;
    });
    return Int32Array.from(greedyOrder(lattice.task, (index) => areas[index]));
  }
}
