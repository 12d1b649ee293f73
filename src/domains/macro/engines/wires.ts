import { MIRRORED_X, MIRRORED_Y } from '../../../core/orientation.ts';
import { isLargeNet, LargeNetBoxes } from './large-nets.ts';
import type { Nets } from './nets.ts';

/** An incremental cost. After moving nodes with `Wires.put`, call `change`, and then either `keep` or `undo`. */
export interface Cost {
  change(): number;
  keep(): void;
  undo(): void;
  total(): number;
}

/** The positions of the nodes, and the incremental half-perimeter wirelength of their nets. */
export class Wires implements Cost {
  /** For each node: x and y of its centre, and the signs of its pins' offsets along them. */
  readonly nodes: Float64Array;
  /** The nodes that moved since the last `keep` or `undo`, and their four previous values. */
  readonly moved: Int32Array;
  readonly before: Float64Array;
  movedCount = 0;
  /** The nets of those nodes. `change` fills this in. */
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly lengths: Float64Array;
  private readonly newLengths: Float64Array;
  private readonly isMoved: Uint8Array;
  private readonly isTouched: Uint8Array;
  private readonly largeNets: LargeNetBoxes;

  /** `centreOf` gives x (axis 0) or y (axis 1) of each node but the origin. */
  constructor(
    readonly nets: Nets,
    centreOf: (node: number, axis: number) => number,
  ) {
    const { blockCount, netCount } = nets;
    this.nodes = new Float64Array(4 * blockCount).map((_, at) =>
      at % 4 > 1 ? 1 : at < 4 * (blockCount - 1) ? centreOf(at >> 2, at % 4) : 0,
    );
    this.moved = new Int32Array(blockCount);
    this.before = new Float64Array(4 * blockCount);
    this.isMoved = new Uint8Array(blockCount);
    this.touched = new Int32Array(netCount);
    this.isTouched = new Uint8Array(netCount);
    this.newLengths = new Float64Array(netCount);
    this.largeNets = new LargeNetBoxes(nets, this.nodes);
    this.lengths = this.newLengths.map((_, net) => this.lengthOf(net));
  }

  /** The bits by which a node's orientation differs from the one that the nets were made with. */
  mirrorsOf(node: number): number {
    return (this.nodes[4 * node + 2] < 0 ? MIRRORED_X : 0) | (this.nodes[4 * node + 3] < 0 ? MIRRORED_Y : 0);
  }

  /** The position of a pin along x (axis 0) or y (axis 1). */
  pinAt(pin: number, axis: number): number {
    const { nodes, nets } = this;
    const at = 4 * nets.blockOfPin[pin] + axis;
    return nodes[at] + nodes[at + 2] * (axis ? nets.pinY : nets.pinX)[pin];
  }

  put(node: number, x: number, y: number, mirrors = this.mirrorsOf(node)): void {
    const { nodes, before } = this;
    const at = 4 * node;
    if (!this.isMoved[node]) {
      this.isMoved[node] = 1;
      for (let field = 0; field < 4; field++) before[4 * this.movedCount + field] = nodes[at + field];
      this.moved[this.movedCount++] = node;
    }
    nodes[at] = x;
    nodes[at + 1] = y;
    nodes[at + 2] = mirrors & MIRRORED_X ? -1 : 1;
    nodes[at + 3] = mirrors & MIRRORED_Y ? -1 : 1;
  }

  change(): number {
    const { nets, touched, isTouched, lengths, newLengths, largeNets } = this;
    const { blockStart, netsOfBlock, netWeight } = nets;
    let count = 0;
    for (let index = 0; index < this.movedCount; index++) {
      const node = this.moved[index];
      for (let entry = blockStart[node], end = blockStart[node + 1]; entry < end; entry++) {
        const net = netsOfBlock[entry];
        if (isLargeNet(nets, net)) {
          if (!isTouched[net]) largeNets.begin(net);
          largeNets.move(entry, this.before, 4 * index);
        }
        if (!isTouched[net]) touched[count++] = net;
        isTouched[net] = 1;
      }
    }
    let change = 0;
    for (let index = 0; index < count; index++) {
      const net = touched[index];
      isTouched[net] = 0;
      newLengths[index] = isLargeNet(nets, net) ? netWeight[net] * largeNets.finish(net) : this.lengthOf(net);
      change += newLengths[index] - lengths[net];
    }
    this.touchedCount = count;
    return change;
  }

  keep(): void {
    for (let index = 0; index < this.touchedCount; index++) {
      const net = this.touched[index];
      this.lengths[net] = this.newLengths[index];
      if (isLargeNet(this.nets, net)) this.largeNets.keep(net);
    }
    this.forget();
  }

  undo(): void {
    const { nodes, before, moved } = this;
    for (let index = 0; index < this.movedCount; index++)
      for (let field = 0; field < 4; field++) nodes[4 * moved[index] + field] = before[4 * index + field];
    this.forget();
  }

  total(): number {
    return this.lengths.reduce((sum, length) => sum + length, this.nets.constant);
  }

  private forget(): void {
    for (let index = 0; index < this.movedCount; index++) this.isMoved[this.moved[index]] = 0;
    this.movedCount = 0;
    this.touchedCount = 0;
  }

  private lengthOf(net: number): number {
    const { netStart, blockOfPin, pinX, pinY, netWeight } = this.nets;
    const { nodes } = this;
    let pin = netStart[net];
    let at = 4 * blockOfPin[pin];
    let left = nodes[at] + nodes[at + 2] * pinX[pin];
    let bottom = nodes[at + 1] + nodes[at + 3] * pinY[pin];
    let right = left;
    let top = bottom;
    for (const end = netStart[net + 1]; ++pin < end; ) {
      at = 4 * blockOfPin[pin];
      const x = nodes[at] + nodes[at + 2] * pinX[pin];
      const y = nodes[at + 1] + nodes[at + 3] * pinY[pin];
      if (x < left) left = x;
      else if (x > right) right = x;
      if (y < bottom) bottom = y;
      else if (y > top) top = y;
    }
    return netWeight[net] * (right - left + top - bottom);
  }
}
