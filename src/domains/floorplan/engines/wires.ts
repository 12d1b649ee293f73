import { entryOf } from '../../../core/lists.ts';
import { type Connectivity, connectLists } from '../../../core/netlist.ts';
import { oriented } from '../../../core/orientation.ts';
import type { Floorplan, FloorplanProblem } from '../model.ts';

interface Net {
  /** The design's pins on modules. */
  readonly pins: number[];
  /** The left, bottom, right and top of the box around its pads. */
  readonly padBox: number[];
  /** How many of the design's nets it stands for, and what they weigh together. */
  copies: number;
  weight: number;
}

/** Engines keep a critical net within its limit by making its length count this much more. */
const CRITICAL_WEIGHT = 8;
/** A net with more pins than this is wide. Moving one block seldom changes its length. */
const MAX_NARROW_PINS = 32;

/**
 * Lists the nets whose length a floorplan can change, and merges equal ones. `constant` is the length of the others.
 */
function mergedNets(problem: FloorplanProblem): { nets: Net[]; constant: number } {
  const { netlist, modules, pads, pinOffsets, netWeights, maxLengths } = problem;
  const netByKey = new Map<string, Net>();
  let constant = 0;
  for (let net = 0; net < netlist.netCount; net++) {
    const pinByKey = new Map<string, number>();
    const padBox = [Infinity, Infinity, -Infinity, -Infinity];
    for (let pin = netlist.netStart[net]; pin < netlist.netStart[net + 1]; pin++) {
      const block = netlist.blockOfPin[pin];
      if (block < modules.length) pinByKey.set(`${block} ${pinOffsets?.subarray(2 * pin, 2 * pin + 2) ?? ''}`, pin);
      for (let axis = 0; axis < 2 && block >= modules.length; axis++) {
        padBox[axis] = Math.min(padBox[axis], pads[2 * (block - modules.length) + axis]);
        padBox[2 + axis] = Math.max(padBox[2 + axis], pads[2 * (block - modules.length) + axis]);
      }
    }
    if (pinByKey.size === 0) constant += (netWeights?.[net] ?? 1) * (padBox[2] - padBox[0] + padBox[3] - padBox[1]);
    if (pinByKey.size < (Number.isFinite(padBox[0]) ? 1 : 2)) continue;
    const key = `${padBox};${[...pinByKey.keys()].sort().join(';')}`;
    const merged = entryOf(netByKey, key, () => ({ pins: [...pinByKey.values()], padBox, copies: 0, weight: 0 }));
    merged.copies++;
    merged.weight += (netWeights?.[net] ?? 1) * (maxLengths.has(net) ? CRITICAL_WEIGHT : 1);
  }
  // Nets of one kind in a row let the processor predict the loops over them.
  const kind = ({ pins, padBox }: Net): number => 2 * pins.length + Number(Number.isFinite(padBox[0]));
  return { nets: [...netByKey.values()].sort((a, b) => kind(a) - kind(b)), constant };
}

// The processor cannot predict which pin is outermost. Unlike Math.min and Math.max, these compile without a branch.
const lesser = (a: number, b: number): number => (a + b - Math.abs(a - b)) / 2;
const greater = (a: number, b: number): number => (a + b + Math.abs(a - b)) / 2;

/** Computes wirelength and TSV counts quickly, for engines. `evaluate` has its own code for both. */
export class Wires {
  /** These nets hold only the pins on modules. Pads are in `padBoxes`. */
  readonly nets: Connectivity;
  /** The nets are in order of size, and those from this one on are wide. */
  readonly firstWide: number;
  readonly copies: Int32Array;
  readonly weights: Float64Array;
  /** The `padBox` of each net. It is inside out, with infinite edges, for a net without pads. */
  readonly padBoxes: Float64Array;
  readonly offsets?: Float64Array;
  private readonly constant: number;
  /** x and y of each block's centre or, with offsets, of each pin. */
  private readonly points: Float64Array;
  private readonly pointOfPin: Int32Array;

