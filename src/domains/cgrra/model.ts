import type { Location } from '../../core/errors.ts';
import type { MistakeParts } from '../../core/findings.ts';
import type { Netlist } from '../../core/netlist.ts';
import type { CgrraSettings } from './settings.ts';

export const MAX_OPERATIONS = 50_000;
export const MAX_EDGES = 200_000;
export const MAX_CONTEXTS = 4096;
/** Contexts times PEs. */
export const MAX_SLOTS = 2 ** 20;
/** Delays and stresses that differ by less than this are equal but for rounding. */
export const TOLERANCE_NS = 1e-9;

/** An operation as a file states it. */
export interface Operation {
  readonly name: string;
  /** In lower case; empty if the file names none. */
  readonly opcode: string;
  readonly delayNs?: number;
  readonly context?: number;
  readonly at: Location;
}

export interface Edge {
  readonly from: number;
  readonly to: number;
  /** The value is for a later iteration of the loop, so the edge orders and delays nothing. */
  readonly carried: boolean;
  readonly at: Location;
}

export interface Graph {
  readonly file: string;
  readonly operations: readonly Operation[];
  readonly edges: readonly Edge[];
}

/** The PE of each operation. Its context is the problem's. */
export interface Binding {
  readonly x: Int32Array;
  readonly y: Int32Array;
}

/** A graph that another tool has scheduled and bound. */
export interface Mapping extends Graph {
  readonly binding: Binding;
}

export interface CgrraParts extends MistakeParts {
  readonly graph: Graph;
  readonly mapping: Mapping;
}

/** Edges without a cycle, from both ends. */
export interface Dependences {
  readonly producers: readonly (readonly number[])[];
  readonly consumers: readonly (readonly number[])[];
  /** The operations, each after its producers. */
  readonly order: readonly number[];
}

/** A graph that is divided into contexts, on a fabric. */
export interface Schedule {
  readonly side: number;
  readonly wireDelayNs: number;
  readonly delayNs: Float64Array;
  /** From 0. */
  readonly contextOf: Uint16Array;
  readonly opsOfContext: readonly (readonly number[])[];
  /** All edges but the loop-carried. */
  readonly flow: Dependences;
  /** The edges within a context, which alone are timed. */
  readonly chains: Dependences;
}

export interface CgrraProblem extends Schedule {
  readonly graph: Graph;
  /** A net for each operation that is read. */
  readonly netlist: Netlist;
  readonly settings: CgrraSettings;
  readonly clockNs: number;
  /** The number by which the files know the first context. */
  readonly firstContext: number;
  /** The aging-unaware binding, against which speed and lifetime are measured. */
  readonly baseline: Binding;
  /** Whether a file gave the baseline. */
  readonly imported: boolean;
  readonly unchecked: readonly string[];
}

export function isOnFabric(side: number, x: number, y: number): boolean {
  return x >= 0 && y >= 0 && x < side && y < side;
}

/** PEs are numbered row by row from the bottom. -1 is off the fabric. */
export function peOf(side: number, { x, y }: Binding, op: number): number {
  return isOnFabric(side, x[op], y[op]) ? y[op] * side + x[op] : -1;
}

/** The length of the wire between two operations, in PEs. */
export function hops({ x, y }: Binding, one: number, other: number): number {
  return Math.abs(x[one] - x[other]) + Math.abs(y[one] - y[other]);
}

export function copyOf({ x, y }: Binding): Binding {
  return { x: x.slice(), y: y.slice() };
}

export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let at = 0; at < values.length; at++) if (values[at] > most) most = values[at];
  return most;
}

export function sumOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

export function contextTitle({ firstContext }: CgrraProblem, context: number): string {
  return `Context ${firstContext + context}`;
}
