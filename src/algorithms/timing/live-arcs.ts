import { bucket } from '../../core/buckets.ts';
import { type Circuit, cellOf, cellPinOf, drives } from './circuit.ts';
import type { Constraints } from './constraints.ts';
import { type CellArc, type Logic, pinNamed } from './library.ts';
import { HIGH, LOW } from './verilog/signals.ts';

const UNKNOWN = -1;

/** Tells which arcs can carry a signal, given ties, case analysis and `set_disable_timing`. */
export class LiveArcs {
  /** By pin: 0 or 1 where it is constant. */
  private readonly values: Int8Array;
  private readonly hasConstant: Uint8Array;
  private readonly pending: number[] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly constraints: Constraints,
  ) {
    const { netOfPin, blockNames } = circuit;
    this.values = new Int8Array(netOfPin.length).fill(UNKNOWN);
    this.hasConstant = new Uint8Array(blockNames.length);
    for (const [pin, value] of constraints.caseValues) this.hold(pin, value);
    netOfPin.forEach((net, pin) => {
      const logic = net >= 0 ? cellPinOf(circuit, pin)?.logic : undefined;
      if (net === LOW || net === HIGH) this.hold(pin, Number(net === HIGH));
      else if (logic?.variables.length === 0) this.hold(pin, logic.truth[0]);
    });
    for (const pin of this.pending) this.spread(pin);
  }

  isLive(gate: number, { kind, from, to }: CellArc): boolean {
    const { circuit, values } = this;
    const first = circuit.firstPin[gate];
    if (circuit.netOfPin[first + from] < 0 || circuit.netOfPin[first + to] < 0) return false;
    const disabled = this.constraints.disabled.get(gate);
    if (disabled?.some((arcs) => (arcs.from ?? from) === from && (arcs.to ?? to) === to)) return false;
    if (!this.hasConstant[gate]) return true;
    if (values[first + from] !== UNKNOWN || values[first + to] !== UNKNOWN) return false;
    const { pins } = cellOf(circuit, gate);
    const { logic } = pins[to];
    const variable = kind === 'logic' && logic ? logic.variables.indexOf(pins[from].name) : -1;
    if (!logic || variable < 0) return true;
    return this.possibleRows(gate, logic).some((row) => logic.truth[row] !== logic.truth[row ^ (1 << variable)]);
  }

  private hold(pin: number, value: number): void {
    if (this.values[pin] !== UNKNOWN) return;
    this.values[pin] = value;
    this.hasConstant[this.circuit.blockOfPin[pin]] = 1;
    this.pending.push(pin);
  }

  private spread(pin: number): void {
    const { circuit } = this;
    const net = circuit.netOfPin[pin];
    const gate = circuit.blockOfPin[pin];
    if (drives(circuit, pin)) {
      if (net >= 0)
        for (const other of bucket(circuit.pinsOfNet, net))
          if (!drives(circuit, other)) this.hold(other, this.values[pin]);
    } else if (gate < circuit.gateCount) {
      cellOf(circuit, gate).pins.forEach(({ logic }, output) => {
        const results = new Set(logic && this.possibleRows(gate, logic).map((row) => logic.truth[row]));
        if (results.size === 1) this.hold(circuit.firstPin[gate] + output, Number(results.has(1)));
      });
    }
  }

  /** The rows of a truth table that agree with the gate's constant pins. */
  private possibleRows(gate: number, { variables, truth }: Logic): number[] {
    const known = variables.map((name) => {
      const pin = pinNamed(cellOf(this.circuit, gate), name);
      return pin < 0 ? UNKNOWN : this.values[this.circuit.firstPin[gate] + pin];
    });
    return [...truth.keys()].filter((row) =>
      known.every((value, bit) => value === UNKNOWN || value === ((row >> bit) & 1)),
    );
  }
}
