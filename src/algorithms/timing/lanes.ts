// Paths are timed apart only where they must be: if other clock edges launch them, or other exceptions may apply to them.
// The paths that are alike in this make up a lane, which other timers call a tag. A path changes lanes at a `-through`.

import type { Clock, Effect, Exception, PathPoints } from '../../core/gates/constraints.ts';
import { entryOf } from '../../core/lists.ts';
import type { Branch } from './clock-tree.ts';

/** What a check must know of a path's start. */
export interface Launch {
  /** Absent if no clock launches the path. */
  readonly clock?: Clock;
  readonly edge: number;
  /** The clock's source pin, and by how much its late latency there is over its early one, and its branch of a tree. */
  readonly common?: { readonly origin: number; readonly spread: number; readonly branch?: Branch };
  /** Stated only where an exception ignores it. */
  readonly latency?: number;
}

interface Lane {
  readonly launch: Launch;
  /** By exception, how many of its `-through` points the paths have passed. Its `-from`, if it has one, is met. */
  readonly progress: ReadonlyMap<number, number>;
  /** By a capturing edge, the exceptions that apply whatever the end pin. */
  readonly general: Map<string, number[]>;
}

/** The lane of a path that is false wherever it ends. */
export const DROPPED = -1;
const PRECEDENCE = { none: 0, cycles: 1, delay: 2, false: 3 };

/** By kind, and then by how closely the points name the path. */
function rankOf({ effect, from, through, to }: Exception): number {
  const isForSetup = effect.kind === 'cycles' && effect.isForSetup;
  const marks = [from?.pins.size, to?.pins.size, through.length, from?.clocks.size, to?.clocks.size, isForSetup];
  return marks.reduce((rank: number, mark) => 2 * rank + (mark ? 1 : 0), PRECEDENCE[effect.kind]);
}

function allowance(effect: Effect): number {
  return effect.kind === 'delay' ? effect.delay : effect.kind === 'cycles' ? effect.cycles : 0;
}

function overlap(one?: PathPoints, other?: PathPoints): boolean {
  if (!one || !other) return one === other;
  return one.edge === other.edge && [...one.names].some((name) => other.names.has(name));
}

function replaces(later: Exception, earlier: Exception): boolean {
  const { from, through, to, resets } = later;
  if (!resets && rankOf(later) !== rankOf(earlier)) return false;
  const sameThrough =
    through.length === earlier.through.length && through.every((points, at) => overlap(points, earlier.through[at]));
  // A reset also removes the exceptions that name more than it does.
  return (
    ((resets && !from) || overlap(from, earlier.from)) &&
    ((resets && through.length === 0) || sameThrough) &&
    ((resets && !to && later.endEdge === undefined) || (overlap(to, earlier.to) && later.endEdge === earlier.endEdge))
  );
}

function fits(points: PathPoints | undefined, edge: number): boolean {
  return (points?.edge ?? edge) === edge;
}

export class Lanes {
  /** The `-from` and `-to` points at which some path starts or ends. */
  readonly met = new Set<PathPoints | undefined>([undefined]);
  private readonly lanes: Lane[] = [];
  private readonly laneOfKey = new Map<string, number>();
  // The exceptions that name a pin or a clock.
  private readonly from = new Map<number | Clock, number[]>();
  private readonly to = new Map<number | Clock | undefined, number[]>();
  private readonly throughPin = new Map<number, number[]>();
  private readonly throughWire = new Map<number, number[]>();
  private readonly isMarked: Uint8Array;
  private readonly hasResets: boolean;

  constructor(
    readonly exceptions: readonly Exception[],
    pinCount: number,
  ) {
    this.isMarked = new Uint8Array(pinCount);
    this.hasResets = exceptions.some(({ resets }) => resets);
    exceptions.forEach(({ from, through, to }, number) => {
      const list = <Key>(index: Map<Key, number[]>, keys: Iterable<Key>): void => {
        for (const key of keys) {
          const numbers = entryOf(index, key, () => []);
          if (numbers.at(-1) !== number) numbers.push(number);
        }
      };
      if (from) list(this.from, [...from.pins, ...from.clocks]);
      list(this.to, to ? [...to.pins, ...to.clocks] : [undefined]);
      for (const { pins, wiresTo } of through) {
        list(this.throughPin, pins);
        list(this.throughWire, wiresTo);
      }
    });
    for (const pin of [...this.throughPin.keys(), ...this.throughWire.keys()]) this.isMarked[pin] = 1;
  }

