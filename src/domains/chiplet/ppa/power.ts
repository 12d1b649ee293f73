// Vectorless estimation of switching power, by propagating signal probabilities.

import type { TimingGraph } from '../../../algorithms/timing/graph.ts';
import type { Timer } from '../../../algorithms/timing/timer.ts';
import type { Logic } from '../../../core/gates/library.ts';
import { cellOf } from '../../../core/gates/netlist.ts';

/** Inputs and registers change in this share of the cycles. */
const ACTIVITY = 0.2;

function chanceOf({ truth }: Logic, inputs: readonly number[]): number {
  const chanceOfRow = (row: number): number =>
    inputs.reduce((product, chance, at) => product * ((row >> at) & 1 ? chance : 1 - chance), 1);
  return truth.reduce((sum, value, row) => (value ? sum + chanceOfRow(row) : sum), 0);
}

/** How often each net toggles in a cycle, assuming that the inputs of each gate are independent. */
export function togglesOf({ circuit, order, netCount, arcsInto, arcPin, isClock }: TimingGraph): Float64Array {
  const chances = new Float64Array(netCount).fill(0.5);
  for (const net of order) {
    if (net >= netCount || arcsInto.start[2 * net] === arcsInto.start[2 * net + 2]) continue;
    const gate = circuit.blockOfPin[arcPin[arcsInto.items[arcsInto.start[2 * net]]]];
    if (gate >= circuit.gateCount) continue;
    const { pins, arcs } = cellOf(circuit, gate);
    const nets = circuit.netOfPin.subarray(circuit.firstPin[gate]);
    const logic = pins.find((_, pin) => nets[pin] === net)?.logic;
    if (!logic || arcs.some(({ kind }) => kind !== 'logic')) continue;
    const inputs = logic.variables.map((variable) => nets[pins.findIndex(({ name }) => name === variable)]);
    const inputChances = inputs.map((input) => chances[input] ?? 0.5);
    chances[net] = chanceOf(logic, inputChances);
  }
  return chances.map((chance, net) => (isClock[net] ? 2 : 4 * ACTIVITY * chance * (1 - chance)));
}

/** The energy, in joules, that charging the pins and wires takes in one cycle. */
export function energyPerCycle(timer: Timer, volts: number): number {
  const femtofarads = togglesOf(timer.graph).reduce((sum, toggles, net) => sum + toggles * timer.worstLoad(net), 0);
  return 0.5e-15 * femtofarads * volts * volts;
}
