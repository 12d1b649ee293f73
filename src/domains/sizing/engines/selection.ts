import type { Estimator } from './estimator.ts';
import type { Job, Work } from './job.ts';

/** This many of a gate's best cells are tried against the guards. */
const MAX_TRIALS = 3;
/** The required time of a net with more arcs than this is not updated, since a wide net would take quadratic time. */
const MAX_ARCS_REQUIRED = 200;

export interface SlackGuard {
  /** A change may multiply the negative slack around a gate by up to this factor. */
  readonly tolerance: number;
  /** The share of the downstream delay from a slower slew that counts against the slack. */
  readonly slewShare: number;
}

/** Solves the Lagrangian subproblem greedily: each gate in turn takes the cell of least leakage plus weighted delay. */
export class Selection {
  // These two have an entry for each cell that the current gate may take.
  private readonly costs: Float64Array;
  private readonly excesses: Float64Array;
  private readonly slewsBefore: Float32Array;
  private guard: SlackGuard = { tolerance: 1, slewShare: 1 };
  // The negative slack and the excess on the current gate's nets, from the last call of `measure`.
  private lateness = 0;
  private excess = 0;

  constructor(
    private readonly job: Job,
    private readonly estimator: Estimator,
    private readonly netWeights: Float32Array,
  ) {
    [this.costs, this.excesses] = [0, 1].map(() => new Float64Array(job.costOfCell.length));
    this.slewsBefore = job.timer.slew.slice();
  }

  /** Goes through the candidates in topological order, timing the design as it goes, and returns the gates it resized. */
  *sweep(guard: SlackGuard, candidates?: Uint8Array): Work<number[]> {
    const { job } = this;
    const { timer, gates, rankOfGate } = job;
    const resized: number[] = [];
    let rank = 0;
    this.guard = guard;
    this.slewsBefore.set(timer.slew);
    for (const gate of gates) {
      while (rank <= rankOfGate[gate]) timer.retime(timer.graph.order[rank++]);
      if ((!candidates || candidates[gate]) && this.choose(gate)) resized.push(gate);
      if (job.isDue) yield;
    }
    yield* job.retimeAll();
    return resized;
  }

  private choose(gate: number): boolean {
    const { timer } = this.job;
    const own = timer.cellOfGate[gate];
    const options = this.job.optionsOf(gate);
    const count = this.priceOptions(gate, options);
    let best = this.bestOption(count);
    if (options[best] === own) return false;
    this.measure(gate);
    const { lateness, excess } = this;
    for (let trial = 0; trial < MAX_TRIALS && options[best] !== own; trial++) {
      timer.setCell(gate, options[best]);
      this.measure(gate);
      if (this.excess < excess || (this.excess === excess && this.lateness <= this.guard.tolerance * lateness))
        return true;
      this.excesses[best] = Number.POSITIVE_INFINITY;
      best = this.bestOption(count);
    }
    timer.setCell(gate, own);
    this.measure(gate);
    return false;
  }

  /**
   * Prices options from the cheapest on, until a cell's leakage outweighs all delay around it. Returns how many it
   * priced.
   */
  private priceOptions(gate: number, options: Int32Array): number {
    const { estimator, costs, excesses } = this;
    const { timer, costOfCell } = this.job;
    const own = timer.cellOfGate[gate];
    estimator.focus(gate);
    estimator.price(own);
    const ceiling =
      estimator.excess > 0 ? Number.POSITIVE_INFINITY : costOfCell[own] + Math.abs(estimator.weightedDelay);
    let count = 0;
    for (; count < options.length && costOfCell[options[count]] <= ceiling; count++) {
      estimator.price(options[count]);
      costs[count] = costOfCell[options[count]] + estimator.weightedDelay;
      excesses[count] = estimator.excess;
    }
    return count;
  }

  /** Returns the option with the least excess. Ties go to the least cost. */
  private bestOption(count: number): number {
    const { costs, excesses } = this;
    let best = 0;
    for (let option = 1; option < count; option++)
      if (excesses[option] < excesses[best] || (excesses[option] === excesses[best] && costs[option] < costs[best]))
        best = option;
    return best;
  }

  /** Retimes the gate's drivers and then the gate, and sums the negative slack and the excess on its nets. */
  private measure(gate: number): void {
    const { timer } = this.job;
    const { circuit, firstArc, arcTo, arcsOutOf } = timer.graph;
    const { firstPin, netOfPin } = circuit;
    for (let pin = firstPin[gate]; pin < firstPin[gate + 1]; pin++) if (netOfPin[pin] >= 0) timer.retime(netOfPin[pin]);
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++)
      if (arc === firstArc[gate] || arcTo[arc] >> 1 !== arcTo[arc - 1] >> 1) timer.retime(arcTo[arc] >> 1);
    this.lateness = 0;
    this.excess = 0;
    for (let pin = firstPin[gate]; pin < firstPin[gate + 1]; pin++) {
      const net = netOfPin[pin];
      if (net < 0) continue;
      if (arcsOutOf.start[2 * net + 2] - arcsOutOf.start[2 * net] <= MAX_ARCS_REQUIRED) timer.requireVertex(net);
      this.lateness += Math.max(-this.slackOf(2 * net), -this.slackOf(2 * net + 1), 0);
      this.excess += this.netWeights[net] * timer.excessOf(net);
    }
  }

  /** The required times date from before the sweep, so the slack is corrected for the change in slew since then. */
  private slackOf(node: number): number {
    const { timer } = this.job;
    const moreSlew = timer.slew[node] - this.slewsBefore[node];
    return timer.nodeSlack(node) - this.guard.slewShare * this.estimator.slewSensitivity(node) * moreSlew;
  }
}
