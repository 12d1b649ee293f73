// Reports what the constraints, the parasitics and the libraries leave untimed or uncertain in a design.

import { type Buckets, bucket } from '../../core/buckets.ts';
import { quoteSome } from '../../core/errors.ts';
import { type Findings, Tally } from '../../core/findings.ts';
import { drives, isPortPin, pinName } from '../../core/gates/netlist.ts';
import { countOf } from '../../core/text.ts';
import type { ArcBuilder } from './arc-builder.ts';
import type { TimingGraph } from './graph.ts';
import type { Gap } from './wires.ts';

function reportUnconstrainedPorts({ circuit, constraints, clocks, live, tags }: ArcBuilder, findings: Findings): void {
  const { ports, firstPin, gateCount, blockNames } = circuit;
  const named = new Set(tags.exceptions.flatMap(({ from, to }) => [...(from?.pins ?? []), ...(to?.pins ?? [])]));
  for (const direction of ['input', 'output'] as const) {
    const names = blockNames.slice(gateCount).filter((_, port) => {
      const pin = firstPin[gateCount + port];
      const isCovered = constraints[`${direction}Delays`].has(pin) || clocks.sources.has(pin) || named.has(pin);
      return ports[port].direction === direction && live.passes(pin) && !isCovered;
    });
    if (names.length > 0)
      findings.warn(`no set_${direction}_delay constrains ${countOf(names.length, direction)}: ${quoteSome(names)}`);
  }
}

function reportIneffectiveConstraints({ circuit, constraints, clocks, tags }: ArcBuilder, findings: Findings): void {
  const [warnings, unchecked] = [new Tally(), new Tally()];
  for (const { from, to, at } of tags.exceptions) {
    if (at && ![from, to].every((points) => tags.met.has(points) || points?.clocks.size))
      warnings.add('no path starts or ends where this exception says, so it has no effect, as in other timers', at);
  }
  const hasDelays = tags.exceptions.some(({ effect }) => effect.kind === 'delay');
  for (const [pin, delays] of hasDelays ? [] : [...constraints.inputDelays, ...constraints.outputDelays])
    for (const { clock, at, delay } of delays)
      if (!clock && delay.length > 0)
        unchecked.add('a delay without -clock needs a set_max_delay to be checked', at, pinName(circuit, pin));
  for (const [pin, at] of constraints.idealPins)
    if (clocks.at(pin).length === 0)
      unchecked.add('only clocks are ideal here, and no other network', at, pinName(circuit, pin));
  warnings.report(findings.warn);
  unchecked.report(findings.leaveUnchecked);
}

/** The delay of a propagated clock is exact only for a plain tree that starts at an input. */
function reportInexactClocks({ circuit, constraints, clocks, tree }: ArcBuilder, findings: Findings): void {
  const at = { file: circuit.file };
  const unchecked = new Tally();
  const note = (what: string, name: string): void =>
    unchecked.add(`the delay of a propagated clock is not exact ${what}`, at, name);
  for (const net of tree?.inexactNets ?? []) note('after logic that other signals move too', circuit.netNames[net]);
  for (const { clock, origin, isPropagated, sourceLatency } of tree ? clocks.arrivals : []) {
    const startsAtPort = drives(circuit, origin) && isPortPin(circuit, origin) && tree?.has(circuit.netOfPin[origin]);
    const inherits =
      clock.derivation && sourceLatency.length === 0 && tree?.has(circuit.netOfPin[clock.derivation.source ?? origin]);
    if (inherits || (isPropagated && !startsAtPort)) note('where it starts inside the design', clock.name);
    if (clock.isPropagated && !isPropagated) note('after a pin that has a latency', clock.name);
    if (isPropagated && constraints.drivesByCorner.has(origin)) note('where its drive has -min or -max', clock.name);
  }
  unchecked.report(findings.leaveUnchecked);
}

export function reportUntimed(builder: ArcBuilder, isAnyTimed: boolean, findings: Findings): void {
  const { circuit, constraints, unclockedGates } = builder;
  const at = { file: circuit.file };
  reportIneffectiveConstraints(builder, findings);
  reportInexactClocks(builder, findings);
  if (constraints.clocks.length === 0 && !isAnyTimed) {
    const advice = 'open one, or give the setting "period"';
    findings.leaveUnchecked(`no path is timed, since no SDC file creates a clock; ${advice}`, at);
    return;
  }
  const names = Array.from(unclockedGates, (gate) => circuit.blockNames[gate]);
  const message = `no clock reaches ${countOf(names.length, 'register')}, so no setup is checked at ${quoteSome(names)}`;
  if (names.length > 0) findings.leaveUnchecked(message, at);
  reportUnconstrainedPorts(builder, findings);
}

const GAPS: Record<Gap['kind'], (count: string) => string> = {
  missing: (count) => `the parasitics lack ${count} of the netlist`,
  unmatched: (count) => `the parasitics lack pins of ${count}, which are timed at the wire's far end`,
  undriven: (count) => `the parasitics lack the driver, so that there is no wire delay, of ${count}`,
  reduced: (count) => `only the total capacitance is used of ${count} in reduced form (*R_NET)`,
};

/** A gap in the parasitics matters only on a net that is driven and whose signal goes on through some arc. */
export function reportGaps(graph: TimingGraph, findings: Findings): void {
  const { wires, circuit, isIdeal, isOnClockTree, arcsInto, arcsOutOf } = graph;
  const hasArcs = ({ start }: Buckets, net: number): boolean => start[2 * net + 2] > start[2 * net];
  const matters = ({ net }: Gap): boolean =>
    isIdeal[net]
      ? bucket(circuit.pinsOfNet, net).some((pin) => isOnClockTree[circuit.blockOfPin[pin]])
      : hasArcs(arcsInto, net) && hasArcs(arcsOutOf, net);
  for (const [kind, message] of Object.entries(GAPS)) {
    const gaps = wires.gaps.filter((gap) => gap.kind === kind && matters(gap));
    const names = gaps.map(({ net }) => circuit.netNames[net]);
    if (gaps.length === 0) continue;
    const text = `${message(countOf(gaps.length, 'net'))}: ${quoteSome(names)}`;
    if (kind === 'unmatched') findings.warn(text, gaps[0].at);
    else findings.leaveUnchecked(text, gaps[0].at);
  }
}

export function reportLibrary({ circuit, constraints }: TimingGraph, mixesUnits: boolean, findings: Findings): void {
  const { library, cellOfGate } = circuit;
  const ofCells = Array.from(new Set(cellOfGate), (cell) => library.cells[cell].caveat);
  for (const caveat of [...library.caveats, mixesUnits ? library.unitCaveat : undefined, ...ofCells])
    if (caveat) findings.leaveUnchecked(caveat.message, caveat);
  if ((constraints.conditions ?? library.conditions)?.scalesDelays)
    findings.leaveUnchecked('the factors that scale delays to the operating conditions are not applied', library);
}
