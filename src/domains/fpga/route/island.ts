// The routing graph of an island device at one channel width.

import { InputError } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';
import { type Device, NO_SITE, pointOf, siteTypeAt } from '../architecture/device.ts';
import { type Island, type PinSpot, SIDES, type SitePin } from '../architecture/wiring.ts';
import { commonSegment, wireDelay } from '../timing/wires.ts';
import { type BlockPin, collectEdges, isWire, NO_NODE, Node, type RoutingGraph } from './graph.ts';
import { Axis, assignTracks, type BoxSide, joinSwitchBox } from './tracks.ts';

/** Half the width of a channel on the canvas, in sites. */
export const CHANNEL_HALF = 0.2;
/** With its edges and a router's arrays, a node takes about 150 bytes. */
const MAX_NODES = 16_000_000;
/** Steps of this size spread the pins' first tracks evenly, however many pins there are. */
const GOLDEN = 0.618034;
const KIND_NAMES = ['SOURCE', 'SINK', 'OPIN', 'IPIN', 'CHANX', 'CHANY'];

type Edge = (from: number, to: number) => void;
/** The part of a channel that lies beside one tile. */
type Stretch = Omit<BoxSide, 'end'>;

/** The nodes of one slot: first its pin classes, and then its pins. */
interface SlotNodes {
  readonly classes: readonly SitePin[];
  readonly pins: readonly SitePin[];
  readonly count: number;
}

function slotNodes(pins: readonly SitePin[]): SlotNodes {
  const classes = [...new Map(pins.map((pin) => [pin.class, pin])).values()];
  return { classes, pins, count: classes.length + pins.length };
}

/** Picks evenly spaced members of a list. The first one differs from pin to pin. */
function spreadOver(list: readonly number[], count: number, pin: number): number[] {
  const wanted = Math.min(Math.max(Math.round(count), 1), list.length);
  const shift = (pin * GOLDEN) % 1;
  return Array.from({ length: wanted }, (_, at) => list[Math.floor(((at + shift) * list.length) / wanted)]);
}

export class IslandGraph {
  private readonly axes: readonly [Axis, Axis];
  private readonly slots: readonly SlotNodes[];
  /** The first node of the site at each cell. */
  private readonly firstOfCell: Int32Array;
  private readonly kind: Uint8Array;
  private readonly weight: Uint16Array;
  private readonly reach: Int16Array;
  /** A wire's track, or a node's place among those of its site. */
  private readonly number: Int32Array;

  constructor(
    private readonly device: Device,
    private readonly island: Island,
    private readonly width: number,
  ) {
    this.slots = island.pins.map(slotNodes);
    this.firstOfCell = new Int32Array(device.typeOfCell.length + 1);
    device.typeOfCell.forEach((type, cell) => {
      const count = type === NO_SITE ? 0 : this.slots[type].count * device.siteTypes[type].capacity;
      this.firstOfCell[cell + 1] = this.firstOfCell[cell] + count;
    });
    const maxNodes = this.firstOfCell[device.typeOfCell.length] + 2 * device.typeOfCell.length * width;
    const limit = `the limit of ${formatCount(MAX_NODES)} pins and tiles of wire`;
    if (maxNodes > MAX_NODES) throw new InputError(`with ${width} tracks this device is over ${limit}`);
    const tracks = assignTracks(island, width);
    this.axes = [
      new Axis(tracks, device.height - 1, device.width - 2),
      new Axis(tracks, device.width - 1, device.height - 2),
    ];
    this.kind = new Uint8Array(maxNodes);
    this.weight = new Uint16Array(maxNodes);
    this.reach = new Int16Array(4 * maxNodes);
    this.number = new Int32Array(maxNodes);
  }

  *build(): Generator<void, RoutingGraph, void> {
    this.addSites();
    const nodeCount = yield* this.addWires();
    const kind = this.kind.subarray(0, nodeCount);
    const edges = yield* collectEdges(kind, (edge) => this.listEdges(edge));
    const { island, weight, reach } = this;
    const delay = new Float32Array(nodeCount);
    for (let node = 0; node < nodeCount; node++) {
      if (kind[node] === Node.input) delay[node] = island.input.ns;
      if (isWire(kind[node]))
        delay[node] = wireDelay(island, this.axes[0].tracks[this.number[node]].segment, weight[node]);
    }
    const common = commonSegment(island);
    const span = Math.min(common.length, this.device.width);
    return {
      ...edges,
      channelWidth: this.width,
      nodeCount,
      kind,
      weight,
      delay,
      reach,
      perSite: { weight: 1, delay: wireDelay(island, common, span) / span },
      terminal: (pin) => this.terminal(pin),
      ends: (node) => this.ends(node),
      describe: (node) => this.describe(node),
      find: (description) => this.find(description),
    };
  }

