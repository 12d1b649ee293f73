// The timing constraints of a circuit, in ps and fF. A pair of numbers is for the rising and the falling edge.
import type { Location } from '../errors.ts';
import type { ArcModel, OperatingConditions, WireLoad } from './library.ts';

export const MIN = 0;
export const MAX = 1;
export const EARLY = 0;
export const LATE = 1;

/** A value that may differ by edge, by `-min` and `-max`, and by `-early` and `-late`. `caseOf` gives the index. */
export type Figures = (number | undefined)[];

export function caseOf(edge: number, corner = MAX, side = LATE): number {
  return edge + 2 * corner + 4 * side;
}

/** The properties that can be set on a clock, or on a pin for the clocks that pass through it. */
export interface ClockTraits {
  readonly sourceLatency: Figures;
  readonly networkLatency: Figures;
  uncertainty?: number;
  /** A propagated clock has the delays of its tree in place of a network latency. */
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
  /** The times at which it rises and falls. */
  edges: number[];
  /** A virtual clock has no pins. */
  pins: number[];
  derivation?: Derivation;
  readonly slew: Figures;
  /** The setup time of the clock-gating checks on this clock. */
  readonly gatingSetup: Figures;
  /** These limits apply to the data that the clock launches. */
  maxSlew?: number;
  maxLoad?: number;
}

export interface ClockEdge {
  readonly clock: Clock;
  readonly edge: number;
}

/** The properties that one clock has from a pin onward. Without `clock`, they apply to all clocks. */
export interface PinClockTraits extends ClockTraits {
  readonly clock?: Clock;
  /** Set if the properties were given on a hierarchical pin that leads to this pin. */
  readonly isInherited: boolean;
  sense?: 'stop' | 'positive' | 'negative';
}

/** When a signal comes to an input, or how long before the clock it is due at an output. */
export interface PortDelay {
  readonly at?: Location;
  readonly clock?: Clock;
  readonly edge: number;
  readonly delay: (number | undefined)[];
  /** These say which clock latencies the delay already includes. */
  hasSourceLatency?: boolean;
  hasNetworkLatency?: boolean;
}

/**
 * The driver of one edge of an input. As in OpenSTA, a cell overrides a resistance, and a resistance overrides a slew.
 */
export interface Drive {
  /** Each model comes with its input slew, and has no delay at zero load. */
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
  /** The edge of the clock or at the pin. If it is absent, both edges match. */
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
  /** The edge of the data at the end of the path. */
  readonly endEdge?: number;
  readonly effect: Effect;
  /** Set if it removes all earlier exceptions on its points, of any kind. */
  readonly resets?: boolean;
}

/** The arcs of a gate between two pins; any pin where one is absent. */
export interface DisabledArcs {
  readonly from?: number;
  readonly to?: number;
}

export type DelayKind = 'cell' | 'check' | 'net';
/** Derating factors for data paths and for clock paths. */
export type Derates = Partial<Record<DelayKind, readonly [Figures, Figures]>>;

export class Constraints {
  clocks: Clock[] = [];
  /** No path is timed between the groups of one entry. An entry with one group separates it from all other clocks. */
  readonly clockGroups: (readonly ReadonlySet<Clock>[])[] = [];
  readonly exceptions: Exception[] = [];
  /** Uncertainties between two clock edges, which replace the capturing clock's own. */
  readonly uncertainties: { readonly from: ClockEdge; readonly to: ClockEdge; readonly uncertainty: number }[] = [];
  /** In ps, added to every uncertainty. */
  margin = 0;
  /** Under on-chip variation, a path is launched at the `-max` corner and captured at the `-min` one. */
  analysis: 'on_chip_variation' | 'single' | 'bc_wc' = 'on_chip_variation';
  /** Whether the pessimism of a clock path that launch and capture share is removed. */
  creditsCommonPath = true;
  // The following maps and sets are keyed by pin.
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
  /**
   * Whether slews propagate through disabled outputs and wires, and through registers without a clock. It is turned off
   * if that makes a loop.
   */
  keepsIdleSlews = true;
  readonly noGatingChecks = new Set<number>();
  /** The pins inside logic at which `set_max_delay` starts paths, and those at which it ends them. */
  readonly delayStarts = new Set<number>();
  readonly delayEnds = new Set<number>();
  /** The inputs whose drive differs for `-min` and `-max`. Only the `-max` drive is kept. */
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
  // These are keyed by net.
  /** A load that is set on a net replaces its parasitics. */
  readonly netLoads = new Map<number, number>();
  readonly deratesOfNet = new Map<number, Derates>();
  // These are keyed by gate.
  readonly disabled = new Map<number, DisabledArcs[]>();
  readonly deratesOfGate = new Map<number, Derates>();
  readonly dontTouch = new Set<number>();
  // These are keyed by the library's cell.
  readonly deratesOfCell = new Map<number, Derates>();
  readonly dontUse = new Set<number>();
}

export function newClock(name: string, period: number, pins: number[], edges = [0, period / 2]): Clock {
  return { name, period, edges, pins, sourceLatency: [], networkLatency: [], slew: [], gatingSetup: [] };
}

export function hasPropagatedClock({ clocks, clockTraits }: Constraints): boolean {
  return [...clocks, ...[...clockTraits.values()].flat()].some(({ isPropagated }) => isPropagated);
}

/** Returns the factor from the first of the sets that has one. */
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
