// The setup checks at the endpoints, and the required times that follow from clocks and exceptions.

import type { Clock, ClockEdge, Constraints } from '../../core/gates/constraints.ts';
import { EDGES, RISE } from '../../core/gates/library.ts';
import { entryOf } from '../../core/lists.ts';
import type { ClockArrival, ClockNetwork } from './clock-network.ts';
import { type ClockDelay, SAME_TIME, sharedBranch } from './clock-tree.ts';
import { captureLatency, spreadOf } from './latency.ts';
import type { Launch, Tags } from './tags.ts';

/** One check of an endpoint. A `bare` one has no clock, so that only a maximum delay constrains it. */
export interface Capture {
  readonly kind: 'register' | 'latch' | 'gating' | 'output' | 'bare';
  readonly clock?: Clock;
  readonly edge: number;
  readonly latency: number;
  readonly uncertainty: number;
  readonly common?: Launch['common'];
  /** For each edge of the data, how long before the clock it is required, in addition to the library's setup time. */
  readonly lead: readonly (number | undefined)[];
}

export interface Endpoint {
  readonly pin: number;
  readonly clockSlew: number;
  readonly captures: readonly Capture[];
}

const AT_THE_EDGE = [0, 0];
export const BARE: Capture = { kind: 'bare', edge: RISE, latency: 0, uncertainty: 0, lead: AT_THE_EDGE };
/** Other timers also stop looking for the closest two edges after this many cycles. */
const MAX_CYCLES = 1000;
const NO_DEADLINE = Number.POSITIVE_INFINITY;

/** Makes the check for one edge at a pin that a clock arrives at. */
export function captureBy(
  kind: Capture['kind'],
  arrival: ClockArrival,
  pinEdge: number,
  constraints: Constraints,
  delay?: ClockDelay,
  lead: Capture['lead'] = AT_THE_EDGE,
): Capture {
  const { clock, origin, uncertainty = 0 } = arrival;
  const edge = arrival.edge ^ pinEdge;
  const { source, network } = captureLatency(arrival, edge, constraints);
  const common = { origin, spread: spreadOf(arrival, edge, constraints), branch: delay?.branch };
  const ofTree = constraints.analysis === 'on_chip_variation' ? delay?.early : delay?.late;
  return { kind, clock, edge, latency: source + (ofTree ?? network), uncertainty, common, lead };
}

export function outputCaptures(pin: number, constraints: Constraints, clocks: ClockNetwork): Capture[] {
  const delays = constraints.outputDelays.get(pin) ?? [];
  const captures = delays.map(({ clock, edge, delay, hasSourceLatency, hasNetworkLatency }): Capture => {
    if (!clock) return { ...BARE, lead: delay };
    const { source, network } = captureLatency(clocks.atOrigin(clock), edge, constraints);
    const latency = (hasSourceLatency ? 0 : source) + (hasNetworkLatency ? 0 : network);
    return { kind: 'output', clock, edge, latency, uncertainty: clock.uncertainty ?? 0, lead: delay };
  });
  const lead = EDGES.map((edge) => (delays.some(({ delay }) => delay[edge] !== undefined) ? undefined : 0));
  return [...captures, { ...BARE, lead }];
}

/** The least time from a launching edge to the next capturing one. A path without a clock has until the second cycle's. */
function setupRelation(launch: Launch, capture: ClockEdge): number {
  const { period, edges } = capture.clock;
  if (!launch.clock) return period + edges[capture.edge];
  let least = period;
  for (let cycle = 0; cycle < MAX_CYCLES; cycle++) {
    const apart = edges[capture.edge] - launch.clock.edges[launch.edge] - cycle * launch.clock.period;
    const gap = apart - period * Math.floor(apart / period);
    if (gap > SAME_TIME && gap < least - SAME_TIME) least = gap;
  }
  return least;
}