  /** Whether a path may change lanes at this pin, or on the wire to it. */
  changesAt(pin: number): boolean {
    return this.isMarked[pin] === 1;
  }

  namesStart(pin: number): boolean {
    return this.from.has(pin) || this.changesAt(pin);
  }

  launchOf(lane: number): Launch {
    return this.lanes[lane].launch;
  }

  /** The lane of the paths that start with an edge at a pin. */
  start(launch: Launch, pin: number, edge: number): number {
    const progress = new Map<number, number>();
    const enter = (numbers: readonly number[] = [], at: number): void => {
      for (const number of numbers) {
        this.met.add(this.exceptions[number].from);
        if (fits(this.exceptions[number].from, at)) progress.set(number, 0);
      }
    };
    enter(this.from.get(pin), edge);
    enter(launch.clock && this.from.get(launch.clock), launch.edge);
    return this.atPin(this.laneOf(launch, progress), pin, edge);
  }

  /** The lane of a path once it has come over the wire to a pin. */
  overWire(lane: number, pin: number, edge: number): number {
    return this.atPin(this.advance(lane, pin, edge, 'wiresTo'), pin, edge);
  }

  atPin(lane: number, pin: number, edge: number): number {
    return this.advance(lane, pin, edge, 'pins');
  }

  /** What the exception that wins does to a lane's paths that end with an edge at a pin. */
  effectAt(lane: number, pin: number, edge: number, clock: Clock | undefined, clockEdge: number): Effect | undefined {
    const { exceptions } = this;
    if (exceptions.length === 0) return undefined;
    const applying = (key: number | Clock | undefined, at: number): number[] =>
      (this.to.get(key) ?? []).filter((number) => {
        const { through, to, endEdge = edge } = exceptions[number];
        return this.passed(lane, number) === through.length && fits(to, at) && endEdge === edge;
      });
    const general = entryOf(this.lanes[lane].general, `${edge} ${clockEdge} ${clock?.name}`, () => [
      ...applying(undefined, edge),
      ...(clock ? applying(clock, clockEdge) : []),
    ]);
    const numbers = this.to.has(pin) ? [...general, ...applying(pin, edge)] : general;
    let winner: Exception | undefined;
    for (const number of numbers) {
      const own = exceptions[number];
      const lead = winner ? rankOf(own) - rankOf(winner) || allowance(winner.effect) - allowance(own.effect) : 1;
      if (lead > 0 && !numbers.some((other) => other > number && replaces(exceptions[other], own))) winner = own;
    }
    return winner?.effect;
  }

  noteEndpoint(pin: number): void {
    for (const number of this.to.get(pin) ?? []) this.met.add(this.exceptions[number].to);
  }

  /** Nothing if the lane's paths started elsewhere than the exception asks. */
  private passed(lane: number, number: number): number | undefined {
    return this.lanes[lane].progress.get(number) ?? (this.exceptions[number].from ? undefined : 0);
  }

  private advance(lane: number, pin: number, edge: number, kind: 'pins' | 'wiresTo'): number {
    if (lane === DROPPED || !this.isMarked[pin]) return lane;
    let progress: Map<number, number> | undefined;
    for (const number of (kind === 'pins' ? this.throughPin : this.throughWire).get(pin) ?? []) {
      const { through } = this.exceptions[number];
      const before = this.passed(lane, number) ?? through.length;
      let after = before;
      // One wire may cross the borders of several modules.
      while (through[after]?.[kind].has(pin) && fits(through[after], edge) && (after === before || kind === 'wiresTo'))
        after++;
      if (after > before) progress = (progress ?? new Map(this.lanes[lane].progress)).set(number, after);
    }
    return progress ? this.laneOf(this.launchOf(lane), progress) : lane;
  }

  private laneOf(launch: Launch, progress: ReadonlyMap<number, number>): number {
    const entries = [...progress].sort(([a], [b]) => a - b);
    const isFalse = ([number, passed]: [number, number]): boolean => {
      const { effect, through, to, endEdge } = this.exceptions[number];
      return effect.kind === 'false' && passed === through.length && !to && endEdge === undefined;
    };
    if (!this.hasResets && entries.some(isFalse)) return DROPPED;
    const { clock, edge, common, latency } = launch;
    const key = `${entries} ${edge} ${common?.origin} ${common?.spread} ${common?.branch?.id} ${latency} ${clock && `:${clock.name}`}`;
    return entryOf(this.laneOfKey, key, () => this.lanes.push({ launch, progress, general: new Map() }) - 1);
  }
}
