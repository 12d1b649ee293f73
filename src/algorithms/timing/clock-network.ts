import { bucket } from '../../core/buckets.ts';
import { type Circuit, cellOf, drives } from './circuit.ts';
import { type ClockEdge, Constraints, newClock } from './constraints.ts';
import { type CellArc, RISE } from './library.ts';
import { entryOf } from './lists.ts';
import { LiveArcs } from './live-arcs.ts';

/** For each net that a clock reaches, the clock edges that make it rise. */
export type ClockReach = ReadonlyMap<number, readonly ClockEdge[]>;

/** The live logic arcs that leave a net (`from`) or drive it (`to`), each with the net at its other end. */
function arcsAt(circuit: Circuit, live: LiveArcs, net: number, side: 'from' | 'to'): [CellArc, number][] {
  const { blockOfPin, firstPin, netOfPin, gateCount } = circuit;
  const found: [CellArc, number][] = [];
  for (const pin of bucket(circuit.pinsOfNet, net)) {
    const gate = blockOfPin[pin];
    for (const arc of gate < gateCount ? cellOf(circuit, gate).arcs : []) {
      if (arc.kind === 'logic' && firstPin[gate] + arc[side] === pin && live.isLive(gate, arc))
        found.push([arc, netOfPin[firstPin[gate] + (side === 'from' ? arc.to : arc.from)]]);
    }
  }
  return found;
}

/** A clock passes through logic, up to a register or the source of another clock. */
export function traceClocks(circuit: Circuit, { clocks }: Constraints, live: LiveArcs): ClockReach {
  const reach = new Map<number, ClockEdge[]>();
  const queue: [number, ClockEdge][] = [];
  const arrive = (net: number, arriving: ClockEdge): void => {
    const known = entryOf(reach, net, () => []);
    if (known.some(({ clock, edge }) => clock === arriving.clock && edge === arriving.edge)) return;
    known.push(arriving);
    queue.push([net, arriving]);
  };
  for (const clock of clocks)
    for (const pin of clock.pins) if (circuit.netOfPin[pin] >= 0) arrive(circuit.netOfPin[pin], { clock, edge: RISE });
  const sources = new Set(reach.keys());
  for (const [net, { clock, edge }] of queue) {
    for (const [{ fromEdge, toEdge }, next] of arcsAt(circuit, live, net, 'from'))
      if (!sources.has(next)) arrive(next, { clock, edge: edge ^ fromEdge ^ toEdge });
  }
  return reach;
}

/** The nets on registers' clock pins, and those before them that `follows` admits. */
function behindRegisters(circuit: Circuit, live: LiveArcs, follows: (inputs: number[]) => number[]): Set<number> {
  const nets = new Set<number>();
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    for (const arc of cellOf(circuit, gate).arcs)
      if (arc.kind !== 'logic' && live.isLive(gate, arc)) nets.add(circuit.netOfPin[circuit.firstPin[gate] + arc.from]);
  }
  for (const net of nets)
    for (const input of follows(arcsAt(circuit, live, net, 'to').map(([, from]) => from))) nets.add(input);
  return nets;
}

/** 1 for each net that takes a clock to a register. */
export function clockNets(circuit: Circuit, reach: ClockReach, live: LiveArcs): Uint8Array {
  const flags = new Uint8Array(circuit.netNames.length);
  for (const net of behindRegisters(circuit, live, (inputs) => inputs.filter((input) => reach.has(input))))
    flags[net] = Number(reach.has(net));
  return flags;
}

/** One clock on every input that is buffered to a register's clock pin, and a whole period for the other ports. */
export function assumeClock(circuit: Circuit, constraints: Constraints, period: number): void {
  const { firstPin, netOfPin, gateCount, ports } = circuit;
  const live = new LiveArcs(circuit, new Constraints());
  const nets = behindRegisters(circuit, live, (inputs) => (new Set(inputs).size === 1 ? inputs : []));
  const clock = newClock('clock', period, []);
  constraints.clocks.push(clock);
  ports.forEach((_, port) => {
    const pin = firstPin[gateCount + port];
    const isInput = drives(circuit, pin);
    if (isInput && nets.has(netOfPin[pin])) clock.pins.push(pin);
    else constraints[isInput ? 'inputDelays' : 'outputDelays'].set(pin, [{ clock, edge: RISE, delay: [0, 0] }]);
  });
}
