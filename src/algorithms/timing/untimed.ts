// Tells of what the constraints leave untimed, and of constraints that have no effect.
import { type Location, quoteSome } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import { Tally } from '../../core/findings.ts';
import { drives, isPortPin, pinName } from '../../core/gates/netlist.ts';
import { countOf } from '../../core/text.ts';
import type { ArcBuilder } from './arc-builder.ts';

function openPorts({ circuit, constraints, clocks, live, lanes }: ArcBuilder, findings: Findings): void {
  const { ports, firstPin, gateCount, blockNames } = circuit;
  const named = new Set(lanes.exceptions.flatMap(({ from, to }) => [...(from?.pins ?? []), ...(to?.pins ?? [])]));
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

function idleConstraints({ circuit, constraints, clocks, lanes }: ArcBuilder, findings: Findings): void {
  const [warnings, unchecked] = [new Tally(), new Tally()];
  for (const { from, to, at } of lanes.exceptions) {
    if (at && ![from, to].every((points) => lanes.met.has(points) || points?.clocks.size))
      warnings.add('no path starts or ends where this exception says, so it has no effect, as in other timers', at);
  }
  const hasDelays = lanes.exceptions.some(({ effect }) => effect.kind === 'delay');
  for (const [pin, delays] of hasDelays ? [] : [...constraints.inputDelays, ...constraints.outputDelays])
    for (const { clock, at, delay } of delays)
      if (!clock && delay.length > 0)
        unchecked.add('a delay without -clock needs a set_max_delay to be checked', at, pinName(circuit, pin));
  for (const [pin, at] of constraints.idealPins)
    if (clocks.at(pin).length === 0)
      unchecked.add('only clocks are ideal here, and no other network', at, pinName(circuit, pin));
  warnings.report(findings.warn);
  unchecked.report((message, at) => findings.leaveUnchecked(message, at));
}

/** The propagated clocks whose delays are not those of a plain tree from an input. */
function roughClocks({ circuit, constraints, clocks, tree }: ArcBuilder, at: Location, findings: Findings): void {
  const unchecked = new Tally();
  const note = (what: string, name: string): void =>
    unchecked.add(`the delay of a propagated clock is not exact ${what}`, at, name);
  for (const net of tree?.roughNets ?? []) note('after logic that other signals move too', circuit.netNames[net]);
  for (const { clock, origin, isPropagated, sourceLatency } of tree ? clocks.arrivals : []) {
    const startsAtPort = drives(circuit, origin) && isPortPin(circuit, origin) && tree?.has(circuit.netOfPin[origin]);
    const inherits =
      clock.derivation && sourceLatency.length === 0 && tree?.has(circuit.netOfPin[clock.derivation.source ?? origin]);
    if (inherits || (isPropagated && !startsAtPort)) note('where it starts inside the design', clock.name);
    if (clock.isPropagated && !isPropagated) note('after a pin that has a latency', clock.name);
    if (isPropagated && constraints.drivesByCorner.has(origin)) note('where its drive has -min or -max', clock.name);
  }
  unchecked.report((message) => findings.leaveUnchecked(message, at));
}

export function reportUntimed(builder: ArcBuilder, isAnyTimed: boolean, findings: Findings): void {
  const { circuit, constraints, unclockedGates } = builder;
  const at = { file: circuit.file };
  idleConstraints(builder, findings);
  roughClocks(builder, at, findings);
  if (constraints.clocks.length === 0 && !isAnyTimed) {
    findings.leaveUnchecked(
      'no path is timed, since no SDC file creates a clock; open one, or give the setting "period"',
      at,
    );
    return;
  }
  const names = Array.from(unclockedGates, (gate) => circuit.blockNames[gate]);
  if (names.length > 0)
    findings.leaveUnchecked(
      `no clock reaches ${countOf(names.length, 'register')}, so no setup is checked at ${quoteSome(names)}`,
      at,
    );
  openPorts(builder, findings);
}
