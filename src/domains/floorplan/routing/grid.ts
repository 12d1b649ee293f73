import { clamp } from '../../../core/geometry.ts';
import { blocksOn, type Connectivity } from '../../../core/netlist.ts';
import type { FloorplanProblem } from '../model.ts';

/**
 * The expected length of a connection: between two modules in sides of a mean module, and to a pad in sides of the die.
 */
const MODULE_REACH = 0.9;
const PAD_REACH = 0.3;
/**
 * Wires crowd in the middle of the die. With this much capacity for each expected wire, a design is hard but routable.
 */
const HEADROOM = 3;

/** A pitch at which the expected wire fills a third of the tracks of both layers. */
export function defaultPitch(netlist: Connectivity, moduleCount: number, area: number): number {
  let wire = 0;
  for (let net = 0; net < netlist.netCount; net++) {
    const blocks = [...new Set(blocksOn(netlist, net))];
    const pads = Math.min(blocks.filter((block) => block >= moduleCount).length, blocks.length - 1);
    wire +=
      pads * PAD_REACH * Math.sqrt(area) + (blocks.length - 1 - pads) * MODULE_REACH * Math.sqrt(area / moduleCount);
  }
  return Number(((2 * area) / (HEADROOM * wire || 1)).toPrecision(2));
}

/**
 * A grid of bins over the outline, and the wires that cross their boundaries. Boundary `y * bins + x` is the right side
 * of bin (x, y), and `(bins + x) * bins + y` is its top. A straight wire therefore crosses consecutive boundaries.
 */
export class RoutingGrid {
  readonly bins: number;
  readonly binWidth: number;
  readonly binHeight: number;
  /** For each boundary, its capacity less the wires that cross it. */
  readonly room: Float64Array;
  /** The capacity of a bin's right side, which horizontal wires cross, and that of its top. */
  readonly capacities: readonly [number, number];

  constructor({ width, height, tracks }: FloorplanProblem) {
    this.bins = tracks.bins;
    this.binWidth = width / tracks.bins;
    this.binHeight = height / tracks.bins;
    this.room = new Float64Array(2 * tracks.bins * tracks.bins);
    const capacity = (length: number): number => Math.max(Math.floor(length / tracks.pitch), 1);
    this.capacities = [capacity(this.binHeight), capacity(this.binWidth)];
  }

  /** What lies outside the outline counts in the nearest bin. */
  columnOf(x: number): number {
    return clamp(Math.floor(x / this.binWidth), 0, this.bins - 1);
  }

  rowOf(y: number): number {
    return clamp(Math.floor(y / this.binHeight), 0, this.bins - 1);
  }

  capacityOf(boundary: number): number {
    return this.capacities[boundary < this.bins * this.bins ? 0 : 1];
  }

  clear(): void {
    this.room.fill(this.capacities[0]).fill(this.capacities[1], this.bins * this.bins);
  }

  overflowOf(boundary: number): number {
    return Math.max(-this.room[boundary], 0);
  }

  totalOverflow(): number {
    return this.room.reduce((sum, room) => (room < 0 ? sum - room : sum), 0);
  }

  squaredOverflow(): number {
    return this.room.reduce((sum, room) => (room < 0 ? sum + room * room : sum), 0);
  }
}
