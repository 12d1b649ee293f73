import type { Location } from '../../core/errors.ts';
import type { MistakeParts } from '../../core/findings.ts';
import type { Point } from '../../core/geometry.ts';
import type { Netlist } from '../../core/netlist.ts';
import type { CgrraSettings } from './settings.ts';

export const MAX_OPERATIONS = 50_000;
export const MAX_EDGES = 200_000;
export const MAX_CONTEXTS = 4096;
/** The limit on the number of contexts times the number of PEs. */
export const MAX_SLOTS = 2 ** 20;
/** Delays and stresses that differ by less than this are equal but for rounding. */
export const TOLERANCE_NS = 1e-9;

/** An operation as a file states it. */
export interface Operation {
  readonly name: string;
  /** The opcode is in lower case. It is empty if the file names none. */
  readonly opcode: string;
  readonly delayNs?: number;
  readonly context?: number;
  readonly at: Location;
}

export interface Edge {
  readonly from: number;
  readonly to: number;
  /** A loop-carried value is read in a later iteration, so the edge neither orders nor delays anything. */
  readonly carried: boolean;
  readonly at: Location;
}

export interface Graph {
  readonly file: string;
  readonly operations: readonly Operation[];
  readonly edges: readonly Edge[];
}

/** The PE of each operation. The context of an operation belongs to the problem, and never changes. */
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

/** An acyclic set of edges, listed at both ends. */
export interface Dependences {
  readonly producers: readonly (readonly number[])[];
  readonly consumers: readonly (readonly number[])[];
  /** The operations in topological order. */
  readonly order: readonly number[];
}

/** A graph that is divided into contexts, on a fabric. */
export interface Schedule {
  readonly side: number;
  readonly wireDelayNs: number;
  readonly delayNs: Float64Array;
  /** Contexts are counted from 0 here, whatever `firstContext` is. */
  readonly contextOf: Uint16Array;
  readonly opsOfContext: readonly (readonly number[])[];
  /** All edges that are not loop-carried. */
  readonly flow: Dependences;
  /** The edges within one context. Only these are timed. */
  readonly chains: Dependences;
}

export interface CgrraProblem extends Schedule {
  readonly graph: Graph;
  /** It has one net for each operation whose value is read. */
  readonly netlist: Netlist;
  readonly settings: CgrraSettings;
  readonly clockNs: number;
  /** The number that the files give to the first context. */
  readonly firstContext: number;
  /** The aging-unaware binding, against which speed and lifetime are measured. */
  readonly baseline: Binding;
  /** Whether a file gave the baseline. */
  readonly imported: boolean;
  readonly unchecked: readonly string[];
}

/** The number of the PE at a place, counted row by row from the bottom. It is -1 for a place off the fabric. */
export function peAt(side: number, x: number, y: number): number {
  return x >= 0 && y >= 0 && x < side && y < side ? y * side + x : -1;
}

export function peOf(side: number, { x, y }: Binding, op: number): number {
  return peAt(side, x[op], y[op]);
}

export function bindTo({ x, y }: Binding, op: number, side: number, pe: number): void {
  x[op] = pe % side;
  y[op] = Math.floor(pe / side);
}

export function placeOf(side: number, pe: number): Point {
  return { x: pe % side, y: Math.floor(pe / side) };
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

export function contextTitle({ firstContext }: CgrraProblem, context: number): string {
  return `Context ${firstContext + context}`;
}