  private addSites(): void {
    const { device, firstOfCell } = this;
    device.typeOfCell.forEach((type, cell) => {
      const [x, y] = pointOf(device, cell);
      for (let node = firstOfCell[cell]; node < firstOfCell[cell + 1]; node++) {
        const { classes, pins, count } = this.slots[type];
        const at = (node - firstOfCell[cell]) % count;
        const drives = (classes[at] ?? pins[at - classes.length]).role === 'output';
        if (at < classes.length) this.kind[node] = drives ? Node.source : Node.sink;
        else this.kind[node] = drives ? Node.output : Node.input;
        this.weight[node] = Number(at >= classes.length);
        this.number[node] = node - firstOfCell[cell];
        const { width, height } = device.siteTypes[type];
        this.setReach(node, x, y, x + width - 1, y + height - 1);
      }
    });
  }

  private setReach(node: number, left: number, bottom: number, right: number, top: number): void {
    this.reach[4 * node] = left;
    this.reach[4 * node + 1] = bottom;
    this.reach[4 * node + 2] = right;
    this.reach[4 * node + 3] = top;
  }

  private *addWires(): Generator<void, number, void> {
    let next = this.firstOfCell[this.device.typeOfCell.length];
    for (const [vertical, axis] of this.axes.entries()) {
      for (let channel = 0; channel < axis.channelCount; channel++) {
        yield;
        for (let position = 1; position <= axis.length; position++) {
          for (let track = 0; track < this.width; track++) {
            const node = axis.stops(channel, position, track, -1) ? next++ : axis.wireAt(channel, position - 1, track);
            axis.wires[axis.index(channel, position, track)] = node;
            const first = position - this.weight[node]++;
            this.kind[node] = Node.horizontal + vertical;
            this.number[node] = track;
            if (vertical) this.setReach(node, channel, first, channel + 1, position);
            else this.setReach(node, first, channel, position, channel + 1);
          }
        }
      }
    }
    return next;
  }

  /** The stretch of channel at a side of a cell, if there is one. */
  private beside(x: number, y: number, side: PinSpot['side']): Stretch | undefined {
    const vertical = side === 'left' || side === 'right';
    const axis = this.axes[Number(vertical)];
    const channel = (vertical ? x : y) - Number(side === 'left' || side === 'bottom');
    const position = vertical ? y : x;
    const exists = channel >= 0 && channel < axis.channelCount && position >= 1 && position <= axis.length;
    return exists ? { side, axis, channel, position } : undefined;
  }

  /** A pin that faces the edge of the device is turned to face a channel. */
  private spotsOf({ spots }: SitePin, x: number, y: number): PinSpot[] {
    const facing = (spot: PinSpot): boolean => this.beside(x + spot.x, y + spot.y, spot.side) !== undefined;
    if (spots.some(facing)) return spots.filter(facing);
    const turned = spots.flatMap((spot) => SIDES.map((side) => ({ ...spot, side })));
    return turned.filter(facing).slice(0, 1);
  }

  private *listEdges(edge: Edge): Generator<void, void, void> {
    const { device, axes } = this;
    for (let y = 0; y < device.height; y++) {
      yield;
      for (let x = 0; x < device.width; x++) {
        if (siteTypeAt(device, x, y) !== NO_SITE) this.joinSite(x, y, edge);
        const sides: BoxSide[] = [
          { side: 'left', axis: axes[0], channel: y, position: x, end: 1 },
          { side: 'right', axis: axes[0], channel: y, position: x + 1, end: -1 },
          { side: 'bottom', axis: axes[1], channel: x, position: y, end: 1 },
          { side: 'top', axis: axes[1], channel: x, position: y + 1, end: -1 },
        ];
        const present = sides.filter(({ axis, position }) => position >= 1 && position <= axis.length);
        if (x < device.width - 1 && y < device.height - 1) joinSwitchBox(this.island, present, edge);
      }
    }
  }

  private joinSite(x: number, y: number, edge: Edge): void {
    const cell = y * this.device.width + x;
    const { classes, pins, count } = this.slots[this.device.typeOfCell[cell]];
    let ordinal = 0;
    for (let first = this.firstOfCell[cell]; first < this.firstOfCell[cell + 1]; first += count) {
      pins.forEach((pin, number) => {
        if (pin.role === 'unrouted') return;
        const node = first + classes.length + number;
        const terminal = first + classes.findIndex((other) => other.class === pin.class);
        const join: Edge = pin.role === 'output' ? edge : (from, to) => edge(to, from);
        join(terminal, node);
        for (const spot of this.spotsOf(pin, x, y)) {
          const stretch = this.beside(x + spot.x, y + spot.y, spot.side);
          if (stretch) for (const wire of this.wiresOfPin(pin, ordinal++, stretch)) join(node, wire);
        }
      });
    }
  }

