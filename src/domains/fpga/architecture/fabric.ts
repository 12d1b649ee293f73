// A heterogeneous architecture, whichever file it came from. Delays are in nanoseconds.
import type { Location } from '../../../core/errors.ts';
import type { Wiring } from '../route/routing.ts';
import type { Device, PinRole, RoutingDelays } from './device.ts';

/** The models of the cells that every netlist has. Any other model is a hard block's. */
export const Model = { input: '.input', output: '.output', lut: '.names', latch: '.latch' } as const;

export interface Port {
  readonly name: string;
  readonly role: PinRole;
  readonly width: number;
  /** Set where cells share the pin, so that one that leaves it open cannot sit with one that uses it. */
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
  /** Whether the cells at its two ends should be packed together. */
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

/** VTR's `pb_type`: a place for one cell of `model`, or else a container that is in one of its `modes`. */
export interface BlockType {
  readonly name: string;
  /** How many of it its parent has. */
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

export interface Tile {
  readonly block: BlockType;
  readonly use: 'logic' | 'pad' | 'hard';
  readonly width: number;
  readonly height: number;
  readonly capacity: number;
  /** For each pin of the block, its column and row in the tile. Absent for a tile of one cell. */
  readonly pinPlaces?: readonly (readonly [number, number])[];
  readonly direct?: Direct;
  /** For a design that uses the tile. See `Evaluation.unchecked`. */
  readonly unchecked?: readonly string[];
}

/** The tiles' places on a device of some size. A tile's number is its site type. */
export interface Layout {
  readonly name: string;
  /** With the pad ring. Absent where the device grows to fit the design. */
  readonly size?: readonly [number, number];
  /** Width over height of a device that grows. */
  readonly aspect: number;
  grid(width: number, height: number): Device['typeOfCell'];
}

export interface Fabric {
  readonly file: string;
  /** `vtr8` stands for every later version too. */
  readonly dialect: 'vtr7' | 'vtr8' | 'ispd';
  readonly tiles: readonly Tile[];
  readonly layouts: readonly Layout[];
  readonly routing?: RoutingDelays;
  /** Absent if the format does not describe it. */
  readonly wiring?: Wiring;
  /** Set if there is no file of it that another tool could be given. */
  readonly builtIn?: boolean;
  /** See `Evaluation.unchecked`. */
  readonly unchecked?: readonly string[];
}

/** The places for cells in a block type, each kind once. */
function primitivesOf(type: BlockType): BlockType[] {
  if (type.model) return [type];
  return type.modes.flatMap(({ children, unpackable }) => (unpackable ? [] : children.flatMap(primitivesOf)));
}

export function useOf(block: BlockType): Tile['use'] {
  const models = primitivesOf(block).map(({ model }) => model);
  if (models.includes(Model.input) || models.includes(Model.output)) return 'pad';
  return models.includes(Model.lut) ? 'logic' : 'hard';
}

/** For each model, its ports at the greatest width that any tile offers. */
export function modelPorts({ tiles }: Fabric): Map<string, Map<string, Port>> {
  const models = new Map<string, Map<string, Port>>();
  for (const { model = '', ports } of tiles.flatMap(({ block }) => primitivesOf(block))) {
    const known = models.get(model) ?? new Map<string, Port>();
    for (const port of ports) if (port.width > (known.get(port.name)?.width ?? 0)) known.set(port.name, port);
    models.set(model, known);
  }
  return models;
}

export function widestLut(fabric: Fabric): number {
  const ports = [...(modelPorts(fabric).get(Model.lut)?.values() ?? [])];
  return Math.max(0, ...ports.map(({ role, width }) => (role === 'input' ? width : 0)));
}
