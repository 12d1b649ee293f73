// What an SDC file asks of a circuit, in ps and fF. Pairs are by edge.
import type { Location } from '../errors.ts';
import type { ArcModel, OperatingConditions, WireLoad } from './library.ts';

export const MIN = 0;
export const MAX = 1;
export const EARLY = 0;
export const LATE = 1;

/** A figure that may be given apart by edge, for `-min` and `-max`, and for `-early` and `-late`. See `caseOf`. */
export type Figures = (number | undefined)[];

export function caseOf(edge: number, corner = MAX, side = LATE): number {
  return edge + 2 * corner + 4 * side;
}

/** What may be set on a clock, and on a pin for the clocks that pass it. */
export interface ClockTraits {
  readonly sourceLatency: Figures;
  readonly networkLatency: Figures;
  uncertainty?: number;
  /** It has the delays of its tree, in place of a network latency. */
  isPropagated?: boolean;
}

/** How `create_generated_clock` derives a clock. Times are those of a rise, a fall and the next rise. */
export interface Derivation {
  readonly at: Location;
  readonly source?: number;
  readonly master?: Clock;
  times(master: Clock): number[];
}

export interface Clock extends ClockTraits {
  readonly name: string;
  period: number;
  /** When it rises and falls. */
  edges: number[];
  /** None for a virtual clock. */
  pins: number[];
  derivation?: Derivation;
  readonly slew: Figures;
  /** The setup time of the gates that it passes. */
  readonly gatingSetup: Figures;
  /** On the data that it launches. */
  maxSlew?: number;
  maxLoad?: number;
}

export interface ClockEdge {
  readonly clock: Clock;
  readonly edge: number;
}

/** What holds for one clock from a pin on or, without a clock, for all. */
export interface PinClockTraits extends ClockTraits {
  readonly clock?: Clock;
  /** It was set on a hierarchical pin before this one. */
  readonly isInherited: boolean;
  sense?: 'stop' | 'positive' | 'negative';
}

/** When a signal comes to an input, or how long before the clock it is due at an output. */
export interface PortDelay {
  readonly at?: Location;
  readonly clock?: Clock;
  readonly edge: number;
  readonly delay: (number | undefined)[];
  /** The latencies that the delay holds already. */
  hasSourceLatency?: boolean;
  hasNetworkLatency?: boolean;
}

/** What drives one edge of an input. As in OpenSTA, a cell goes before a resistance, and that before a slew. */
export interface Drive {
  /** Each model with the slew that it is given. Its delay is 0 without a load. */
  cell?: readonly { readonly model: ArcModel; readonly slew: number }[];
  resistance?: number;
  slew?: number;
}

/** One `-from`, `-through` or `-to` of an exception. */
export interface PathPoints {
  readonly clocks: ReadonlySet<Clock>;
  readonly pins: ReadonlySet<number>;
  /** The pins at the far end of a net or a hierarchical pin. A path passes this point just before it gets to one. */
  readonly wiresTo: ReadonlySet<number>;
  /** The one that counts, of the clock or at the pin. Both do where it is absent. */
  readonly edge?: number;
  /** The objects as they were named. An exception replaces an earlier one on the same objects. */
  readonly names: ReadonlySet<string>;
}

export type Effect =
  | { readonly kind: 'false' | 'none' }
  | { readonly kind: 'delay'; readonly delay: number; readonly ignoresLatency: boolean }
  | { readonly kind: 'cycles'; readonly cycles: number; readonly ofLaunch: boolean; readonly isForSetup: boolean };

export interface Exception {
  readonly at?: Location;
  readonly from?: PathPoints;
  readonly through: readonly PathPoints[];
  readonly to?: PathPoints;
  /** Of the signal at the end of the path. */
  readonly endEdge?: number;
  readonly effect: Effect;
  /** It removes the earlier exceptions, of any kind, on its points. */
  readonly resets?: boolean;
}

/** The arcs of a gate between two pins; any pin where one is absent. */
export interface DisabledArcs {
  readonly from?: number;
  readonly to?: number;
}

