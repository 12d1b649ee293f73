// The features of the paper's table 1. Each is a ratio, so that weights carry over to other libraries and clocks.

import type { Timer } from '../../../../algorithms/timing/timer.ts';
import { blockFlags } from '../../../../core/block-set.ts';
import type { Cell } from '../../../../core/gates/library.ts';
import { cellPinOf } from '../../../../core/gates/netlist.ts';
import { clamp } from '../../../../core/geometry.ts';
import { cellsOf, type SizingProblem } from '../../model.ts';
import type { SizerState } from '../filters.ts';
import { costsOf, type Work } from '../job.ts';
import type { PinGraph } from './graph.ts';
import { EDGE_FEATURES, NODE_FEATURES } from './layout.as.ts';

/** Footprint names differ between libraries, so a cell is classified by what its arcs do instead. */
const FOOTPRINTS = ['inverter', 'buffer', 'inverting', 'non-inverting', 'binate', 'register'] as const;
// The columns of a node's features. Gates and pins use different ones, so one matrix can embed each kind differently.
const [IS_SIZABLE, FAN_INS, AREA, IS_OUTPUT, SLACK, CAPACITANCE, GAIN, SLEW] = [6, 7, 8, 9, 10, 12, 13, 14];
// The columns of an edge, each for a rising and then a falling signal.
const [DELAY, RC_DELAY, LAMBDA] = [0, 2, 4];
/** A typical gate's delay is about this share of the period. */
const STAGE = 1 / 20;
const BLOCKS_PER_SLICE = 8000;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** Approximates log₂ from the bits of a float, clamped to ±6. It is fast, and the same on every platform. */
function roughLog2(ratio: number): number {
  float[0] = Math.max(ratio || 0, 0);
  return clamp(floatBits[0] / 2 ** 23 - 127, -6, 6);
}

function footprintOf({ arcs, pins }: Cell): (typeof FOOTPRINTS)[number] {
  if (arcs.some(({ kind }) => kind !== 'logic')) return 'register';
  const senses = new Set(arcs.map(({ fromEdge, toEdge }) => fromEdge === toEdge));
  if (senses.size !== 1) return 'binate';
  if (pins.length === 2) return senses.has(true) ? 'buffer' : 'inverter';
  return senses.has(true) ? 'non-inverting' : 'inverting';
}

export class Features {
  /** A row for each node of the graph. */
  readonly ofNode: Float32Array;
  /** A row for each pin, which serves all the edges that carry the pin's timing. */
  readonly ofEdge: Float32Array;
  // These have an entry for each cell of the library.
  private readonly costs: Float64Array;
  private readonly smallest: Cell[];
  private readonly footprints: number[];
  private readonly inputLoads: number[];
  private readonly fanIns: number[];

  constructor(
    problem: SizingProblem,
    private readonly graph: PinGraph,
  ) {
    const { circuit } = problem.graph;
    const cells = cellsOf(problem);
    this.ofNode = new Float32Array(NODE_FEATURES * (graph.pinCount + circuit.gateCount));
    this.ofEdge = new Float32Array(EDGE_FEATURES * graph.pinCount);
    this.costs = costsOf(problem);
    this.smallest = problem.families.map((family) => cells[family[0]]);
    this.footprints = cells.map((cell) => FOOTPRINTS.indexOf(footprintOf(cell)));
    this.fanIns = cells.map(({ pins }) => pins.filter(({ direction }) => direction === 'input').length);
    this.inputLoads = cells.map(({ pins }) =>
      Math.max(0, ...pins.map(({ direction, capacitance }) => (direction === 'output' ? 0 : capacitance[0]))),
    );
  }

  *update(state: SizerState): Work {
    const { circuit } = state.timer.graph;
    const isSizable = blockFlags(circuit.gateCount, state.gates);
    this.ofEdge.fill(0);
    for (let block = 0; block < circuit.blockNames.length; block++) {
      this.addArcs(state, block);
      for (let pin = circuit.firstPin[block]; pin < circuit.firstPin[block + 1]; pin++) this.setPin(state.timer, pin);
      if (block < circuit.gateCount) this.setGate(state.timer, block, isSizable[block]);
      if (block % BLOCKS_PER_SLICE === BLOCKS_PER_SLICE - 1) yield;
    }
  }

