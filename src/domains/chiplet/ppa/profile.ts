// What the estimator knows of a module: its bits of each operator, and how deep its logic is.
import { sum } from 'd3-array';
import { pow } from '../../../core/portable-math.ts';

/**
 * The textbook size of one bit of each operator, in two-input gates. The trees learn how a library differs from this.
 */
export const GATES_PER_BIT = {
  register: 5,
  enable: 2.5,
  reset: 1,
  table: 0.3,
  add: 9,
  increment: 3.5,
  multiply: 9,
  divide: 11,
  compare: 4,
  shift: 2.5,
  select: 2.5,
  choose: 1.6,
  xor: 2,
  logic: 1.2,
};

export type Operator = keyof typeof GATES_PER_BIT;
export const OPERATORS = Object.keys(GATES_PER_BIT) as Operator[];

export interface Profile {
  readonly bits: Readonly<Record<Operator, number>>;
  /** Pairs of a depth in gates, which includes the registers' own, and the number of endpoints at that depth. */
  readonly depths: readonly (readonly [number, number])[];
  /** The share of the deepest path that is in arithmetic. */
  readonly arithmetic: number;
}

export function gatesOf({ bits }: Profile): number {
  return sum(OPERATORS, (operator) => bits[operator] * GATES_PER_BIT[operator]);
}

export function depthOf({ depths }: Profile): number {
  return depths.reduce((most, [depth]) => Math.max(most, depth), 1);
}

/** The total negative slack in ns, if the deepest path takes `delayNs` and the others are shorter in proportion. */
export function totalNegativeSlack(profile: Profile, delayNs: number, periodNs: number): number {
  const deepest = depthOf(profile);
  return sum(profile.depths, ([depth, count]) => count * Math.max((delayNs * depth) / deepest - periodNs, 0));
}

export const SAMPLE_NODE = 45;
/** Delay scales with this power of the node. The exponent is made up, to give a third of the delay at 7 nm. */
const DELAY_EXPONENT = 0.6;

/** The delay of a built-in node's gates, relative to those of the sample library. */
export function relativeDelay(technology: string): number {
  return pow(Number.parseInt(technology, 10) / SAMPLE_NODE, DELAY_EXPONENT);
}
