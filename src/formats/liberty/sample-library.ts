// A made-up 45 nm library, from a first-order model of gates: three thresholds and six drive strengths.

export interface GateKind {
  readonly inputs: readonly string[];
  readonly logic: string;
  /** Logical effort and parasitic delay, an inverter's being 1. */
  readonly effort: number;
  readonly parasitic: number;
  /** The width in sites, at the lowest drive strength. */
  readonly width: number;
}

export const KINDS = {
  INV: { inputs: ['A'], logic: '!A', effort: 1, parasitic: 1, width: 2 },
  BUF: { inputs: ['A'], logic: 'A', effort: 0.45, parasitic: 3.6, width: 3 },
  NAND2: { inputs: ['A', 'B'], logic: '!(A&B)', effort: 1.33, parasitic: 1.8, width: 3 },
  NOR2: { inputs: ['A', 'B'], logic: '!(A|B)', effort: 1.6, parasitic: 2, width: 3 },
  NAND3: { inputs: ['A', 'B', 'C'], logic: '!(A&B&C)', effort: 1.67, parasitic: 2.8, width: 4 },
  AOI21: { inputs: ['A', 'B', 'C'], logic: '!(A&B|C)', effort: 1.9, parasitic: 2.6, width: 4 },
  OAI21: { inputs: ['A', 'B', 'C'], logic: '!((A|B)&C)', effort: 1.9, parasitic: 2.6, width: 4 },
  XOR2: { inputs: ['A', 'B'], logic: 'A^B', effort: 2.4, parasitic: 4, width: 6 },
  DFF: { inputs: ['CK', 'D'], logic: 'IQ', effort: 1, parasitic: 11, width: 14 },
} as const satisfies Record<string, GateKind>;

export type Kind = keyof typeof KINDS;

interface Threshold {
  readonly name: string;
  readonly slowness: number;
  readonly leakage: number;
}

/** Varies the library, so that a learned model is trained on more than one. */
export interface LibraryStyle {
  readonly thresholds: readonly Threshold[];
  readonly drives: readonly number[];
  // These scale every figure of their kind.
  readonly time: number;
  readonly capacitance: number;
  readonly area: number;
}

const SAMPLE_STYLE: LibraryStyle = {
  thresholds: [
    { name: 'HVT', slowness: 1.32, leakage: 1 },
    { name: 'SVT', slowness: 1.12, leakage: 4 },
    { name: 'LVT', slowness: 1, leakage: 14 },
  ],
  drives: [1, 2, 3, 4, 8, 16],
  time: 1,
  capacitance: 1,
  area: 1,
};
const SLEWS = [4, 20, 60, 140, 320];
const LOADS = [0, 2, 6, 16, 40];
/** The figures of the smallest inverter at the lowest threshold, in kΩ, fF and ps. */
const RESISTANCE = 3.6;
const INPUT_CAPACITANCE = 0.9;
const TAU = RESISTANCE * INPUT_CAPACITANCE;
/** In µm. */
export const ROW_HEIGHT = 1.4;
const SITE_WIDTH = 0.19;

export function cellName(kind: Kind, drive = 2, threshold = 'SVT'): string {
  return `${kind}_X${drive}_${threshold}`;
}

export function outputOf(kind: Kind): string {
  return kind === 'DFF' ? 'Q' : 'Y';
}

function listOf(values: readonly number[], factor: number): string {
  return values.map((value) => Number((value * factor).toPrecision(6))).join(', ');
}

type Formula = (slew: number, column: number) => number;

function table(style: LibraryStyle, name: string, template: string, columns: number[], value: Formula): string {
  const rowAt = (slew: number): string[] => columns.map((column) => (style.time * value(slew, column)).toFixed(2));
  const rows = SLEWS.map((slew) => `"${rowAt(slew).join(', ')}"`);
  const index = listOf(columns, template === 'delay' ? style.capacitance : style.time);
  return `        ${name} (${template}) { index_2 ("${index}"); values (${rows.join(', ')}); }\n`;
}

