import { pathTo } from '../../../algorithms/timing/paths.ts';
import { Estimator } from './estimator.ts';
import type { Job, Work } from './job.ts';

interface Change {
  readonly gate: number;
  readonly cell: number;
  readonly merit: number;
}

/** A round tries this many of each gate's most promising cells. */
const CELLS_PER_GATE = 3;
/** A speed-up must deliver this share of its estimated gain, or else wait for the next ranking. */
const MIN_YIELD = 0.5;
/** Smaller pins speed up the drivers, which may make up for all but this share of the gate's own added delay. */
const UNPAID_SHARE = 0.25;

/** Greedy timing and power recovery. The incremental timer checks each change, and harmful ones are undone. */
export class Recovery {
  /** For each arc, the number of late endpoints that have it on their worst path. */
  private readonly lateFlow: Float64Array;
  private readonly lateEstimator: Estimator;

  constructor(
    private readonly job: Job,
    private readonly estimator: Estimator,
    netWeights: Float32Array,
  ) {
    this.lateFlow = new Float64Array(job.timer.delay.length);
    this.lateEstimator = new Estimator(job, this.lateFlow, netWeights);
  }

  /** Makes the cheapest speed-ups first, until no endpoint is late, nothing helps, or the budget of work is used up. */
  *recoverTiming(budget: number): Work {
    const { job } = this;
    const { timer } = job;
    const limit = timer.work + budget;
    for (let helped = true; helped && timer.lateness > 0 && timer.work < limit; ) {
      const changes = yield* this.speedUps();
      const touched = new Set<number>();
      for (const { gate, cell, merit } of changes) {
        if (timer.lateness === 0 || timer.work >= limit) break;
        if (touched.has(gate) || !this.isNearLate(gate)) continue;
        const { lateness } = timer;
        const more = job.costOfCell[cell] - job.costOfCell[timer.cellOfGate[gate]];
        const least = touched.size === 0 ? 0 : Math.max(more, 0) * merit * MIN_YIELD;
        if (this.attempt(gate, cell, () => timer.lateness < lateness - least)) touched.add(gate);
        if (job.isDue) yield;
      }
      helped = touched.size > 0;
    }
  }

  /** Gives gates cheaper cells wherever no endpoint gets later. Those that cost least in weighted delay go first. */
  *recoverPower(budget: number): Work {
    const { job } = this;
    const { timer, costOfCell } = job;
    const limit = timer.work + budget;
    for (let helped = true; helped && timer.work < limit; ) {
      helped = false;
      yield* this.estimator.priceSlews();
      const changes = yield* this.rank(this.estimator, job.gates, (more, slower) =>
        more < 0 ? -more / Math.max(slower, 1e-12) : 0,
      );
      for (const { gate, cell } of changes) {
        if (timer.work >= limit) break;
        if (costOfCell[cell] >= costOfCell[timer.cellOfGate[gate]] || !this.fits(gate, cell)) continue;
        const { lateness } = timer;
        if (this.attempt(gate, cell, () => timer.lateness <= lateness)) helped = true;
        if (job.isDue) yield;
      }
    }
  }

  /**
   * Whether the gate's own arcs stay within their slack with this cell. This avoids most of the trials that would fail.
   */
  private fits(gate: number, cell: number): boolean {
    const { timer } = this.job;
    const { firstArc, arcFrom, arcTo, arcTable, tablesOfCell, circuit } = timer.graph;
    const [now, then] = [timer.cellOfGate[gate], cell].map((each) => circuit.library.cells[each].pins);
    const relieves = then.some(({ capacitance }, pin) => capacitance[0] < now[pin].capacitance[0]);
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++) {
      timer.estimateArc(arc, tablesOfCell[cell][arcTable[arc]], timer.slew[arcFrom[arc]], timer.load[arcTo[arc]]);
      if ((timer.found[0] - timer.delay[arc]) * (relieves ? UNPAID_SHARE : 1) > Math.max(timer.arcSlack(arc), 0))
        return false;
    }
    return true;
  }

  private attempt(gate: number, cell: number, isBetter: () => boolean): boolean {
    const { timer } = this.job;
    const { excess } = timer;
    const own = timer.cellOfGate[gate];
    timer.resize(gate, cell);
    timer.updateArrivals();
    const keeps = timer.excess <= excess && isBetter();
    if (!keeps) timer.resize(gate, own);
    timer.update();
    return keeps;
  }

  /** Whether a gate is on a late path, or loads one. */
  private isNearLate(gate: number): boolean {
    const { timer } = this.job;
    const { firstPin, netOfPin } = timer.graph.circuit;
    for (let pin = firstPin[gate]; pin < firstPin[gate + 1]; pin++)
      if (netOfPin[pin] >= 0 && timer.slack(netOfPin[pin]) < 0) return true;
    return false;
  }

  private *speedUps(): Work<Change[]> {
    const { job, lateFlow } = this;
    const { timer } = job;
    const { netCount, order } = timer.graph;
    lateFlow.fill(0);
    for (let endpoint = netCount; endpoint < order.length; endpoint++)
      if (timer.slack(endpoint) < 0) for (const arc of pathTo(timer, endpoint).arcs) lateFlow[arc]++;
    yield* this.lateEstimator.priceSlews();
    const gates = job.gates.filter((gate) => this.isNearLate(gate));
    return yield* this.rank(this.lateEstimator, gates, (more, slower, gate) => {
      const gain = Math.min(-slower, this.maxGain(gate));
      return gain / Math.max(more, 1e-9);
    });
  }

  /** An upper bound on what resizing a gate can gain: the negative slack of the late paths through its nets. */
  private maxGain(gate: number): number {
    const { timer } = this.job;
    const { circuit } = timer.graph;
    const { outflow } = this.lateEstimator;
    let most = 0;
    for (let pin = circuit.firstPin[gate]; pin < circuit.firstPin[gate + 1]; pin++) {
      const net = circuit.netOfPin[pin];
      if (net < 0 || timer.slack(net) >= 0) continue;
      most = Math.max(most, -(outflow[2 * net] + outflow[2 * net + 1]) * timer.slack(net));
    }
    return most;
  }

  /**
   * Ranks the best few changes of each gate. `meritOf` gets the added cost and weighted delay, and rejects with 0 or
   * less.
   */
  private *rank(
    estimator: Estimator,
    gates: Int32Array,
    meritOf: (more: number, slower: number, gate: number) => number,
  ): Work<Change[]> {
    const { job } = this;
    const { timer, costOfCell } = job;
    const byMerit = (a: Change, b: Change): number => b.merit - a.merit;
    const changes: Change[] = [];
    for (const gate of gates) {
      const own = timer.cellOfGate[gate];
      const options = job
        .optionsOf(gate)
        .filter((cell) => cell !== own && meritOf(costOfCell[cell] - costOfCell[own], -1, gate) > 0);
      if (options.length === 0) continue;
      estimator.focus(gate);
      estimator.price(own);
      const { weightedDelay, excess } = estimator;
      const found: Change[] = [];
      for (const cell of options) {
        estimator.price(cell);
        const merit = meritOf(costOfCell[cell] - costOfCell[own], estimator.weightedDelay - weightedDelay, gate);
        if (merit > 0 && estimator.excess <= excess) found.push({ gate, cell, merit });
      }
      changes.push(...found.sort(byMerit).slice(0, CELLS_PER_GATE));
      if (job.isDue) yield;
    }
    return changes.sort(byMerit);
  }
}
