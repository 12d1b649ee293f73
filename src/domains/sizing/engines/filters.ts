import type { Timer } from '../../../algorithms/timing/timer.ts';
import { blockFlags } from '../../../core/block-set.ts';

import type { Work } from './job.ts';

/** The sizer's state at the start of a sweep. It is valid only during the call that it is passed to. */
export interface SizerState {
  /** Iterations count from 0, across all rounds. */
  readonly iteration: number;
  readonly timer: Timer;
  /** The Lagrange multiplier of each arc of the timing graph. */
  readonly multipliers: Float64Array;
  /** The gates that may be resized, in topological order. */
  readonly gates: Int32Array;
}

/** Returns 1 for each gate that the sweep should look at. */
export type CandidateFilter = (state: SizerState) => Uint8Array | Work<Uint8Array>;
type Heuristic = (state: SizerState) => Uint8Array;

/** Picks the given share of the gates, those with the highest scores. */
function highest(share: number, scoreOf: (state: SizerState, gate: number) => number): Heuristic {
  return (state) => {
    const { gates, timer } = state;
    const scores = new Float64Array(timer.cellOfGate.length);
    for (const gate of gates) scores[gate] = scoreOf(state, gate);
    const ranked = gates.toSorted((a, b) => scores[b] - scores[a] || a - b);
    return blockFlags(scores.length, ranked.subarray(0, Math.ceil(share * gates.length)));
  };
}

/** Sums multiplier times delay over the arcs of a gate and of its drivers. */
function localLambdaDelay({ timer: { graph, delay }, multipliers }: SizerState, gate: number): number {
  const { circuit, arcsInto } = graph;
  let sum = 0;
  for (let pin = circuit.firstPin[gate]; pin < circuit.firstPin[gate + 1]; pin++) {
    const net = circuit.netOfPin[pin];
    if (net < 0) continue;
    for (let at = arcsInto.start[2 * net]; at < arcsInto.start[2 * net + 2]; at++)
      sum += multipliers[arcsInto.items[at]] * delay[arcsInto.items[at]];
  }
  return sum;
}

export const FILTER_NAMES = ['all', 'slack', 'lambda-delay', 'hgnn'] as const;
type HeuristicName = Exclude<(typeof FILTER_NAMES)[number], 'hgnn'>;

/** The heuristics of the paper's section 4.2. */
export function filterNamed(name: HeuristicName, share: number): Heuristic | undefined {
  if (name === 'all') return undefined;
  return highest(share, name === 'slack' ? ({ timer }, gate) => -timer.blockSlack(gate) : localLambdaDelay);
}
