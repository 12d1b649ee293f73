// Measuring a net anew takes as long as it has pins, so one clock net would make every move as slow as the design is
// large. Large nets are updated from the pins that moved instead.
import { accumulate } from '../../../core/netlist.ts';
import type { Nets } from './nets.ts';

const MAX_SMALL_NET_PINS = 24;

export function isLargeNet({ netStart }: Nets, net: number): boolean {
  return netStart[net + 1] - netStart[net] > MAX_SMALL_NET_PINS;
}

/** For each entry of `netsOfBlock`, the pins that its node has on its net, as compressed sparse rows. */
export function pinsOfEntries(nets: Nets): { start: Int32Array; pins: Int32Array } {
  const { netCount, netStart, blockOfPin, blockStart, netsOfBlock } = nets;
  const entryOfNode = blockStart.slice();
  const entryOfPin = new Int32Array(blockOfPin.length);
  const start = new Int32Array(netsOfBlock.length + 1);
  for (let net = 0; net < netCount; net++) {
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const node = blockOfPin[pin];
      if (netsOfBlock[entryOfNode[node]] !== net) entryOfNode[node]++;
      entryOfPin[pin] = entryOfNode[node];
      start[entryOfNode[node] + 1]++;
    }
  }
  const next = accumulate(start).slice();
  const pins = new Int32Array(blockOfPin.length);
  for (let pin = 0; pin < pins.length; pin++) pins[next[entryOfPin[pin]]++] = pin;
  return { start, pins };
}

/**
 * The bounding boxes of the large nets. A box is its right and top edge, and then its left and bottom edge negated, so
 * that each side is a maximum. A net's pins are searched only when one that lay on an edge has moved inwards.
 */
export class LargeNetBoxes {
  private readonly entries: ReturnType<typeof pinsOfEntries>;
  private readonly boxes: Float64Array;
  /** During a move, the box around the moved pins, and after `finish` the net's new box. */
  private readonly newBoxes: Float64Array;
  /** For each side, 1 if a moved pin lay on that edge. */
  private readonly wasOnEdge: Uint8Array;

  /** `nodes` is that of `Wires`. */
  constructor(
    private readonly nets: Nets,
    private readonly nodes: Float64Array,
  ) {
    this.entries = pinsOfEntries(nets);
    this.boxes = new Float64Array(4 * nets.netCount);
    this.newBoxes = new Float64Array(4 * nets.netCount);
    this.wasOnEdge = new Uint8Array(4 * nets.netCount);
    for (let net = 0; net < nets.netCount; net++) {
      if (!isLargeNet(nets, net)) continue;
      for (let side = 0; side < 4; side++)
        this.boxes[4 * net + side] = this.search(net, side, Number.POSITIVE_INFINITY);
    }
  }

  begin(net: number): void {
    for (let at = 4 * net; at < 4 * net + 4; at++) {
      this.newBoxes[at] = Number.NEGATIVE_INFINITY;
      this.wasOnEdge[at] = 0;
    }
  }

  /** Notes the move of a node, given by its entry for a net. Its former values start at `before[from]`. */
  move(entry: number, before: Float64Array, from: number): void {
    const { nets, nodes, boxes, newBoxes, wasOnEdge } = this;
    const { start, pins } = this.entries;
    const box = 4 * nets.netsOfBlock[entry];
    for (let index = start[entry]; index < start[entry + 1]; index++) {
      const pin = pins[index];
      const node = 4 * nets.blockOfPin[pin];
      for (let axis = 0; axis < 2; axis++) {
        const offset = axis ? nets.pinY[pin] : nets.pinX[pin];
        const was = before[from + axis] + before[from + axis + 2] * offset;
        const place = nodes[node + axis] + nodes[node + axis + 2] * offset;
        // The tests are negated so that they also hold for a node that had no place, which is NaN.
        if (!(was < boxes[box + axis])) wasOnEdge[box + axis] = 1;
        if (!(-was < boxes[box + axis + 2])) wasOnEdge[box + axis + 2] = 1;
        if (place > newBoxes[box + axis]) newBoxes[box + axis] = place;
        if (-place > newBoxes[box + axis + 2]) newBoxes[box + axis + 2] = -place;
      }
    }
  }

  /** Returns the net's half-perimeter after the moves since `begin`. */
  finish(net: number): number {
    const { boxes, newBoxes, wasOnEdge } = this;
    const box = 4 * net;
    for (let at = box; at < box + 4; at++)
      if (newBoxes[at] < boxes[at]) newBoxes[at] = wasOnEdge[at] ? this.search(net, at - box, boxes[at]) : boxes[at];
    return newBoxes[box] + newBoxes[box + 2] + newBoxes[box + 1] + newBoxes[box + 3];
  }

  keep(net: number): void {
    for (let at = 4 * net; at < 4 * net + 4; at++) this.boxes[at] = this.newBoxes[at];
  }

  /** Finds one edge of a net, which cannot be beyond `limit`. Many pins often lie on it, and the first ends the search. */
  private search(net: number, side: number, limit: number): number {
    const { nodes } = this;
    const { netStart, blockOfPin, pinX, pinY } = this.nets;
    const offsets = side % 2 ? pinY : pinX;
    const sign = side < 2 ? 1 : -1;
    let edge = Number.NEGATIVE_INFINITY;
    for (let pin = netStart[net]; pin < netStart[net + 1] && edge < limit; pin++) {
      const at = 4 * blockOfPin[pin] + (side % 2);
      const place = sign * (nodes[at] + nodes[at + 2] * offsets[pin]);
      if (place > edge) edge = place;
    }
    return edge;
  }
}
