// Estimates the depths of a module's logic paths from its word-level operators alone.
import { log } from '../../../core/portable-math.ts';
import type { Profile } from './profile.ts';

/** A wire's number, or a constant. */
export type Bit = number | string;

/** A register's clock-to-output delay and setup time together, in gates. */
const REGISTER_DEPTH = 4;
const DEPTH_PER_DOUBLED_FANOUT = 0.4;

export const log2 = (value: number): number => log(Math.max(value, 1)) / Math.LN2;

export function wiresIn(bits: readonly (Bit | undefined)[]): number[] {
  return bits.filter((bit) => typeof bit === 'number');
}

interface Stage {
  readonly inputs: readonly number[];
  readonly depth: number;
  readonly isArithmetic: boolean;
}

interface Arrival {
  readonly depth: number;
  readonly arithmetic: number;
}

const AT_ONCE: Arrival = { depth: 0, arithmetic: 0 };

export class Paths {
  /** The stages, by the wire that each drives. Wires inside an operator have negative numbers. */
  private readonly stages = new Map<number, Stage>();
  private readonly fanouts = new Map<number, number>();
  private readonly ends: [wire: number, count: number][] = [];
  private readonly arrivals = new Map<number, Arrival>();

  /** Adds a stage whose outputs all arrive `depth` after the latest of its inputs. */
  join(inputs: readonly (Bit | undefined)[], outputs: readonly Bit[], depth: number, isArithmetic = false): number {
    const driven = wiresIn(outputs);
    const wire = driven.length === 1 ? driven[0] : -1 - this.stages.size;
    const stage = { inputs: wiresIn(inputs), depth, isArithmetic };
    this.stages.set(wire, stage);
    for (const input of stage.inputs) this.fanouts.set(input, (this.fanouts.get(input) ?? 0) + 1);
    for (const output of driven)
      if (output !== wire) this.stages.set(output, { inputs: [wire], depth: 0, isArithmetic });
    return wire;
  }

  end(inputs: readonly (Bit | undefined)[], depth: number, count = 1): void {
    if (wiresIn(inputs).length > 0) this.ends.push([this.join(inputs, [], depth), count]);
  }

  summary(): Pick<Profile, 'depths' | 'arithmetic'> {
    const counts = new Map<number, number>();
    let deepest = AT_ONCE;
    for (const [wire, count] of this.ends) {
      const arrival = this.arrivalAt(wire);
      const depth = Math.round(2 * (arrival.depth + REGISTER_DEPTH)) / 2;
      counts.set(depth, (counts.get(depth) ?? 0) + count);
      if (arrival.depth > deepest.depth) deepest = arrival;
    }
    return { depths: [...counts], arithmetic: deepest.arithmetic / (deepest.depth + REGISTER_DEPTH) };
  }

  /** This uses a stack and not recursion, since a path may be long. A combinational loop is cut where it closes. */
  private arrivalAt(end: number): Arrival {
    const { arrivals, stages } = this;
    const waiting: [wire: number, isReady: boolean][] = [[end, false]];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const [wire, isReady] = next;
      if (isReady) arrivals.set(wire, this.arrivalAfterInputs(wire));
      else if (!arrivals.has(wire)) {
        arrivals.set(wire, AT_ONCE);
        waiting.push([wire, true]);
        for (const input of stages.get(wire)?.inputs ?? []) waiting.push([input, false]);
      }
    }
    return arrivals.get(end) ?? AT_ONCE;
  }

  private arrivalAfterInputs(wire: number): Arrival {
    const { inputs = [], depth = 0, isArithmetic = false } = this.stages.get(wire) ?? {};
    const latest = inputs
      .map((input) => this.arrivals.get(input) ?? AT_ONCE)
      .reduce((one, other) => (other.depth > one.depth ? other : one), AT_ONCE);
    return {
      depth: latest.depth + depth + DEPTH_PER_DOUBLED_FANOUT * log2(this.fanouts.get(wire) ?? 1),
      arithmetic: latest.arithmetic + (isArithmetic ? depth : 0),
    };
  }
}
