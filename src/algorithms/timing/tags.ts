// Paths need separate arrival times only if different clock edges launch them, or different exceptions may apply to
// them. Paths that are alike in both respects share a tag, as in OpenSTA. A path changes its tag at a `-through` point.

import type { Clock, Effect, Exception, PathPoints } from '../../core/gates/constraints.ts';
import { entryOf } from '../../core/lists.ts';
import type { Branch } from './clock-tree.ts';

/** What a check must know of a path's start. */
export interface Launch {
  /** Absent if no clock launches the path. */
  readonly clock?: Clock;
  readonly edge: number;
  /**
   * For removing common path pessimism: the clock's source pin, the difference between its late and early latency
   * there, and the branch of the clock tree.
   */
  readonly common?: { readonly origin: number; readonly spread: number; readonly branch?: Branch };
  /** The clock's latency, which is kept only if some exception ignores it. */
  readonly latency?: number;
}

interface Tag {
  readonly launch: Launch;
  /** For each exception whose `-from` is met, the number of its `-through` points that the paths have passed. */
  readonly progress: ReadonlyMap<number, number>;
  /** Caches, for each capturing edge, the exceptions that apply at any end pin. */
  readonly general: Map<string, number[]>;
}

/** The tag of a path that is false wherever it ends. */
export const DROPPED = -1;
const PRECEDENCE = { none: 0, cycles: 1, delay: 2, false: 3 };

/** An exception's priority depends first on its kind, and then on how specifically its points name the path. */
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

export class Tags {
  /** The `-from` and `-to` points at which some path starts or ends. */
  readonly met = new Set<PathPoints | undefined>([undefined]);
  private readonly tags: Tag[] = [];
  private readonly tagOfKey = new Map<string, number>();
  // These index the exceptions by the pins and clocks that they name.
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
        for (const key of keys) if (index.get(key)?.at(-1) !== number) entryOf(index, key, () => []).push(number);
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

  /** Whether a path may change tags at this pin, or on the wire to it. */
  changesAt(pin: number): boolean {
    return this.isMarked[pin] === 1;
  }

  namesStart(pin: number): boolean {
    return this.from.has(pin) || this.changesAt(pin);
  }

  launchOf(tag: number): Launch {
    return this.tags[tag].launch;
  }

  /** The tag of the paths that start with an edge at a pin. */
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
    return this.atPin(this.tagOf(launch, progress), pin, edge);
  }

  /** Returns the tag of a path after it has come over the wire to a pin. */
  overWire(tag: number, pin: number, edge: number): number {
    return this.atPin(this.advance(tag, pin, edge, 'wiresTo'), pin, edge);
  }

  atPin(tag: number, pin: number, edge: number): number {
    return this.advance(tag, pin, edge, 'pins');
  }

  /** Returns the effect of the exception with the highest priority on a tag's paths that end with an edge at a pin. */
  effectAt(tag: number, pin: number, edge: number, clock: Clock | undefined, clockEdge: number): Effect | undefined {
    const { exceptions } = this;
    if (exceptions.length === 0) return undefined;
    const applying = (key: number | Clock | undefined, at: number): number[] =>
      (this.to.get(key) ?? []).filter((number) => {
        const { through, to, endEdge = edge } = exceptions[number];
        return this.passed(tag, number) === through.length && fits(to, at) && endEdge === edge;
      });
    const general = entryOf(this.tags[tag].general, `${edge} ${clockEdge} ${clock?.name}`, () => [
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

  /** Counts the `-through` points passed. Returns undefined if the paths do not meet the exception's `-from`. */
  private passed(tag: number, number: number): number | undefined {
    return this.tags[tag].progress.get(number) ?? (this.exceptions[number].from ? undefined : 0);
  }

  private advance(tag: number, pin: number, edge: number, kind: 'pins' | 'wiresTo'): number {
    if (tag === DROPPED || !this.isMarked[pin]) return tag;
    let progress: Map<number, number> | undefined;
    for (const number of (kind === 'pins' ? this.throughPin : this.throughWire).get(pin) ?? []) {
      const { through } = this.exceptions[number];
      const before = this.passed(tag, number) ?? through.length;
      let after = before;
      // One wire may cross the borders of several modules.
      while (through[after]?.[kind].has(pin) && fits(through[after], edge) && (after === before || kind === 'wiresTo'))
        after++;
      if (after > before) progress = (progress ?? new Map(this.tags[tag].progress)).set(number, after);
    }
    return progress ? this.tagOf(this.launchOf(tag), progress) : tag;
  }

  private tagOf(launch: Launch, progress: ReadonlyMap<number, number>): number {
    const entries = [...progress].sort(([a], [b]) => a - b);
    const isFalse = ([number, passed]: [number, number]): boolean => {
      const { effect, through, to, endEdge } = this.exceptions[number];
      return effect.kind === 'false' && passed === through.length && !to && endEdge === undefined;
    };
    if (!this.hasResets && entries.some(isFalse)) return DROPPED;
    const { clock, edge, common, latency } = launch;
    const key = `${entries} ${edge} ${common?.origin} ${common?.spread} ${common?.branch?.id} ${latency} ${clock && `:${clock.name}`}`;
    return entryOf(this.tagOfKey, key, () => this.tags.push({ launch, progress, general: new Map() }) - 1);
  }
}
