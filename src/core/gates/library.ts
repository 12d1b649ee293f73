// A cell library as the timer needs it. Times are in ps, capacitances in fF, resistances in kΩ and power in µW.

import type { InputError } from '../errors.ts';
import type { Finding } from '../findings.ts';

export const RISE = 0;
export const FALL = 1;
export const EDGES = [RISE, FALL] as const;

/** Rows are the slew of the signal. Columns are the load or, in a check, the slew of the clock. */
export interface Table {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  /** Row by row. */
  readonly values: readonly number[];
}

export interface ArcModel {
  /** For a check, this table holds the setup time. */
  readonly delay: Table;
  readonly slew: Table;
  /** The condition on the other pins under which this model applies. */
  readonly when?: Logic;
}

/** A timing arc from one edge at a pin to one edge at another. A `launch` or `setup` arc starts at a clock pin. */
export interface CellArc {
  readonly kind: 'logic' | 'launch' | 'setup';
  readonly from: number;
  readonly fromEdge: number;
  readonly to: number;
  readonly toEdge: number;
  /** Set if the arc starts at the enable pin of a three-state output. */
  readonly isEnable: boolean;
  /** Set if the arc checks the release of an asynchronous set or reset. */
  readonly isRecovery: boolean;
  /** There is a model for each `when` condition, and the worst one counts. */
  readonly models: readonly ArcModel[];
}

/** A Boolean function. Bit i of an index into `truth` is the value of `variables[i]`. */
export interface Logic {
  readonly variables: readonly string[];
  readonly truth: Uint8Array;
  /** The function as it is written, in postfix order: names, `0`, `1`, and the operators `!`, `^`, `&` and `|`. */
  readonly steps: readonly string[];
}

export type Direction = 'input' | 'output' | 'inout';

export interface MasterPin {
  readonly name: string;
  readonly direction: Direction;
  readonly isSupply?: boolean;
}

/** What a netlist needs to know of a cell. A Liberty cell and a LEF macro both have this much. */
export interface MasterCell {
  readonly name: string;
  readonly pins: readonly MasterPin[];
  /** The pins behind each name that Verilog may connect: several for a bus, and none for a supply. */
  readonly ports: ReadonlyMap<string, readonly number[]>;
}

export interface CellPin extends MasterPin {
  /** The capacitance for a rising and for a falling edge. */
  readonly capacitance: readonly number[];
  /** For each edge, how far below `capacitance` the library's range goes. */
  readonly capacitanceRange: readonly number[];
  /** Infinite where there is no limit. */
  readonly maxLoad: number;
  readonly maxSlew: number;
  readonly logic?: Logic;
  /** A three-state output has this in place of `logic`. */
  readonly threeState?: { readonly data?: Logic; readonly floats?: Logic };
}

export interface Cell extends MasterCell {
  readonly area: number;
  readonly leakage: number;
  readonly footprint?: string;
  readonly threshold?: string;
  readonly dontUse: boolean;
  readonly dontTouch: boolean;
  readonly isLatch: boolean;
  /** Sorted by name, so that cells of one behaviour number them alike. */
  readonly pins: readonly CellPin[];
  /** The arcs into one edge of one pin are adjacent. */
  readonly arcs: readonly CellArc[];
  /** Equal for cells with the same pins, functions and arcs. Absent if the library does not say what the cell does. */
  readonly behaviour?: string;
  /** A part of the cell's timing that the timer does not follow. */
  readonly caveat?: Finding;
}

/** A wire load model: the capacitance of a net with so many sinks. */
export interface WireLoad {
  (fanout: number): number;
  /** The resistance, in kΩ per fF of wire. */
  readonly resistance?: number;
}

export interface OperatingConditions {
  /** Where a wire load model puts its resistance: `best_case_tree`, `balanced_tree` or `worst_case_tree`. */
  readonly treeType?: string;
  /** Set if the library's scaling factors would change its delays under these conditions. */
  readonly scalesDelays: boolean;
}

/** The size of a file's units, in ps, fF and kΩ. */
export interface Units {
  time: number;
  capacitance: number;
  resistance: number;
}

/** A slew is the time between two shares of the swing, divided by `derating`. */
export interface SlewThresholds {
  readonly low: number;
  readonly high: number;
  readonly derating: number;
}

export interface Library {
  readonly name: string;
  readonly file: string;
  readonly cells: readonly Cell[];
  readonly units: Readonly<Units>;
  readonly slewThresholds: SlewThresholds;
  /** The default wire load model and operating conditions, each followed by all of them by name. */
  readonly wireLoad?: WireLoad;
  readonly wireLoads: ReadonlyMap<string, WireLoad>;
  readonly conditions?: OperatingConditions;
  readonly namedConditions: ReadonlyMap<string, OperatingConditions>;
  /** By name, the cells that could not be read. Only a netlist that uses one is refused. */
  readonly unreadableCells: ReadonlyMap<string, InputError>;
  /** The parts of the library that bear on timing, but could not be used as they were meant. */
  readonly caveats: readonly Finding[];
  /** Set if the unit of capacitance is missing. That matters only if other files give capacitances too. */
  readonly unitCaveat?: Finding;
}

/** The time of the whole swing, in slews. */
export function swingOf({ low, high, derating }: SlewThresholds): number {
  return derating / (high - low);
}

export function constantTable(value: number): Table {
  return { rows: [0], columns: [0], values: [value] };
}

/**
 * Finds the interval of an axis that holds `at`, or the nearest one. Returns its two ends and the fraction along it.
 */
function locate(axis: readonly number[], at: number): [number, number, number] {
  if (axis.length === 1) return [0, 0, 0];
  let low = 0;
  while (low < axis.length - 2 && at >= axis[low + 1]) low++;
  return [low, low + 1, (at - axis[low]) / (axis[low + 1] - axis[low])];
}

/** Interpolates bilinearly, and extrapolates beyond the table. */
export function valueAt({ rows, columns, values }: Table, row: number, column: number): number {
  const [top, bottom, down] = locate(rows, row);
  const [left, right, across] = locate(columns, column);
  const along = (line: number): number =>
    values[line * columns.length + left] * (1 - across) + values[line * columns.length + right] * across;
  return along(top) * (1 - down) + along(bottom) * down;
}

export function pinNamed({ pins }: MasterCell, name: string): number {
  return pins.findIndex((pin) => pin.name === name);
}

export function isRegisterCell({ arcs }: Cell): boolean {
  return arcs.some(({ kind }) => kind === 'launch');
}

/** Whether a launch or a check is timed from this pin. */
export function isClockPin({ arcs }: Cell, pin: number): boolean {
  return arcs.some(({ kind, from }) => kind !== 'logic' && from === pin);
}
