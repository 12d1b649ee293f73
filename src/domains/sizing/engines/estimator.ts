import { overshoot } from '../../../algorithms/timing/loads.ts';
import { type Job, sumOverArcs, type Work } from './job.ts';

/** A slope is a finite difference over this share of a slew or a load, plus the minimum step. */
const STEP_SHARE = 0.1;
const MIN_STEP = 0.01;

/**
 * Estimates the weighted sum of all arc delays for each cell that a gate could take. The gate's own arcs are looked up
 * in the tables. The effects of its pins on their drivers, and of its slews on everything after it, are linearized.
 */
export class Estimator {
  /** The weighted delay of the cell last priced, up to a constant. */
  weightedDelay = 0;
  /** The amount by which that cell would leave the gate's nets over their slew and load limits. */
  excess = 0;
  /** The sum of the weights out of each node, as of `priceSlews`. A wide net cannot be summed for each of its gates. */
  readonly outflow: Float64Array;
  /** The weighted delay that one more ps of slew causes at each node, and the part of that which is due to each arc. */
  private readonly slewPrice: Float64Array;
  private readonly arcSlewPrice: Float64Array;
  // These have an entry for each pin of the gate in focus, and each edge.
  private readonly loadPrice: Float64Array;
  private readonly slewSlope: Float64Array;
  private readonly moreLoad: Float64Array;
  private readonly moreSlew: Float64Array;
  private gate = 0;

  /** `weights` weighs each arc's delay, and `netWeights` each net's excess. The caller may change both. */
  constructor(
    private readonly job: Job,
    private readonly weights: Float64Array,
    private readonly netWeights: Float32Array,
  ) {
    const { vertexCount, circuit } = job.timer.graph;
    const maxPins = circuit.library.cells.reduce((most, { pins }) => Math.max(most, pins.length), 0);
    this.slewPrice = new Float64Array(2 * vertexCount);
    this.outflow = new Float64Array(2 * vertexCount);
    this.arcSlewPrice = new Float64Array(weights.length);
    [this.loadPrice, this.slewSlope, this.moreLoad, this.moreSlew] = [0, 1, 2, 3].map(
      () => new Float64Array(2 * maxPins),
    );
  }

  /** Computes the slew prices. Call it after the weights have changed. */
  *priceSlews(): Work {
    yield* this.job.eachVertex(-1, (vertex) => {
      this.priceNode(2 * vertex);
      this.priceNode(2 * vertex + 1);
    });
  }

  /** The weighted mean of the delay that one more ps of slew at a node adds to the paths through it. */
  slewSensitivity(node: number): number {
    const flow = this.outflow[node];
    return flow > 0 ? this.slewPrice[node] / flow : 0;
  }

  focus(gate: number): void {
    const { timer } = this.job;
    const { circuit, firstArc, arcPin, arcFrom, netCount } = timer.graph;
    const first = circuit.firstPin[gate];
    this.gate = gate;
    for (let pin = first; pin < circuit.firstPin[gate + 1]; pin++) {
      const net = circuit.netOfPin[pin];
      if (net >= 0) timer.retime(net);
      for (let edge = 0; edge < 2; edge++) {
        const slot = 2 * (pin - first) + edge;
        this.loadPrice[slot] = 0;
        this.slewSlope[slot] = 0;
        if (net >= 0) this.priceLoad(2 * net + edge, slot);
      }
    }
    for (let arc = firstArc[gate]; arc < firstArc[gate + 1]; arc++) {
      if (arcFrom[arc] >= 2 * netCount) continue;
      const slot = 2 * (arcPin[arc] - first) + (arcFrom[arc] & 1);
      // The gate's own arcs are looked up with the new slew, and the wire before them with the new load.
      this.loadPrice[slot] +=
        this.weights[arc] * timer.resistance[arcPin[arc]] - this.slewSlope[slot] * this.arcSlewPrice[arc];
    }
    timer.work += 2;
  }

  price(cell: number): void {
    const { timer } = this.job;
    const { cells } = timer.graph.circuit.library;
    const now = cells[timer.cellOfGate[this.gate]].pins;
    const { pins } = cells[cell];
    let sum = 0;
    for (let slot = 0; slot < 2 * pins.length; slot++) {
      const more = pins[slot >> 1].capacitance[slot & 1] - now[slot >> 1].capacitance[slot & 1];
      this.moreLoad[slot] = more;
      this.moreSlew[slot] = more * this.slewSlope[slot];
      sum += more * this.loadPrice[slot];
    }
    this.weightedDelay = sum + this.priceArcs(cell);
    this.excess = this.excessWith(cell);
    timer.work++;
  }

