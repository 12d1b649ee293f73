import { bucket } from '../../core/buckets.ts';
import { type Clock, type ClockEdge, type ClockTraits, Constraints, newClock } from '../../core/gates/constraints.ts';
import { type CellArc, RISE } from '../../core/gates/library.ts';
import { type Circuit, cellOf, drives, pinsOn } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import { LiveArcs } from './live-arcs.ts';

/**
 * A clock as it arrives at a pin. `edge` is the clock's edge that makes the pin rise. The traits include those that
 * were set on the pins along the way.
 */
export interface ClockArrival extends ClockEdge, Readonly<ClockTraits> {
  /** The pin at which the clock is defined. */
  readonly origin: number;
}

const NONE: readonly ClockArrival[] = [];

/** The logic arcs that carry a signal from a pin (`from`) or to it (`to`), each with the pin at its other end. */
function arcsAt(circuit: Circuit, live: LiveArcs, pin: number, side: 'from' | 'to'): [CellArc, number][] {
  const gate = circuit.blockOfPin[pin];
  const first = circuit.firstPin[gate];
  const found: [CellArc, number][] = [];
  for (const arc of gate < circuit.gateCount ? cellOf(circuit, gate).arcs : []) {
    const isAtPin = arc.kind === 'logic' && !arc.isEnable && first + arc[side] === pin;
    if (isAtPin && live.isLive(gate, arc) && live.carries(gate, arc))
      found.push([arc, first + (side === 'from' ? arc.to : arc.from)]);
  }
  return found;
}

/** Propagates each clock through wires and logic, until it reaches a register or the source of another clock. */
export class ClockNetwork {
  /** The clocks that are defined at each pin. */
  readonly sources = new Map<number, Clock[]>();
  private readonly ofNet = new Map<number, ClockArrival[]>();
  private readonly known = new Map<string, ClockArrival>();

  constructor(
    private readonly circuit: Circuit,
    private readonly constraints: Constraints,
    private readonly live: LiveArcs,
  ) {
    for (const clock of constraints.clocks)
      for (const pin of clock.pins) entryOf(this.sources, pin, () => []).push(clock);
    const queue: [pin: number, ClockArrival, isDriver: boolean][] = [];
    for (const pin of this.sources.keys())
      for (const arrival of this.at(pin)) queue.push([pin, arrival, drives(circuit, pin)], [pin, arrival, false]);
    for (const [pin, arrival, isDriver] of queue) {
      const reach = (next: number, arriving: ClockArrival): void => {
        for (const own of this.sources.has(next) ? NONE : this.passing(next, [arriving]))
          queue.push([next, own, !isDriver]);
      };
      const net = circuit.netOfPin[pin];
      if (!live.passes(pin)) continue;
      if (!isDriver) {
        for (const [{ fromEdge, toEdge }, next] of arcsAt(circuit, live, pin, 'from'))
          reach(next, this.unique({ ...arrival, edge: arrival.edge ^ fromEdge ^ toEdge }));
      } else if (!this.ofNet.get(net)?.includes(arrival)) {
        entryOf(this.ofNet, net, () => []).push(arrival);
        for (const next of bucket(circuit.pinsOfNet, net)) if (next !== pin) reach(next, arrival);
      }
    }
  }

  /** Every distinct arrival anywhere in the network. */
  get arrivals(): ClockArrival[] {
    return [...this.known.values()];
  }

  reaches(net: number): boolean {
    return this.ofNet.has(net);
  }

  at(pin: number): readonly ClockArrival[] {
    const own = this.sources.get(pin)?.map((clock) => {
      const { sourceLatency, networkLatency, uncertainty, isPropagated } = clock;
      return this.unique({ clock, edge: RISE, origin: pin, sourceLatency, networkLatency, uncertainty, isPropagated });
    });
    return this.passing(pin, own ?? this.ofNet.get(this.circuit.netOfPin[pin]) ?? NONE);
  }

  /**
   * The traits of a clock outside the design. They are the clock's own, except that a source latency on its pin wins.
   */
  atOrigin(clock: Clock): ClockTraits {
    const arrival = clock.pins.length > 0 ? this.at(clock.pins[0]).find((each) => each.clock === clock) : undefined;
    return { ...clock, sourceLatency: (arrival ?? clock).sourceLatency };
  }