/** Data is due when a latch opens, in the pulse that is the first to close after the launch. */
function latchRelation(launch: Launch, { clock, edge }: ClockEdge): number {
  const width = clock.edges[1 - edge] - clock.edges[edge];
  return setupRelation(launch, { clock, edge: 1 - edge }) - (width > 0 ? width : width + clock.period);
}

/**
 * Common path pessimism removal. The part of the clock tree that launch and capture share cannot be early and late at
 * once, so the path is credited with the difference.
 */
function creditOf(launch: Launch, capture: Capture): number {
  if (!launch.common || launch.common.origin !== capture.common?.origin) return 0;
  const shared = sharedBranch(launch.common.branch, capture.common.branch)?.spread ?? [0, 0];
  return Math.min(launch.common.spread + shared[launch.edge], capture.common.spread + shared[capture.edge]);
}

interface Pairing {
  readonly isExcluded: boolean;
  readonly relation: number;
  readonly uncertainty?: number;
}

export class Deadlines {
  /** Caches the pairings by capturing clock, and then by tag and kind of edge. */
  private readonly pairings = new Map<Clock, Map<number, Pairing>>();

  constructor(
    private readonly constraints: Constraints,
    private readonly tags: Tags,
  ) {}

  /**
   * The required time of a tag at an endpoint, counted from the launching edge and without setup time. It may be
   * infinite.
   */
  of({ pin, captures }: Endpoint, tag: number, edge: number): number {
    let least = NO_DEADLINE;
    for (const capture of captures) {
      const lead = capture.lead[edge];
      if (lead !== undefined) least = Math.min(least, this.byCapture(capture, tag, pin, edge) - lead);
    }
    return least - this.constraints.margin;
  }

  private byCapture(capture: Capture, tag: number, pin: number, edge: number): number {
    const { kind, clock } = capture;
    const launch = this.tags.launchOf(tag);
    const effect = this.tags.effectAt(tag, pin, edge, clock, capture.edge);
    if (effect?.kind === 'false' || (effect?.kind === 'delay' && kind === 'gating')) return NO_DEADLINE;
    const limit = effect?.kind === 'delay' ? effect : undefined;
    const ignored = limit?.ignoresLatency ? (launch.latency ?? 0) : 0;
    if (limit && (!clock || kind === 'output')) return limit.delay + ignored;
    // As in OpenSTA, a path without a clock is checked at an output, but not at a register.
    if (!clock || !(launch.clock || limit || kind === 'output')) return NO_DEADLINE;
    const { isExcluded, relation, uncertainty = capture.uncertainty } = this.pairing(tag, capture, clock);
    if (isExcluded) return NO_DEADLINE;
    const shift = capture.latency + creditOf(launch, capture) - uncertainty;
    if (limit) return limit.delay + (limit.ignoresLatency ? ignored : shift);
    if (effect?.kind !== 'cycles') return relation + shift;
    return relation + shift + (effect.cycles - 1) * ((effect.ofLaunch && launch.clock) || clock).period;
  }

  private pairing(tag: number, { kind, edge }: Capture, clock: Clock): Pairing {
    const { clockGroups, uncertainties } = this.constraints;
    const known = entryOf(this.pairings, clock, () => new Map<number, Pairing>());
    return entryOf(known, 4 * tag + (kind === 'latch' ? 2 : 0) + edge, () => {
      const launch = this.tags.launchOf(tag);
      const other = launch.clock;
      const parts = (groups: readonly ReadonlySet<Clock>[], one: Clock): boolean =>
        groups.length === 1
          ? groups[0].has(one) !== groups[0].has(clock)
          : groups.some((group) => group.has(one) && groups.some((rest) => rest !== group && rest.has(clock)));
      return {
        isExcluded: other !== undefined && other !== clock && clockGroups.some((groups) => parts(groups, other)),
        relation: (kind === 'latch' ? latchRelation : setupRelation)(launch, { clock, edge }),
        uncertainty: uncertainties.findLast(
          ({ from, to }) => from.clock === other && from.edge === launch.edge && to.clock === clock && to.edge === edge,
        )?.uncertainty,
      };
    });
  }
}