  private priceNode(node: number): void {
    const { timer } = this.job;
    const { found, slew, load, tableOfArc } = timer;
    const { arcsInto, arcsOutOf, arcFrom } = timer.graph;
    const price = sumOverArcs(arcsOutOf, this.arcSlewPrice, node);
    this.slewPrice[node] = price;
    this.outflow[node] = sumOverArcs(arcsOutOf, this.weights, node);
    let worstArc = -1;
    let worstSlew = -1;
    let worstSlope = 0;
    for (let at = arcsInto.start[node]; at < arcsInto.start[node + 1]; at++) {
      const arc = arcsInto.items[at];
      this.arcSlewPrice[arc] = 0;
      if (price === 0 && this.weights[arc] === 0) continue;
      const step = STEP_SHARE * slew[arcFrom[arc]] + MIN_STEP;
      const delay = timer.delay[arc];
      const outSlew = timer.arcSlew[arc];
      timer.estimateArc(arc, tableOfArc[arc], slew[arcFrom[arc]] + step, load[node]);
      this.arcSlewPrice[arc] = (this.weights[arc] * (found[0] - delay)) / step;
      if (outSlew <= worstSlew) continue;
      worstArc = arc;
      worstSlew = outSlew;
      worstSlope = (found[1] - outSlew) / step;
    }
    if (worstArc >= 0) this.arcSlewPrice[worstArc] += price * worstSlope;
  }

  /** Computes what one more fF on a node costs, and what it adds to the node's slew. */
  private priceLoad(node: number, slot: number): void {
    const { timer } = this.job;
    const { found, slew, load, delay, tableOfArc } = timer;
    const { arcsInto, arcFrom, arcPin, circuit } = timer.graph;
    const step = STEP_SHARE * load[node] + MIN_STEP;
    let slower = 0;
    let worstSlew = 0;

    for (let at = arcsInto.start[node]; at < arcsInto.start[node + 1]; at++) {
      const arc = arcsInto.items[at];
      if (circuit.blockOfPin[arcPin[arc]] === this.gate) return;
      timer.estimateArc(arc, tableOfArc[arc], slew[arcFrom[arc]], load[node] + step);
      slower += this.weights[arc] * (found[0] - delay[arc]);
      if (found[1] > worstSlew) worstSlew = found[1];
    }
    this.slewSlope[slot] = (worstSlew - slew[node]) / step;
    this.loadPrice[slot] = slower / step + this.slewSlope[slot] * this.slewPrice[node];
  }

  /** Returns the weighted delay of a cell's own arcs. It leaves the change of each output's slew in `moreSlew`. */
  private priceArcs(cell: number): number {
    const { timer } = this.job;
    const { found, slew, load } = timer;
    const { circuit, firstArc, arcFrom, arcTo, arcPin, arcTable, tablesOfCell, netCount } = timer.graph;
    const tables = tablesOfCell[cell];
    const { arcs } = circuit.library.cells[cell];
    const first = circuit.firstPin[this.gate];
    const end = firstArc[this.gate + 1];
    let sum = 0;
    let worstSlew = 0;
    for (let arc = firstArc[this.gate]; arc < end; arc++) {
      const from = arcFrom[arc];
      const to = arcTo[arc];
      const output = 2 * arcs[arcTable[arc] % arcs.length].to + (to & 1);
      const isCheck = to >= 2 * netCount;
      const moreSlew = from < 2 * netCount ? this.moreSlew[2 * (arcPin[arc] - first) + (from & 1)] : 0;
      const moreLoad = isCheck ? 0 : this.moreLoad[output];
      timer.estimateArc(arc, tables[arcTable[arc]], slew[from] + moreSlew, load[to] + moreLoad);
      sum += this.weights[arc] * found[0];
      if (found[1] > worstSlew) worstSlew = found[1];
      if (isCheck || (arc + 1 < end && arcTo[arc + 1] === to)) continue;
      sum += this.slewPrice[to] * worstSlew;
      this.moreSlew[output] = worstSlew - slew[to];
      worstSlew = 0;
    }
    return sum;
  }

  private excessWith(cell: number): number {
    const { moreLoad, moreSlew } = this;
    const { timer } = this.job;
    const { load, slew, maxLoad, maxSlew } = timer;
    const { circuit, isClock, constraints } = timer.graph;
    const { cells } = circuit.library;
    const now = cells[timer.cellOfGate[this.gate]].pins;
    const { pins } = cells[cell];
    let excess = 0;
    for (let pin = 0; pin < pins.length; pin++) {
      const net = circuit.netOfPin[circuit.firstPin[this.gate] + pin];
      if (net < 0 || isClock[net]) continue;
      const othersLimit = maxLoad[net] < now[pin].maxLoad ? maxLoad[net] : constraints.maxLoad;
      const loadLimit = Math.min(pins[pin].maxLoad, othersLimit);
      const slewLimit = Math.min(maxSlew[net], pins[pin].maxSlew);
      const newLoad = Math.max(load[2 * net] + moreLoad[2 * pin], load[2 * net + 1] + moreLoad[2 * pin + 1]);
      const newSlew = Math.max(slew[2 * net] + moreSlew[2 * pin], slew[2 * net + 1] + moreSlew[2 * pin + 1]);
      excess += this.netWeights[net] * (overshoot(newLoad, loadLimit) + overshoot(newSlew, slewLimit));
    }
    return excess;
  }
}