  /**
   * The wires that a pin connects to. With unidirectional wires it gets equally many of each direction, and an output
   * gets only those that start here.
   */
  private wiresOfPin({ role, flexibility }: SitePin, ordinal: number, { axis, channel, position }: Stretch): number[] {
    const directions = this.island.directional ? [1, -1] : [0];
    const count = (flexibility.absolute ? flexibility.value : flexibility.value * this.width) / directions.length;
    return directions.flatMap((wanted) => {
      const open: number[] = [];
      axis.tracks.forEach(({ direction, segment }, track) => {
        const meets =
          wanted !== 0 && role === 'output'
            ? axis.stops(channel, position, track, -direction)
            : (segment.pinsAt?.[axis.phase(channel, position, track)] ?? true);
        if (direction === wanted && meets) open.push(axis.wireAt(channel, position, track));
      });
      return spreadOver(open, count, ordinal);
    });
  }

  private terminal({ x, y, subblock, pin, drives }: BlockPin): number {
    const type = siteTypeAt(this.device, x, y);
    if (type === NO_SITE || subblock < 0 || subblock >= this.device.siteTypes[type].capacity) return NO_NODE;
    const { classes, pins, count } = this.slots[type];
    const role = drives ? 'output' : 'input';
    const own = pins[pin] ?? pins.find((candidate) => candidate.role === role);
    if (own?.role !== role) return NO_NODE;
    const first = this.firstOfCell[y * this.device.width + x] + subblock * count;
    return first + classes.findIndex((other) => other.class === own.class);
  }

  /** For a node of a site: the subblock that it belongs to, and its index among that subblock's classes or pins. */
  private inSite(node: number): { x: number; y: number; type: number; subblock: number; at: number } {
    const [x, y] = this.reach.subarray(4 * node);
    const type = siteTypeAt(this.device, x, y);
    const { count, classes } = this.slots[type];
    const at = this.number[node] % count;
    const subblock = Math.floor(this.number[node] / count);
    return { x, y, type, subblock, at: at < classes.length ? at : at - classes.length };
  }

  private ends(node: number): number[] {
    if (isWire(this.kind[node])) {
      const [left, bottom, right, top] = this.reach.subarray(4 * node, 4 * node + 4);
      const across = 1 + 1.7 * CHANNEL_HALF * ((this.number[node] + 0.5) / this.width - 0.5);
      return this.kind[node] === Node.horizontal
        ? [left + CHANNEL_HALF, bottom + across, right + 1 - CHANNEL_HALF, bottom + across]
        : [left + across, bottom + CHANNEL_HALF, left + across, top + 1 - CHANNEL_HALF];
    }
    const { x, y, type, subblock, at } = this.inSite(node);
    const { pins } = this.slots[type];
    const [spot] = this.kind[node] >= Node.output ? this.spotsOf(pins[at], x, y) : [];
    if (!spot) return [x + 0.5, y + 0.5, x + 0.5, y + 0.5];
    const share = (subblock + (at + 1) / (pins.length + 1)) / this.device.siteTypes[type].capacity;
    const along = CHANNEL_HALF + share * (1 - 2 * CHANNEL_HALF);
    const edge = spot.side === 'top' || spot.side === 'right' ? 1 - CHANNEL_HALF : CHANNEL_HALF;
    const [dx, dy] = spot.side === 'top' || spot.side === 'bottom' ? [along, edge] : [edge, along];
    return [x + spot.x + dx, y + spot.y + dy, x + spot.x + dx, y + spot.y + dy];
  }

  /** Names a node as VPR 4 does. */
  private describe(node: number): string {
    const kind = this.kind[node];
    const [left, bottom, right, top] = this.reach.subarray(4 * node, 4 * node + 4);
    const head = `${KIND_NAMES[kind]} (${left},${bottom})`;
    if (isWire(kind)) {
      const last = kind === Node.horizontal ? `${right},${bottom}` : `${left},${top}`;
      return `${head}${this.weight[node] > 1 ? ` to (${last})` : ''} Track: ${this.number[node]}`;
    }
    const { type, subblock, at } = this.inSite(node);
    const { classes, pins } = this.slots[type];
    if (this.device.siteTypes[type].use === 'pad' && pins.length === 2) return `${head} Pad: ${subblock}`;
    return kind >= Node.output
      ? `${head} Pin: ${subblock * pins.length + at}`
      : `${head} Class: ${subblock * classes.length + at}`;
  }

  private find(description: string): number {
    const [, name, ...numbers] = /^(\w+) \((\d+),(\d+)\).* (\d+)$/.exec(description.toUpperCase()) ?? [];
    const [x, y, track] = numbers.map(Number);
    const stretch = this.beside(x, y, name === 'CHANX' ? 'top' : 'right');
    const candidates: number[] = [];
    if (name?.startsWith('CHAN')) {
      if (stretch && track < this.width) candidates.push(stretch.axis.wireAt(stretch.channel, stretch.position, track));
    } else if (siteTypeAt(this.device, x, y) !== NO_SITE) {
      const cell = y * this.device.width + x;
      for (let node = this.firstOfCell[cell]; node < this.firstOfCell[cell + 1]; node++)
        if (KIND_NAMES[this.kind[node]] === name) candidates.push(node);
    }
    return candidates.find((node) => this.describe(node).toUpperCase() === description.toUpperCase()) ?? NO_NODE;
  }
}