export type DelayKind = 'cell' | 'check' | 'net';
/** Factors on delays, for data and then for clocks. */
export type Derates = Partial<Record<DelayKind, readonly [Figures, Figures]>>;

export class Constraints {
  clocks: Clock[] = [];
  /** No path is timed between the groups of one entry. A single group stands apart from all other clocks. */
  readonly clockGroups: (readonly ReadonlySet<Clock>[])[] = [];
  readonly exceptions: Exception[] = [];
  /** Between two clock edges, in place of the capturing clock's own. */
  readonly uncertainties: { readonly from: ClockEdge; readonly to: ClockEdge; readonly uncertainty: number }[] = [];
  /** In ps, added to every uncertainty. */
  margin = 0;
  /** Under on-chip variation, a path is launched at the `-max` corner and captured at the `-min` one. */
  analysis: 'on_chip_variation' | 'single' | 'bc_wc' = 'on_chip_variation';
  /** Whether the pessimism of a clock path that launch and capture share is removed. */
  creditsCommonPath = true;
  // By pin.
  readonly clockTraits = new Map<number, PinClockTraits[]>();
  readonly inputDelays = new Map<number, PortDelay[]>();
  readonly outputDelays = new Map<number, PortDelay[]>();
  readonly drives = new Map<number, Drive[]>();
  readonly portPinLoads = new Map<number, number[]>();
  readonly portWireLoads = new Map<number, number[]>();
  readonly maxSlewOfPin = new Map<number, number>();
  readonly maxLoadOfPin = new Map<number, number>();
  readonly maxFanoutOfPin = new Map<number, number>();
  readonly caseValues = new Map<number, number>();
  readonly gatingSetupOfPin = new Map<number, Figures>();
  readonly disabledPins = new Set<number>();
  /** The pins behind a disabled hierarchical pin. */
  readonly disabledWiresTo = new Set<number>();
  /** A slew gets past a disabled output or wire, and through a register without a clock, unless that would make a loop. */
  keepsIdleSlews = true;
  readonly noGatingChecks = new Set<number>();
  /** The pins inside logic at which `set_max_delay` starts paths, and those at which it ends them. */
  readonly delayStarts = new Set<number>();
  readonly delayEnds = new Set<number>();
  /** The inputs whose drive is given apart for `-min` and `-max`. Only the second is kept. */
  readonly drivesByCorner = new Set<number>();
  readonly idealPins = new Map<number, Location>();
  readonly gatingSetup: Figures = [];
  maxSlew = Number.POSITIVE_INFINITY;
  maxLoad = Number.POSITIVE_INFINITY;
  maxFanout = Number.POSITIVE_INFINITY;
  readonly minPulseWidths: { readonly width: number; readonly at: Location }[] = [];
  maxArea = Number.POSITIVE_INFINITY;
  wireLoad?: WireLoad;
  conditions?: OperatingConditions;
  readonly derates: Derates = {};
  // By net.
  /** In place of its parasitics. */
  readonly netLoads = new Map<number, number>();
  readonly deratesOfNet = new Map<number, Derates>();
  // By gate.
  readonly disabled = new Map<number, DisabledArcs[]>();
  readonly deratesOfGate = new Map<number, Derates>();
  readonly dontTouch = new Set<number>();
  // By the library's cell.
  readonly deratesOfCell = new Map<number, Derates>();
  readonly dontUse = new Set<number>();
}

export function newClock(name: string, period: number, pins: number[], edges = [0, period / 2]): Clock {
  return { name, period, edges, pins, sourceLatency: [], networkLatency: [], slew: [], gatingSetup: [] };
}

export function hasPropagatedClock({ clocks, clockTraits }: Constraints): boolean {
  return [...clocks, ...[...clockTraits.values()].flat()].some(({ isPropagated }) => isPropagated);
}

/** The factor of the first of these that has one. */
export function derateOf(
  sets: readonly (Derates | undefined)[],
  kind: DelayKind,
  isClock: boolean,
  edge: number,
  side = LATE,
): number {
  for (const derates of sets) {
    const factor = derates?.[kind]?.[Number(isClock)][caseOf(edge, MAX, side)];
    if (factor !== undefined) return factor;
  }
  return 1;
}
