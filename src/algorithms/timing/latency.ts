// A path is launched by the latest that its clock may be, and captured by the earliest.

import {
  type Clock,
  type ClockTraits,
  type Constraints,
  caseOf,
  EARLY,
  MAX,
  MIN,
} from '../../core/gates/constraints.ts';
import type { Launch } from './lanes.ts';

export interface Latency {
  readonly source: number;
  readonly network: number;
}

export function launchLatency({ sourceLatency, networkLatency }: ClockTraits, edge: number): Latency {
  return { source: sourceLatency[caseOf(edge)] ?? 0, network: networkLatency[caseOf(edge)] ?? 0 };
}

export function captureLatency(traits: ClockTraits, edge: number, { analysis }: Constraints): Latency {
  const early = caseOf(edge, analysis === 'on_chip_variation' ? MIN : MAX, EARLY);
  return { source: traits.sourceLatency[early] ?? 0, network: traits.networkLatency[early] ?? 0 };
}

/** By how much a source latency is later for a launch than for a capture, where a path may be credited with that. */
export function spreadOf(traits: ClockTraits, edge: number, constraints: Constraints): number {
  if (constraints.analysis !== 'on_chip_variation' || !constraints.creditsCommonPath) return 0;
  return Math.max(launchLatency(traits, edge).source - captureLatency(traits, edge, constraints).source, 0);
}

/** A generated clock starts inside the design, so what it times outside shares its source too. */
export function commonOutside(clock: Clock, edge: number, constraints: Constraints): Launch['common'] {
  const spread = clock.derivation ? spreadOf(clock, edge, constraints) : 0;
  return spread > 0 ? { origin: clock.pins[0], spread } : undefined;
}