function timing(style: LibraryStyle, kind: Kind, pin: number, drive: number, slowness: number): string {
  const { inputs, parasitic } = KINDS[kind];
  const loads = LOADS.map((load) => load * drive);
  const tables = Object.entries({ rise: 1.08, fall: 0.92 }).map(([edge, skew]) => {
    const charging = (load: number): number => (slowness * skew * RESISTANCE * load) / drive;
    // Inputs further from the output are a little slower.
    const own = slowness * TAU * parasitic * (1 + 0.1 * pin);
    const delay: Formula = (slew, load) => own + charging(load) + 0.3 * Math.sqrt(slew * (4 + charging(load) / 2));
    const slewOut: Formula = (slew, load) =>
      Math.sqrt((6 + 1.3 * charging(load)) * (6 + 1.3 * charging(load)) + 0.05 * slew * slew);
    return (
      table(style, `cell_${edge}`, 'delay', loads, delay) + table(style, `${edge}_transition`, 'delay', loads, slewOut)
    );
  });
  const sense = kind === 'XOR2' ? 'non_unate' : kind === 'BUF' ? 'positive_unate' : 'negative_unate';
  const type = kind === 'DFF' ? 'timing_type : rising_edge' : `timing_sense : ${sense}`;
  return `      timing () {\n        related_pin : "${inputs[pin]}"; ${type};\n${tables.join('')}      }\n`;
}

function setup(style: LibraryStyle, slowness: number): string {
  const tables = ['rise', 'fall'].map((edge, index) => {
    const time: Formula = (slew, clockSlew) => slowness * (14 + 5 * index) + 0.16 * slew - 0.05 * clockSlew;
    return table(style, `${edge}_constraint`, 'setup', [4, 100], time);
  });
  return `\n      timing () {\n        related_pin : "CK"; timing_type : setup_rising;\n${tables.join('')}      }\n   `;
}

function cell(style: LibraryStyle, kind: Kind, drive: number, { name, slowness, leakage }: Threshold): string {
  const { inputs, logic, effort, width } = KINDS[kind];
  const isRegister = kind === 'DFF';
  const sites = width + (drive - 1) * (isRegister ? 1 : Math.ceil(width / 3));
  const capacitance = style.capacitance * INPUT_CAPACITANCE * effort * (isRegister ? 1 : drive);
  const pins = inputs.map(
    (pin) =>
      `    pin (${pin}) { direction : input; capacitance : ${capacitance.toFixed(3)};${pin === 'D' ? setup(style, slowness) : ''} }\n`,
  );
  const timings = (isRegister ? [0] : [...inputs.keys()]).map((pin) => timing(style, kind, pin, drive, slowness));
  return `  cell (${cellName(kind, drive, name)}) {
    area : ${(style.area * sites * SITE_WIDTH * ROW_HEIGHT).toFixed(3)}; cell_footprint : ${kind}; threshold_voltage_group : ${name};
    cell_leakage_power : ${leakage * (isRegister ? 2 * sites : 2 * width * drive)};
${isRegister ? '    ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; }\n' : ''}${pins.join('')}    pin (${outputOf(kind)}) {
      direction : output; function : "${logic}"; max_capacitance : ${listOf([30 * drive], style.capacitance)};
${timings.join('')}    }
  }
`;
}

export function libraryText(style = SAMPLE_STYLE): string {
  const kinds = Object.keys(KINDS) as Kind[];
  const cells = kinds.flatMap((kind) =>
    style.thresholds.flatMap((threshold) => style.drives.map((drive) => cell(style, kind, drive, threshold))),
  );
  const template = (name: string, rows: string, columns: string): string =>
    `  lu_table_template (${name}) { variable_1 : ${rows}; variable_2 : ${columns}; index_1 ("${listOf(SLEWS, style.time)}"); index_2 ("0, 1"); }\n`;
  return `library (sample45) {
  delay_model : table_lookup;
  time_unit : "1ps"; leakage_power_unit : "1nW"; pulling_resistance_unit : "1kohm"; capacitive_load_unit (1, ff);
  voltage_unit : "1V"; current_unit : "1mA";
${['rise', 'fall'].map((edge) => `  slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80; input_threshold_pct_${edge} : 50; output_threshold_pct_${edge} : 50;\n`).join('')}  default_max_transition : ${listOf([200], style.time)};
${template('delay', 'input_net_transition', 'total_output_net_capacitance')}${template('setup', 'constrained_pin_transition', 'related_pin_transition')}${cells.join('')}}
`;
}
