// The delay lookup: how long a connection between two blocks will take, before it is routed.
//
// As in VPR, it is a table of the fastest route through the empty routing for each offset between the two ends. A delay
// is not in proportion to the distance, since a route takes whole wires and needs another to turn a corner. VPR has one
// table. Here there is one for each combination of sides that the two pins lie on, because a pin reaches only the
// channel beside it.

import { cross } from 'd3-array';
import { bucketsOf } from '../../../core/buckets.ts';
import { entryOf } from '../../../core/lists.ts';
import type { Connectivity } from '../../../core/netlist.ts';
import { type Island, SIDES, type SitePin, type Wiring } from '../architecture/wiring.ts';
import type { TimingGraph } from './graph.ts';
import { REACH, TABLE_SIDE } from './lookup.as.ts';
import { wireDelay } from './wires.ts';

const TABLE_SIZE = TABLE_SIDE * TABLE_SIDE;

/** What the lookup needs to know of a packed design. */
interface Design {
  readonly architecture: { readonly wiring: Wiring };
  readonly circuit: { readonly netlist: Connectivity; readonly pinNumbers?: Int32Array };
  readonly typeOfBlock: Uint8Array;
}

/** The sides of its block that a pin can use, as bits in the order of `SIDES`, and its cell in the block. */
type Access = Readonly<Record<'sides' | 'x' | 'y', number>>;

/** For each side of a cell: whether its channel is vertical, and how far from the cell's centre it runs. */
const CHANNELS = SIDES.map((side) => ({
  isVertical: side === 'left' || side === 'right',
  offset: side === 'top' || side === 'right' ? 0.5 : -0.5,
}));

/** The fastest routes between the channels beside two cells. Any wire may start anywhere, since tracks are staggered. */
class FastestRoutes {
  /** The delay of a straight run along this many tiles. */
  private readonly straight = [0];
  /** The same for two runs that together have this many tiles. */
  private readonly split = [0, 0];
  private readonly tables = new Map<number, Float32Array>();

  constructor(island: Island) {
    const { straight, split } = this;
    const wires = island.segments.map((segment) => {
      const tiles = Math.min(segment.length, TABLE_SIDE);
      return { tiles, delayNs: wireDelay(island, segment, tiles) };
    });
    for (let tiles = 1; tiles <= REACH + 2; tiles++) {
      straight.push(Math.min(...wires.map((wire) => wire.delayNs + straight[Math.max(tiles - wire.tiles, 0)])));
      if (tiles > 1)
        split.push(Math.min(...straight.slice(1, -1).map((first, at) => first + straight[tiles - at - 1])));
    }
  }

  /** The delays of the wires from one side of a cell to one side of each cell around it. */
  between(fromSide: number, toSide: number): Float32Array {
    return entryOf(this.tables, fromSide * SIDES.length + toSide, () => {
      const { straight, split } = this;
      const [from, to] = [CHANNELS[fromSide], CHANNELS[toSide]];
      const table = new Float32Array(TABLE_SIZE);
      for (let entry = 0; entry < TABLE_SIZE; entry++) {
        const dx = (entry % TABLE_SIDE) - REACH;
        const dy = Math.floor(entry / TABLE_SIDE) - REACH;
        const along = from.isVertical ? dy : dx;
        const across = (from.isVertical ? dx : dy) - from.offset;
        const jog = Math.abs(across + to.offset);
        if (from.isVertical !== to.isVertical)
          table[entry] = straight[Math.abs(along + to.offset) + 0.5] + straight[Math.abs(across) + 0.5];
        else if (jog === 0) table[entry] = straight[Math.abs(along) + 1];
        else table[entry] = straight[jog] + split[Math.max(Math.abs(along) + 1, 2)];
      }
      return table;
    });
  }
}

/** A pin whose number is not known may be any that has its role. */
function accessOf(pins: readonly SitePin[], number: number, role: SitePin['role']): Access {
  const known = pins[number]?.role === role ? pins[number] : undefined;
  const spots = pins
    .filter((pin) => pin.role === role && pin.class === (known ?? pin).class)
    .flatMap((pin) => pin.spots);
  const sides = spots.reduce((bits, { side }) => bits | (1 << SIDES.indexOf(side)), 0);
  const { x = 0, y = 0 } = known?.spots[0] ?? {};
  return { sides: sides || 2 ** SIDES.length - 1, x, y };
}

const sidesIn = (bits: number): number[] => [...SIDES.keys()].filter((side) => bits & (1 << side));