  /** 1 for each net that takes a clock to a register. */
  clockNets(): Uint8Array {
    const flags = new Uint8Array(this.circuit.netNames.length);
    const isReached = (net: number): boolean => this.reaches(net);
    for (const net of behindRegisters(this.circuit, this.live, (inputs) => inputs.filter(isReached)))
      flags[net] = Number(isReached(net));
    return flags;
  }

  /** Applies the traits that are set on a pin. Those for one clock override those for all clocks. */
  private passing(pin: number, arrivals: readonly ClockArrival[]): readonly ClockArrival[] {
    if (this.constraints.disabledWiresTo.has(pin) && !this.sources.has(pin)) return NONE;
    const all = this.constraints.clockTraits.get(pin);
    if (!all) return arrivals;
    return arrivals.flatMap((arrival) => {
      const traits = [undefined, arrival.clock]
        .flatMap((clock) => all.filter((each) => each.clock === clock))
        .sort((a, b) => Number(b.isInherited) - Number(a.isInherited));
      const sense = traits.findLast((each) => each.sense)?.sense;
      if (sense && sense !== (arrival.edge === RISE ? 'positive' : 'negative')) return [];
      const source = traits.findLast(({ sourceLatency }) => sourceLatency.length > 0 && pin === arrival.origin);
      const lastWith = (key: keyof ClockTraits): ClockTraits =>
        traits.findLast((each) => each[key] !== undefined) ?? arrival;
      return this.unique({
        ...arrival,
        sourceLatency: (source ?? arrival).sourceLatency,
        networkLatency: Object.assign([], ...[arrival, ...traits].map(({ networkLatency }) => networkLatency)),
        uncertainty: lastWith('uncertainty').uncertainty,
        isPropagated: lastWith('isPropagated').isPropagated,
      });
    });
  }

  private unique(arrival: ClockArrival): ClockArrival {
    const { clock, edge, origin, sourceLatency, networkLatency, uncertainty, isPropagated } = arrival;
    const key = `${edge} ${origin} ${sourceLatency} ${networkLatency} ${uncertainty} ${isPropagated} ${clock.name}`;
    return entryOf(this.known, key, () => arrival);
  }
}

/** Finds the nets on the clock pins of registers, and the nets in their fanin that `follows` selects. */
function behindRegisters(circuit: Circuit, live: LiveArcs, follows: (inputs: number[]) => number[]): Set<number> {
  const { netOfPin, firstPin } = circuit;
  const nets = new Set<number>();
  for (let gate = 0; gate < circuit.gateCount; gate++) {
    for (const arc of cellOf(circuit, gate).arcs)
      if (arc.kind !== 'logic' && live.canSwitch(firstPin[gate] + arc.from))
        nets.add(netOfPin[firstPin[gate] + arc.from]);
  }
  for (const net of nets) {
    const drivers = pinsOn(circuit, net).filter((pin) => drives(circuit, pin));
    const inputs = drivers.flatMap((pin) => arcsAt(circuit, live, pin, 'to')).map(([, from]) => netOfPin[from]);
    for (const input of follows(inputs)) nets.add(input);
  }
  return nets;
}

/**
 * For a design without clocks. Defines one clock on every input that reaches a register's clock pin through buffers,
 * and gives the ports that have no delay a whole period.
 */
export function assumeClock(circuit: Circuit, constraints: Constraints, period: number): void {
  const { firstPin, netOfPin, gateCount, ports } = circuit;
  const live = new LiveArcs(circuit, new Constraints());
  const nets = behindRegisters(circuit, live, (inputs) => (new Set(inputs).size === 1 ? inputs : []));
  const clock = newClock('clock', period, []);
  constraints.clocks.push(clock);
  ports.forEach((_, port) => {
    const pin = firstPin[gateCount + port];
    const isInput = drives(circuit, pin);
    const delays = constraints[isInput ? 'inputDelays' : 'outputDelays'];
    if (isInput && nets.has(netOfPin[pin])) clock.pins.push(pin);
    else
      delays.set(pin, delays.get(pin)?.map((given) => ({ ...given, clock })) ?? [{ clock, edge: RISE, delay: [0, 0] }]);
  });
}
