// A flat netlist of LUTs, flip-flops, pads and hard cells, before it is packed.
import { LIMITS, overLimit } from '../../../formats/limits.ts';
import { Model } from '../architecture/architecture.ts';
import type { PinRole } from '../architecture/device.ts';

export interface CellPin {
  /** The index among all pins of the netlist. */
  readonly id: number;
  readonly cell: number;
  /** Empty for LUTs, flip-flops and pads, whose ports are identified by their role. */
  readonly port: string;
  readonly bit: number;
  readonly role: PinRole;
  readonly net: number;
}

export interface Cell {
  readonly name: string;
  readonly model: string;
  readonly line: number;
  readonly pins: readonly CellPin[];
  /** What BLIF states beside the pins: a LUT's cover, a latch's type and initial value, or a hard cell's parameters. */
  readonly detail: string;
}

interface LogicNet {
  readonly name: string;
  readonly driver: CellPin;
  readonly readers: readonly CellPin[];
}

/** Every net has a driver and a reader. */
export interface Logic {
  readonly file: string;
  readonly cells: readonly Cell[];
  readonly nets: readonly LogicNet[];
  readonly pinCount: number;
}

/** A pin as a file states it, with the name of its net. */
export interface StatedPin extends Pick<CellPin, 'port' | 'bit' | 'role'> {
  readonly net: string;
}

export interface StatedCell extends Omit<Cell, 'pins'> {
  readonly pins: readonly StatedPin[];
}

export function standardPin(role: PinRole, net: string, bit = 0): StatedPin {
  return { port: '', bit, role, net };
}

/** The pins of some cells, in order. The packer asks this so often that `flatMap` would take a tenth of its time. */
export function pinsOfCells(logic: Logic, cells: readonly number[]): CellPin[] {
  const pins: CellPin[] = [];
  for (const cell of cells) for (const pin of logic.cells[cell].pins) pins.push(pin);
  return pins;
}

export function isConstant({ model, pins }: Pick<StatedCell | Cell, 'model' | 'pins'>): boolean {
  return model === Model.lut && pins.every(({ role }) => role === 'output');
}

export function checkLimit(count: number, what: 'blocks' | 'pins', file: string, line?: number): void {
  // This is called for every pin, and a look-up by `what` would be slow.
  if (count >= (what === 'pins' ? LIMITS.pins : LIMITS.blocks))
    throw overLimit('the design', LIMITS[what], what, { file, line });
}
