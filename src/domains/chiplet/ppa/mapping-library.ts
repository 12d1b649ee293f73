// The cells that modules are mapped to, as plain Liberty. ABC crashes on much that the format allows, and reads the
// library anew for each module, so it gets only what it needs. The timer still reads the library as it was given.

import { InputError } from '../../../core/errors.ts';
import { type Cell, type CellArc, type Library, type Logic, valueAt } from '../../../core/gates/library.ts';

const MAX_INPUTS = 4;
/** The axes of the tables: slews in inverter delays, and loads in multiples of the cell's own input capacitance. */
const SLEWS = [0.25, 1, 2, 4, 8];
const LOADS = [0.5, 2, 6, 16, 48];

export interface MappingLibrary {
  readonly text: string;
  /** The library's smallest inverter. */
  readonly inverter: Cell;
  /** That inverter's input capacitance in fF, and its fanout-of-4 delay in ps. */
  readonly unitLoad: number;
  readonly unitDelay: number;
}

const inputsOf = ({ pins }: Cell): Cell['pins'] => pins.filter(({ direction }) => direction === 'input');
const outputsOf = ({ pins }: Cell): Cell['pins'] => pins.filter(({ direction }) => direction !== 'input');
const inputLoadOf = (cell: Cell): number => inputsOf(cell)[0].capacitance[0];

function isGate(cell: Cell): boolean {
  const [inputs, [output, other]] = [inputsOf(cell), outputsOf(cell)];
  if (!output?.logic || other || inputs.length < 1 || inputs.length > MAX_INPUTS) return false;
  const isTimed = (name: string): boolean => cell.arcs.some(({ from }) => cell.pins[from].name === name);
  const { variables } = output.logic;
  return (
    cell.arcs.every(({ kind }) => kind === 'logic') &&
    variables.length === inputs.length &&
    inputs.every(({ name }) => variables.includes(name) && isTimed(name))
  );
}

/** Whether a cell is a flip-flop whose only inputs are a rising clock and a data pin. */
function isPlainRegister(cell: Cell): boolean {
  const launches = cell.arcs.filter(({ kind }) => kind === 'launch');
  const isChecked = cell.arcs.some(({ kind }) => kind === 'setup');
  return !cell.isLatch && inputsOf(cell).length === 2 && isChecked && launches.at(0)?.fromEdge === 0;
}

function formulaOf({ variables, truth }: Logic): string {
  const minterm = (row: number): string => variables.map((name, at) => ((row >> at) & 1 ? name : `!${name}`)).join('&');
  return [...truth.keys()].flatMap((row) => (truth[row] ? `(${minterm(row)})` : [])).join('|');
}

function timingText(cell: Cell, pin: string, slews: readonly number[]): string {
  const arcs = cell.arcs.filter(({ from }) => cell.pins[from].name === pin);
  const loads = LOADS.map((load) => load * inputLoadOf(cell));
  const table = (name: string, own: readonly CellArc[], figure: 'delay' | 'slew'): string => {
    const models = (own.length > 0 ? own : arcs).flatMap((arc) => arc.models);
    const worst = (slew: number, load: number): string =>
      Math.max(0, ...models.map((model) => valueAt(model[figure], slew, load))).toFixed(3);
    const rows = slews.map((slew) => `"${loads.map((load) => worst(slew, load)).join(', ')}"`);
    const [across, down] = [slews, loads].map((axis) => axis.map((value) => value.toFixed(4)).join(', '));
    return `${name} (grid) {\nindex_1 ("${across}");\nindex_2 ("${down}");\nvalues (${rows.join(', ')});\n}\n`;
  };
  const tables = ['rise', 'fall'].map((edge, toEdge) => {
    const own = arcs.filter((arc) => arc.toEdge === toEdge);
    return table(`cell_${edge}`, own, 'delay') + table(`${edge}_transition`, own, 'slew');
  });
  const senses = new Set(arcs.map(({ fromEdge, toEdge }) => (fromEdge === toEdge ? 'positive' : 'negative')));
  const sense = senses.size > 1 ? 'non' : [...senses][0];
  return `timing () {\nrelated_pin : "${pin}";\ntiming_sense : ${sense}_unate;\n${tables.join('')}}\n`;
}

function cellText(cell: Cell, state: string, output: string): string {
  const inputs = inputsOf(cell).map(
    ({ name, capacitance }) => `pin (${name}) {\ndirection : input;\ncapacitance : ${capacitance[0].toFixed(4)};\n}\n`,
  );
  const pin = `pin (${outputsOf(cell)[0].name}) {\ndirection : output;\n${output}}\n`;
  return `cell (${cell.name}) {\narea : ${cell.area};\n${state}${inputs.join('')}${pin}}\n`;
}

function gateText(cell: Cell, slews: readonly number[]): string {
  const timings = inputsOf(cell).map(({ name }) => timingText(cell, name, slews));
  return cellText(cell, '', `function : "${formulaOf(outputsOf(cell)[0].logic as Logic)}";\n${timings.join('')}`);
}

function registerText(cell: Cell): string {
  const { from, to } = cell.arcs.find(({ kind }) => kind === 'setup') as CellArc;
  const state = `ff (IQ, IQN) {\nnext_state : "${cell.pins[to].name}";\nclocked_on : "${cell.pins[from].name}";\n}\n`;
  return cellText(cell, state, 'function : "IQ";\n');
}

export function mappingLibrary({ cells }: Library): MappingLibrary {
  const usable = cells.filter(({ dontUse, area }) => !dontUse && area > 0).sort((a, b) => a.area - b.area);
  const gates = usable.filter(isGate);
  const withTruth = (...truths: string[]): Cell | undefined =>
    gates.find((gate) => truths.includes(outputsOf(gate)[0].logic?.truth.join('') ?? ''));
  const needed = (what: string, cell?: Cell): Cell => {
    if (cell) return cell;
    throw new InputError(`expected ${what} among the usable cells of the library, with an area and timing; found none`);
  };
  const inverter = needed('an inverter', withTruth('10'));
  needed('a buffer', withTruth('01'));
  needed('a NAND or NOR of two inputs', withTruth('1110', '1000'));
  const register = needed('a plain flip-flop on the rising edge', usable.find(isPlainRegister));
  const unitLoad = inputLoadOf(inverter);
  const [{ delay, slew }] = inverter.arcs[0].models;
  const unitDelay = valueAt(delay, valueAt(slew, slew.rows[0], 4 * unitLoad), 4 * unitLoad);
  const slews = SLEWS.map((factor) => factor * unitDelay);
  const text = `library (mapping) {
time_unit : "1ps";
capacitive_load_unit (1, ff);
lu_table_template (grid) {
variable_1 : input_net_transition;
variable_2 : total_output_net_capacitance;
index_1 ("${SLEWS.join(', ')}");
index_2 ("${LOADS.join(', ')}");
}
${gates.map((gate) => gateText(gate, slews)).join('')}${registerText(register)}}
`;
  return { text, inverter, unitLoad, unitDelay };
}