export class DelayLookup {
  /** The tables hold by how much a delay exceeds this times the Manhattan distance. Their edges serve for all beyond. */
  readonly perSiteNs: number;
  readonly tables: Float32Array[] = [];
  readonly tableOfLink: Int32Array;
  /** For each link, x and y to add to the offset between its blocks, which gives the offset between its pins. */
  readonly shifts: Int16Array;

  /** A fabric that is not made of channels has one table, with the same excess everywhere. */
  constructor(
    private readonly links: TimingGraph['links'],
    { baseNs, perSiteNs }: TimingGraph['routing'],
    design: Design,
  ) {
    this.perSiteNs = perSiteNs;
    this.tableOfLink = new Int32Array(links.net.length);
    this.shifts = new Int16Array(2 * links.net.length);
    const { wiring } = design.architecture;
    if ('pins' in wiring) this.tabulate(wiring, design);
    else this.tables.push(new Float32Array(TABLE_SIZE).fill(baseNs));
  }

  /** Fills in the delay of each link, for the positions of the blocks. */
  estimate(x: ArrayLike<number>, y: ArrayLike<number>, delays: Float64Array): void {
    const { tables, tableOfLink, shifts, perSiteNs } = this;
    const { from, to } = this.links;
    for (let link = 0; link < delays.length; link++) {
      const dx = x[to[link]] - x[from[link]] + shifts[2 * link];
      const dy = y[to[link]] - y[from[link]] + shifts[2 * link + 1];
      const column = Math.max(-REACH, Math.min(dx, REACH)) + REACH;
      const row = Math.max(-REACH, Math.min(dy, REACH)) + REACH;
      delays[link] = perSiteNs * (Math.abs(dx) + Math.abs(dy)) + tables[tableOfLink[link]][row * TABLE_SIDE + column];
    }
  }

  private tabulate(island: Island, { circuit, typeOfBlock }: Design): void {
    const { netStart, blockOfPin } = circuit.netlist;
    const { net: netOfLink, from, to } = this.links;
    const routes = new FastestRoutes(island);
    const accesses = island.pins.map((): Map<number, Access> => new Map());
    const access = (block: number, pin: number, role: SitePin['role']): Access => {
      const type = typeOfBlock[block];
      const number = circuit.pinNumbers?.[pin] ?? -1;
      return entryOf(accesses[type], 2 * number + Number(role === 'output'), () =>
        accessOf(island.pins[type], number, role),
      );
    };
    const tableBySides = new Map<number, number>();
    const readerOfBlock = new Int32Array(typeOfBlock.length);
    const { start, items } = bucketsOf(netOfLink, circuit.netlist.netCount);
    for (let net = 0; net < circuit.netlist.netCount; net++) {
      for (let pin = netStart[net] + 1; pin < netStart[net + 1]; pin++) readerOfBlock[blockOfPin[pin]] = pin;
      for (let at = start[net]; at < start[net + 1]; at++) {
        const link = items[at];
        const source = access(from[link], netStart[net], 'output');
        const sink = access(to[link], readerOfBlock[to[link]], 'input');
        const add = (): number => this.tables.push(this.tableOf(routes, source, sink, island.input.ns)) - 1;
        this.tableOfLink[link] = entryOf(tableBySides, (source.sides << SIDES.length) + sink.sides, add);
        this.shifts[2 * link] = sink.x - source.x;
        this.shifts[2 * link + 1] = sink.y - source.y;
      }
    }
  }

  private tableOf(routes: FastestRoutes, source: Access, sink: Access, inputNs: number): Float32Array {
    const table = new Float32Array(TABLE_SIZE).fill(Number.POSITIVE_INFINITY);
    for (const [from, to] of cross(sidesIn(source.sides), sidesIn(sink.sides))) {
      const wires = routes.between(from, to);
      for (let entry = 0; entry < TABLE_SIZE; entry++) table[entry] = Math.min(table[entry], wires[entry]);
    }
    for (let entry = 0; entry < TABLE_SIZE; entry++) {
      const distance = Math.abs((entry % TABLE_SIDE) - REACH) + Math.abs(Math.floor(entry / TABLE_SIDE) - REACH);
      table[entry] += inputNs - this.perSiteNs * distance;
    }
    return table;
  }
}

/** The timing graph of a packed design, with the means to time any placement of it. */
export type DesignTiming = TimingGraph & { readonly lookup: DelayLookup };
