// Setup analysis launches a path with the latest clock latency, and captures it with the earliest.

import {
  type Clock,
  type ClockTraits,
  type Constraints,
  caseOf,
  EARLY,
  MAX,
  MIN,
} from '../../core/gates/constraints.ts';
import type { Launch } from './tags.ts';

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

/** The excess of the launch's source latency over the capture's, or 0 if common path pessimism is not removed. */
export function spreadOf(traits: ClockTraits, edge: number, constraints: Constraints): number {
  if (constraints.analysis !== 'on_chip_variation' || !constraints.creditsCommonPath) return 0;
  return Math.max(launchLatency(traits, edge).source - captureLatency(traits, edge, constraints).source, 0);
}

/** A generated clock starts inside the design, so the external paths that it launches share its source latency too. */
export function commonOutside(clock: Clock, edge: number, constraints: Constraints): Launch['common'] {
  const spread = clock.derivation ? spreadOf(clock, edge, constraints) : 0;
  return spread > 0 ? { origin: clock.pins[0], spread } : undefined;
}