  constructor(problem: FloorplanProblem) {
    const { netlist, modules, pinOffsets } = problem;
    const { nets, constant } = mergedNets(problem);
    const pins = nets.flatMap((net) => net.pins);
    const members = nets.map((net) => net.pins.map((pin) => netlist.blockOfPin[pin]));
    this.nets = connectLists(modules.length, members);
    this.firstWide = members.filter(({ length }) => length <= MAX_NARROW_PINS).length;
    this.copies = Int32Array.from(nets, ({ copies }) => copies);
    this.weights = Float64Array.from(nets, ({ weight }) => weight);
    this.padBoxes = Float64Array.from(nets.flatMap(({ padBox }) => padBox));
    this.offsets =
      pinOffsets && Float64Array.from(pins.flatMap((pin) => [pinOffsets[2 * pin], pinOffsets[2 * pin + 1]]));
    this.constant = constant;
    this.points = new Float64Array(2 * (pinOffsets ? pins.length : modules.length));
    this.pointOfPin = this.nets.blockOfPin.map((block, pin) => 2 * (pinOffsets ? pin : block));
  }

  /** A net's weight as one of its blocks feels it. Only the outermost blocks feel a wide net. */
  pullOf(net: number): number {
    const pins = this.nets.netStart[net + 1] - this.nets.netStart[net];
    return this.weights[net] * Math.min(MAX_NARROW_PINS / pins, 1);
  }

  hasPad(net: number): boolean {
    return this.padBoxes[4 * net] <= this.padBoxes[4 * net + 2];
  }

  /** The position of a pin along x (axis 0) or y (axis 1). */
  pinAt(plan: Floorplan, pin: number, axis: number): number {
    const { offsets } = this;
    const block = this.nets.blockOfPin[pin];
    const share = offsets ? 0.5 + oriented(plan.orientation[block], offsets[2 * pin], offsets[2 * pin + 1], axis) : 0.5;
    return axis === 0 ? plan.x[block] + share * plan.width[block] : plan.y[block] + share * plan.height[block];
  }

  /** A net's weighted length along one axis. */
  spanOf(plan: Floorplan, net: number, axis: number): number {
    const { netStart } = this.nets;
    let low = this.padBoxes[4 * net + axis];
    let high = this.padBoxes[4 * net + 2 + axis];
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const at = this.pinAt(plan, pin, axis);
      low = Math.min(low, at);
      high = Math.max(high, at);
    }
    return this.weights[net] * (high - low);
  }

  length(plan: Floorplan): number {
    const { points, pointOfPin, padBoxes, weights } = this;
    const { netCount, netStart, blockCount } = this.nets;
    if (this.offsets) for (let at = 0; at < points.length; at++) points[at] = this.pinAt(plan, at >> 1, at & 1);
    for (let block = 0; block < blockCount && !this.offsets; block++) {
      points[2 * block] = plan.x[block] + plan.width[block] / 2;
      points[2 * block + 1] = plan.y[block] + plan.height[block] / 2;
    }
    let sum = this.constant;
    for (let net = 0; net < netCount; net++) {
      const first = pointOfPin[netStart[net]];
      let left = points[first];
      let bottom = points[first + 1];
      let right = left;
      let top = bottom;
      for (let pin = netStart[net] + 1; pin < netStart[net + 1]; pin++) {
        left = lesser(left, points[pointOfPin[pin]]);
        right = greater(right, points[pointOfPin[pin]]);
        bottom = lesser(bottom, points[pointOfPin[pin] + 1]);
        top = greater(top, points[pointOfPin[pin] + 1]);
      }
      if (this.hasPad(net)) {
        left = lesser(left, padBoxes[4 * net]);
        bottom = lesser(bottom, padBoxes[4 * net + 1]);
        right = greater(right, padBoxes[4 * net + 2]);
        top = greater(top, padBoxes[4 * net + 3]);
      }
      sum += weights[net] * (right - left + top - bottom);
    }
    return sum;
  }

  tsvsOf(tierOf: Uint8Array, net: number): number {
    const { netStart, blockOfPin } = this.nets;
    let used = this.hasPad(net) ? 1 : 0;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) used |= 1 << tierOf[blockOfPin[pin]];
    return this.copies[net] * (Math.clz32(used & -used) - Math.clz32(used));
  }

  tsvs(tierOf: Uint8Array): number {
    let sum = 0;
    for (let net = 0; net < this.nets.netCount; net++) sum += this.tsvsOf(tierOf, net);
    return sum;
  }
}
