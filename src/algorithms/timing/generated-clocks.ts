import type { Clock } from '../../core/gates/constraints.ts';
import { type Circuit, cellOf, drives, pinsOn } from '../../core/gates/netlist.ts';

/** Searches back from a pin, through wires, logic and registers, for the nearest pin that defines clocks. */
function clocksBefore(circuit: Circuit, source: number, clocks: readonly Clock[]): Clock[] {
  const { netOfPin, blockOfPin, firstPin, gateCount } = circuit;
  const pins = new Set([source]);
  for (const pin of pins) {
    const found = clocks.filter((clock) => clock.pins.includes(pin));
    if (found.length > 0) return found;
    const gate = blockOfPin[pin];
    if (!drives(circuit, pin)) {
      for (const other of pinsOn(circuit, netOfPin[pin])) if (drives(circuit, other)) pins.add(other);
    } else if (gate < gateCount)
      for (const { from, to } of cellOf(circuit, gate).arcs)
        if (firstPin[gate] + to === pin) pins.add(firstPin[gate] + from);
  }
  return [];
}

/** Sets a generated clock's period and edges. Returns false if its master clock cannot be determined. */
export function deriveClock(clock: Clock, circuit: Circuit, clocks: readonly Clock[]): boolean {
  const { derivation } = clock;
  if (!derivation) return true;
  const others = clocks.filter((other) => other !== clock);
  const { source, master: named } = derivation;
  const [master, second] = named ? [named] : source === undefined ? [] : clocksBefore(circuit, source, others);
  if (!master || second || !others.includes(master) || !deriveClock(master, circuit, others)) return false;
  const [rise, fall, next] = derivation.times(master);
  clock.period = next - rise;
  clock.edges = [rise, fall];
  return clock.period > 0;
}
