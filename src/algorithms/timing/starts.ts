// Where paths start, and when. Times count from the launching clock edge.

import type { Constraints, PortDelay } from '../../core/gates/constraints.ts';
import { RISE } from '../../core/gates/library.ts';
import { type Circuit, isPortPin } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import type { ClockArrival, ClockNetwork } from './clock-network.ts';
import type { ClockTree } from './clock-tree.ts';
import { commonOutside, launchLatency, spreadOf } from './latency.ts';
import { DROPPED, type Launch, type Tags } from './tags.ts';

export interface Start {
  readonly tag: number;
  readonly time: number;
}

const UNCLOCKED: Launch = { edge: RISE };

export class Starts {
  /** A cache, because most registers of one clock start their paths alike. */
  private readonly usual = new Map<readonly ClockArrival[], (readonly Start[])[]>();
  private readonly keepsLatency: boolean;
  /** A path without a clock is checked only by an output delay or a maximum delay. */
  private readonly timesUnclocked: boolean;

  constructor(
    private readonly circuit: Circuit,
    private readonly constraints: Constraints,
    private readonly clocks: ClockNetwork,
    private readonly tags: Tags,
    private readonly tree?: ClockTree,
  ) {
    const effects = constraints.exceptions.map(({ effect }) => effect);
    this.keepsLatency = effects.some((effect) => effect.kind === 'delay' && effect.ignoresLatency);
    this.timesUnclocked = constraints.outputDelays.size > 0 || effects.some(({ kind }) => kind === 'delay');
  }

  /** The pins inside logic that no path passes, since others start or end there. */
  cutPins(): number[] {
    const { delayStarts, delayEnds, inputDelays, disabledPins } = this.constraints;
    const pins = [...this.clocks.sources.keys(), ...delayStarts, ...delayEnds, ...inputDelays.keys(), ...disabledPins];
    return pins.filter((pin) => !isPortPin(this.circuit, pin));
  }

  /** The paths that start with an edge at a register's clock pin. */
  atRegister(pin: number, edge: number): readonly Start[] {
    const arrivals = this.clocks.at(pin);
    const make = (): Start[] => {
      if (arrivals.length === 0) return this.started(UNCLOCKED, pin, edge, 0);
      return arrivals.flatMap((arrival) => {
        const clockEdge = arrival.edge ^ edge;
        const delay = this.tree?.at(pin, edge, arrival);
        const { source, network } = launchLatency(arrival, clockEdge);
        const time = source + (delay?.late ?? network);
        const spread = spreadOf(arrival, clockEdge, this.constraints);
        const common =
          spread > 0 || delay?.branch ? { origin: arrival.origin, spread, branch: delay?.branch } : undefined;
        const latency = this.keepsLatency ? time : undefined;
        return this.started({ clock: arrival.clock, edge: clockEdge, common, latency }, pin, edge, time);
      });
    };
    if (this.tree || this.tags.namesStart(pin)) return make();
    const known = entryOf(this.usual, arrivals, () => []);
    known[edge] ??= make();
    return known[edge];
  }

  /** The paths that start with an edge at an input, or at a pin where paths are cut. */
  at(pin: number, edge: number): Start[] {
    const { inputDelays, delayStarts } = this.constraints;
    if (this.constraints.disabledPins.has(pin)) return [];
    const own = this.clocks.sources.get(pin);
    const delays = inputDelays.get(pin)?.filter(({ clock }) => !clock || !own?.includes(clock));
    const isBare = delayStarts.has(pin) || (!delays && isPortPin(this.circuit, pin));
    return [
      ...(own ? this.clockAsData(pin, edge) : isBare ? this.started(UNCLOCKED, pin, edge, 0) : []),
      ...(delays ?? []).flatMap((delay) => this.delayed(delay, pin, edge)),
    ];
  }

  /** A clock that leaves through a port, or gets to a data pin, has the delays of its gates in place of a network latency. */
  private clockAsData(pin: number, edge: number): Start[] {
    return this.clocks.at(pin).flatMap((arrival) => {
      const { source } = launchLatency(arrival, edge);
      const latency = this.keepsLatency ? source : undefined;
      return this.started({ clock: arrival.clock, edge, latency }, pin, edge, source);
    });
  }

  private delayed(given: PortDelay, pin: number, edge: number): Start[] {
    const delay = given.delay[edge];
    if (delay === undefined) return [];
    if (!given.clock) return this.started(UNCLOCKED, pin, edge, delay);
    const { source, network } = launchLatency(this.clocks.atOrigin(given.clock), given.edge);
    const latency = (given.hasSourceLatency ? 0 : source) + (given.hasNetworkLatency ? 0 : network);
    const common = commonOutside(given.clock, given.edge, this.constraints);
    return this.started({ clock: given.clock, edge: given.edge, common }, pin, edge, latency + delay);
  }

  private started(launch: Launch, pin: number, edge: number, time: number): Start[] {
    const tag = this.tags.start(launch, pin, edge);
    return tag === DROPPED || !(launch.clock || this.timesUnclocked) ? [] : [{ tag, time }];
  }
}
