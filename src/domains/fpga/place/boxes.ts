import { max } from 'd3-array';
import { shiftedSpan, type WeightedNets } from './weighted-nets.ts';

/** VPR recomputes the boxes of nets with fewer pins, and updates the others. */
const SMALL_NET = 4;
/** An axis of a box is its low edge, high edge, and the number of pins on each. */
const AXIS = 4;
const BOX = 2 * AXIS;

/** Net bounding boxes with Betz's incremental update, which counts the pins on each edge. */
export class Boxes {
  /** The weighted half-perimeters, in sites. */
  cost = 0;
  private readonly boxes: Int32Array;
  private readonly trialBoxes: Int32Array;
  private readonly trialNets: Int32Array;
  /**
   * 1 for a net with a pin away from the centre of its block. Such a net is measured from scratch, and only its size is
   * kept.
   */
  private readonly isShifted: Uint8Array;
  private trialCount = 0;
  private trialDelta = 0;

  /** The caller owns the coordinates, and swaps them before it calls `trial`. */
  constructor(
    private readonly nets: WeightedNets,
    private readonly x: Int32Array,
    private readonly y: Int32Array,
  ) {
    const maxNets = max(nets.blockStart.subarray(1), (end, block) => end - nets.blockStart[block]) ?? 0;
    this.boxes = new Int32Array(BOX * nets.netCount);
    this.trialBoxes = new Int32Array(BOX * 2 * maxNets);
    this.trialNets = new Int32Array(2 * maxNets);
    const { shifts, netStart } = nets;
    const hasShift = (net: number): boolean =>
      shifts?.subarray(4 * netStart[net], 4 * netStart[net + 1]).some(Boolean) ?? false;
    this.isShifted = new Uint8Array(nets.netCount).map((_, net) => Number(hasShift(net)));
    this.recompute();
  }

  /** Call this after the weights or many positions have changed. */
  recompute(): void {
    const { nets, boxes } = this;
    this.cost = 0;
    for (let net = 0; net < nets.netCount; net++) {
      if (this.isShifted[net]) this.measure(net, boxes, BOX * net);
      else {
        this.scan(net, this.x, boxes, BOX * net);
        this.scan(net, this.y, boxes, BOX * net + AXIS);
      }
      this.cost += nets.weights[net] * halfPerimeter(boxes, BOX * net);
    }
  }

  /** The change in cost now that `block` has come from (fromX, fromY) and `other`, unless it is -1, has gone there. */
  trial(block: number, other: number, fromX: number, fromY: number): number {
    this.trialCount = 0;
    this.trialDelta = 0;
    this.tryNets(block, other, fromX, fromY, true);
    if (other >= 0) this.tryNets(other, block, this.x[block], this.y[block], false);
    return this.trialDelta;
  }

  commit(): void {
    for (let index = 0; index < this.trialCount; index++) {
      const box = BOX * this.trialNets[index];
      for (let field = 0; field < BOX; field++) this.boxes[box + field] = this.trialBoxes[BOX * index + field];
    }
    this.cost += this.trialDelta;
  }

  private tryNets(block: number, other: number, fromX: number, fromY: number, isFirst: boolean): void {
    const { blockStart, netsOfBlock, weights } = this.nets;
    for (let link = blockStart[block]; link < blockStart[block + 1]; link++) {
      const net = netsOfBlock[link];
      // Two pins of one net that change places leave its box as it is.
      if (other >= 0 && !(isFirst && this.isShifted[net]) && this.isOn(other, net)) continue;
      const trial = BOX * this.trialCount;
      this.trialNets[this.trialCount++] = net;
      if (this.isShifted[net]) this.measure(net, this.trialBoxes, trial);
      else {
        this.update(net, BOX * net, trial, this.x, fromX, this.x[block]);
        this.update(net, BOX * net + AXIS, trial + AXIS, this.y, fromY, this.y[block]);
      }
      this.trialDelta += weights[net] * (halfPerimeter(this.trialBoxes, trial) - halfPerimeter(this.boxes, BOX * net));
    }
  }

  private measure(net: number, boxes: Int32Array, box: number): void {
    boxes.fill(0, box, box + BOX);
    boxes[box + 1] = shiftedSpan(this.nets, net, this.x, 0) + shiftedSpan(this.nets, net, this.y, 1);
  }

  private isOn(block: number, net: number): boolean {
    const { blockStart, netsOfBlock } = this.nets;
    for (let link = blockStart[block]; link < blockStart[block + 1]; link++) if (netsOfBlock[link] === net) return true;
    return false;
  }

  private update(net: number, box: number, trial: number, along: Int32Array, from: number, to: number): void {
    const { boxes, trialBoxes } = this;
    const low = boxes[box];
    const high = boxes[box + 1];
    const leftOnLow = boxes[box + 2] - Number(from === low);
    const leftOnHigh = boxes[box + 3] - Number(from === high);
    const small = this.nets.netStart[net + 1] - this.nets.netStart[net] < SMALL_NET;
    if (small || (leftOnLow === 0 && to > low) || (leftOnHigh === 0 && to < high)) {
      this.scan(net, along, trialBoxes, trial);
      return;
    }
    trialBoxes[trial] = Math.min(low, to);
    trialBoxes[trial + 1] = Math.max(high, to);
    trialBoxes[trial + 2] = to < low ? 1 : leftOnLow + Number(to === low);
    trialBoxes[trial + 3] = to > high ? 1 : leftOnHigh + Number(to === high);
  }

  private scan(net: number, along: Int32Array, boxes: Int32Array, box: number): void {
    const { netStart, blockOfPin } = this.nets;
    let low = along[blockOfPin[netStart[net]]];
    let high = low;
    let onLow = 0;
    let onHigh = 0;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const at = along[blockOfPin[pin]];
      onLow = at < low ? 1 : onLow + Number(at === low);
      onHigh = at > high ? 1 : onHigh + Number(at === high);
      low = Math.min(low, at);
      high = Math.max(high, at);
    }
    boxes[box] = low;
    boxes[box + 1] = high;
    boxes[box + 2] = onLow;
    boxes[box + 3] = onHigh;
  }
}

function halfPerimeter(boxes: Int32Array, box: number): number {
  return boxes[box + 1] - boxes[box] + boxes[box + AXIS + 1] - boxes[box + AXIS];
}