  /** Gathers at each pin the longest delay and the sum of the multipliers of its arcs. */
  private addArcs({ timer, multipliers }: SizerState, block: number): void {
    const { firstArc, arcPin, arcTo, circuit } = timer.graph;
    const add = (pin: number, arc: number): void => {
      const at = EDGE_FEATURES * pin + (arcTo[arc] & 1);
      this.ofEdge[at + DELAY] = Math.max(this.ofEdge[at + DELAY], timer.delay[arc]);
      this.ofEdge[at + LAMBDA] += multipliers[arc];
    };
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
      add(arcPin[arc], arc);
      for (let pin = circuit.firstPin[block]; pin < circuit.firstPin[block + 1]; pin++)
        if (pin !== arcPin[arc] && this.graph.isOutput[pin] && circuit.netOfPin[pin] === arcTo[arc] >> 1) add(pin, arc);
    }
  }

  private setPin(timer: Timer, pin: number): void {
    const { ofNode, ofEdge } = this;
    const { circuit, period } = timer.graph;
    const [net, block] = [circuit.netOfPin[pin], circuit.blockOfPin[pin]];
    const cell = block < circuit.gateCount ? timer.cellOfGate[block] : -1;
    const row = NODE_FEATURES * pin;
    const stage = STAGE * period;
    ofNode[row + IS_OUTPUT] = this.graph.isOutput[pin];
    for (let edge = 0; edge < 2; edge++) {
      const at = EDGE_FEATURES * pin + edge;
      const slack = net < 0 ? 1 : clamp(timer.nodeSlack(2 * net + edge) / period, -1, 1);
      ofNode[row + SLACK + edge] = slack / (Math.abs(slack) + 0.2);
      ofNode[row + SLEW + edge] =
        net < 0 ? 0 : roughLog2(0.1 + timer.slewAt(pin, timer.slew[2 * net + edge]) / stage) / 2;
      ofEdge[at + DELAY] = roughLog2(0.1 + ofEdge[at + DELAY] / stage) / 2;
      ofEdge[at + RC_DELAY] = roughLog2(1 + timer.elmore[pin] / stage);
      ofEdge[at + LAMBDA] = cell < 0 ? 0 : roughLog2((ofEdge[at + LAMBDA] * stage) / this.costs[cell]) / 3;
    }
    if (cell < 0 || net < 0) return;
    if (this.graph.isOutput[pin]) ofNode[row + GAIN] = roughLog2(timer.worstLoad(net) / this.inputLoads[cell]) / 2;
    else {
      const least = this.smallest[cell].pins[pin - circuit.firstPin[block]].capacitance[0];
      const own = cellPinOf(circuit, pin, timer.cellOfGate)?.capacitance[0] ?? 0;
      ofNode[row + CAPACITANCE] = least > 0 ? roughLog2(own / least) / 2 : 0;
    }
  }

  private setGate(timer: Timer, gate: number, isSizable: number): void {
    const { ofNode } = this;
    const cell = timer.cellOfGate[gate];
    const { area } = timer.graph.circuit.library.cells[cell];
    const row = NODE_FEATURES * (this.graph.pinCount + gate);
    ofNode[row + this.footprints[cell]] = 1;
    ofNode[row + IS_SIZABLE] = isSizable;
    ofNode[row + FAN_INS] = roughLog2(Math.max(this.fanIns[cell], 1)) / 2;
    ofNode[row + AREA] = this.smallest[cell].area > 0 ? roughLog2(area / this.smallest[cell].area) / 2 : 0;
  }
}

/** Copies the chosen rows of a table, one after the other. */
export function gatherRows(table: Float32Array, width: number, rows: Int32Array, into: Float32Array): void {
  for (let row = 0; row < rows.length; row++)
    for (let column = 0; column < width; column++) into[row * width + column] = table[rows[row] * width + column];
}
