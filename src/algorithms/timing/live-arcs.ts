import type { Constraints, DisabledArcs } from '../../core/gates/constraints.ts';
import { type ArcModel, type Cell, type CellArc, type Logic, pinNamed } from '../../core/gates/library.ts';
import { type Circuit, cellOf, cellPinOf, drives, HIGH, LOW, pinsOn } from '../../core/gates/netlist.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { FOLLOWS, OPPOSES, outcomeOf, UNKNOWN } from './constant-logic.ts';

/** The value at each pin of a cell: 0, 1 or `UNKNOWN`. */
export type PinValues = ArrayLike<number>;

/** Evaluates a function of the cell's pins. The result also shows how it moves with the pin named `moving`. */
function resultOf(cell: Cell, values: PinValues, logic?: Logic, moving?: string): number {
  if (!logic) return UNKNOWN;
  return outcomeOf(logic.steps, (name) =>
    name === moving ? UNKNOWN | FOLLOWS : (values[pinNamed(cell, name)] ?? UNKNOWN),
  );
}

/** Returns the models whose condition can hold. A model without a condition covers the states that no other does. */
export function possibleModels(cell: Cell, values: PinValues, { from, to, models }: CellArc): ArcModel[] {
  const isCovered = cell.arcs.some(
    (arc) => arc.from === from && arc.to === to && arc.models.some(({ when }) => resultOf(cell, values, when) === 1),
  );
  return models.filter(({ when }) => (when ? resultOf(cell, values, when) !== 0 : !isCovered));
}

/** Propagates constants from ties and case analysis, applies `set_disable_timing`, and tells which arcs remain. */
export class LiveArcs {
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

  /** Returns undefined if no pin of the gate is constant. */
  constantsOf(gate: number): PinValues | undefined {
    const { firstPin } = this.circuit;
    return this.hasConstant[gate] ? this.values.subarray(firstPin[gate], firstPin[gate + 1]) : undefined;
  }

  canSwitch(pin: number): boolean {
    return this.circuit.netOfPin[pin] >= 0 && this.values[pin] === UNKNOWN;
  }

  /** A disabled pin passes no signal on, but is still checked. */
  passes(pin: number): boolean {
    const { disabledPins } = this.constraints;
    return this.canSwitch(pin) && !(disabledPins.size > 0 && disabledPins.has(pin));
  }

  /** A live arc sets the slew at its output, even if it `carries` no path. */
  isLive(gate: number, arc: CellArc): boolean {
    const { kind, from, to } = arc;
    const first = this.circuit.firstPin[gate];
    const { keepsIdleSlews, disabledWiresTo } = this.constraints;
    if (!this.passes(first + from) || !this.canSwitch(first + to)) return false;
    if (!keepsIdleSlews && kind === 'logic' && (!this.passes(first + to) || disabledWiresTo.has(first + from)))
      return false;
    // Disabling a whole gate leaves its checks.
    const isNamed = (arcs: DisabledArcs): boolean =>
      (arcs.from ?? from) === from &&
      (arcs.to ?? to) === to &&
      (kind !== 'setup' || (arcs.from ?? arcs.to) !== undefined);
    if (this.constraints.disabled.get(gate)?.some(isNamed)) return false;
    const values = this.constantsOf(gate);
    if (!values) return true;
    return possibleModels(cellOf(this.circuit, gate), values, arc).length > 0 && this.senseOf(gate, arc) > 0;
  }

  /**
   * Whether the arc's sense is possible under the constants. An XOR with one constant input has only one of its two
   * senses.
   */
  carries(gate: number, arc: CellArc): boolean {
    return !this.hasConstant[gate] || (this.senseOf(gate, arc) & (arc.fromEdge === arc.toEdge ? FOLLOWS : OPPOSES)) > 0;
  }

  /** The ways in which the arc's output can move with its input. */
  private senseOf(gate: number, { kind, from, to }: CellArc): number {
    const cell = cellOf(this.circuit, gate);
    const values = this.constantsOf(gate) ?? [];
    const { threeState, logic = threeState?.data } = cell.pins[to];
    const { name } = cell.pins[from];
    if (kind !== 'logic' || !logic?.variables.includes(name)) return FOLLOWS | OPPOSES;
    if (resultOf(cell, values, threeState?.floats) === 1) return 0;
    return resultOf(cell, values, logic, name) & (FOLLOWS | OPPOSES);
  }

  private hold(pin: number, value: number): void {
    if (this.values[pin] !== UNKNOWN || value === UNKNOWN) return;
    this.values[pin] = value;
    this.hasConstant[this.circuit.blockOfPin[pin]] = 1;
    this.pending.push(pin);
  }

  private spread(pin: number): void {
    const { circuit } = this;
    const net = circuit.netOfPin[pin];
    const gate = circuit.blockOfPin[pin];
    if (drives(circuit, pin)) {
      for (const other of pinsOn(circuit, net)) if (!drives(circuit, other)) this.hold(other, this.values[pin]);
    } else if (gate < circuit.gateCount) {
      const cell = cellOf(circuit, gate);
      const values = this.constantsOf(gate) ?? [];
      cell.pins.forEach(({ logic, threeState }, output) => {
        const isDriven = threeState && resultOf(cell, values, threeState.floats) === 0;
        this.hold(circuit.firstPin[gate] + output, resultOf(cell, values, isDriven ? threeState.data : logic));
      });
    }
  }
}

/** Finds the pins of combinational gates from which a signal goes no further. */
export function deadEnds(circuit: Circuit, live: LiveArcs, clockSources: ReadonlyMap<number, unknown>): number[] {
  const { netOfPin, firstPin, gateCount } = circuit;
  const isLoad = (pin: number): boolean => live.canSwitch(pin) && !clockSources.has(pin);
  const leadsOn = (gate: number, pin: number): boolean => {
    const { arcs } = cellOf(circuit, gate);
    const own = pin - firstPin[gate];
    if (arcs.some(({ kind, from, to }) => kind !== 'logic' && (from === own || to === own))) return true;
    if (drives(circuit, pin)) return pinsOn(circuit, netOfPin[pin]).some((other) => other !== pin && isLoad(other));
    return arcs.some((arc) => arc.from === own && (netOfPin[firstPin[gate] + arc.to] < 0 || live.isLive(gate, arc)));
  };
  return [...indicesWhere(firstPin[gateCount], (pin) => live.canSwitch(pin) && !leadsOn(circuit.blockOfPin[pin], pin))];
}
