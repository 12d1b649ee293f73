// The one model of an FPGA architecture, whichever kind of file it came from. Delays are in nanoseconds.

import type { Location } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import type { Device, PinRole, RoutingDelays, SiteType } from './device.ts';
import type { Wiring } from './wiring.ts';

/** The models of the cells that every netlist has. Any other model is a hard block's. */
export const Model = { input: '.input', output: '.output', lut: '.names', latch: '.latch' } as const;

export const isPadModel = (model?: string): boolean => model === Model.input || model === Model.output;

export interface Port {
  readonly name: string;
  readonly role: PinRole;
  readonly width: number;
  /** Set if several cells share the pin. A cell that leaves it open then cannot be packed with one that uses it. */
  readonly shared?: boolean;
}

/** Some pins of a block or of its children, as in `fle[9:0].out[1]`. Ranges are inclusive and ascending. */
export interface PinRange {
  readonly block: string;
  readonly instances?: readonly [number, number];
  readonly port: string;
  readonly bits?: readonly [number, number];
}

export interface WireDelay {
  readonly from: readonly PinRange[];
  readonly to: readonly PinRange[];
  readonly delay: number;
}

export interface Interconnect extends Location {
  /** `direct` joins the pins in order, `mux` does so for each of `from`, and `complete` joins all to all. */
  readonly kind: 'direct' | 'mux' | 'complete';
  readonly name: string;
  readonly from: readonly PinRange[];
  readonly to: readonly PinRange[];
  readonly delays: readonly WireDelay[];
  /** Whether the cells at the two ends should be packed together (VTR's `pack_pattern`). */
  readonly pairs?: boolean;
}

export interface Mode {
  readonly name: string;
  readonly children: readonly BlockType[];
  readonly interconnects: readonly Interconnect[];
  readonly unpackable?: boolean;
}

export interface CellTiming {
  /** By input port, then by output port. */
  readonly through: ReadonlyMap<string, ReadonlyMap<string, number>>;
  readonly setup: ReadonlyMap<string, number>;
  readonly clockToOutput: ReadonlyMap<string, number>;
}

/** VTR's `pb_type`. It is either a primitive, which holds one cell of `model`, or a container with `modes`. */
export interface BlockType {
  readonly name: string;
  /** The number of instances in the parent (`num_pb`). */
  readonly count: number;
  /** Inputs, then outputs, then clocks. */
  readonly ports: readonly Port[];
  readonly modes: readonly Mode[];
  readonly model?: string;
  readonly timing?: CellTiming;
}

/** A wire from one tile to the next that bypasses the routing, as a carry does. */
export interface Direct {
  readonly fromPort: string;
  readonly toPort: string;
  readonly dx: number;
  readonly dy: number;
}

export interface Tile extends Pick<SiteType, 'use' | 'width' | 'height' | 'capacity'> {
  readonly block: BlockType;
  /** For each pin of the block, its column and row in the tile. Absent for a tile of one cell. */
  readonly pinPlaces?: readonly (readonly [number, number])[];
  readonly direct?: Direct;
  /** What is not modelled of this tile. It counts only for a design that uses the tile. */
  readonly unchecked?: readonly string[];
}

/** Says where the tiles lie on a device of a given size. The index of a tile is its site type. */
export interface Layout {
  readonly name: string;
  /** Width and height, including the pad ring. Absent if the device grows to fit the design. */
  readonly size?: readonly [number, number];
  /** The ratio of width to height of a device that grows. */
  readonly aspect: number;
  grid(width: number, height: number): Device['typeOfCell'];
}

/** `setup` includes the LUT in front of the flip-flop. */
type SubblockDelays = Readonly<Record<'lut' | 'setup' | 'clockToOutput', number>>;

interface LutBlockDelays {
  readonly inputPad: number;
  readonly outputPad: number;
  readonly intoBlock: number;
  readonly withinBlock: number;
  readonly outOfBlock: number;
  /** By the number of a subblock in its block. The first entry stands in for any that is missing. */
  readonly subblocks: readonly SubblockDelays[];
}

/** All delays that the file of a LUT array gives. */
export type ArrayDelays = LutBlockDelays & { readonly routing: RoutingDelays };

/** The logic block of a LUT array. VPR 4 describes it by counts and lumped delays, and not by its wires. */
export interface LutBlock {
  readonly lutSize: number;
  readonly lutCount: number;
  readonly pins: readonly PinRole[];
  readonly delays?: LutBlockDelays;
}

/** The kind of file, which decides whose conventions apply. `vtr8` stands for every later version too. */
export type Dialect = 'vpr4' | 'wires' | 'vtr7' | 'vtr8' | 'ispd';

export interface Architecture {
  /** Empty for the default array of a design that comes without an architecture. */
  readonly file: string;
  readonly dialect: Dialect;
  readonly tiles: readonly Tile[];
  readonly layouts: readonly Layout[];
  readonly wiring: Wiring;
  /** Absent if the architecture has no delays. */
  readonly routing?: RoutingDelays;
  /** Set for a LUT array: one kind of logic block inside a ring of pads. */
  readonly lutBlock?: LutBlock;
  /** Set if there is no architecture file that another tool could be given. */
  readonly builtIn?: boolean;
  /** See `Evaluation.unchecked`. */
  readonly unchecked?: readonly string[];
}

/** The primitives inside a block type, each kind once. */
function primitivesOf(type: BlockType): BlockType[] {
  if (type.model) return [type];
  return type.modes.flatMap(({ children, unpackable }) => (unpackable ? [] : children.flatMap(primitivesOf)));
}

export function useOf(block: BlockType): Tile['use'] {
  const models = primitivesOf(block).map(({ model }) => model);
  if (models.some(isPadModel)) return 'pad';
  return models.includes(Model.lut) ? 'logic' : 'hard';
}

/** For each model, its ports at the greatest width that any tile offers. */
export function modelPorts({ tiles }: Architecture): Map<string, Map<string, Port>> {
  const models = new Map<string, Map<string, Port>>();
  for (const { model = '', ports } of tiles.flatMap(({ block }) => primitivesOf(block))) {
    const known = entryOf(models, model, () => new Map());
    for (const port of ports) if (port.width > (known.get(port.name)?.width ?? 0)) known.set(port.name, port);
  }
  return models;
}

export function widestLut(architecture: Architecture): number {
  const ports = [...(modelPorts(architecture).get(Model.lut)?.values() ?? [])];
  return Math.max(0, ...ports.map(({ role, width }) => (role === 'input' ? width : 0)));
}
