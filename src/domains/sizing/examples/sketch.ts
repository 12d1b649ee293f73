import type { TextFile } from '../../../core/contracts/format.ts';
import { cellName, KINDS, type Kind, outputOf } from '../../../formats/liberty/sample-library.ts';

export const CLOCK = 'clk';

export interface Gate {
  readonly kind: Kind;
  readonly name: string;
  /** The nets on its inputs, in the library's order. */
  readonly inputs: string[];
  readonly output: string;
}

/** A generated netlist. Its ports are the clock and two buses, `in` and `out`. */
export class Sketch {
  readonly gates: Gate[] = [];
  /** The nets behind `out`, from bit 0. */
  readonly outputs: string[] = [];

  constructor(
    readonly name: string,
    readonly inputCount: number,
  ) {}

  /** Returns the net that it drives. */
  add(kind: Kind, ...inputs: string[]): string {
    const number = this.gates.length;
    const output = `n${number}`;
    if (kind === 'DFF') this.gates.push({ kind, name: `r${number}`, inputs: [CLOCK, ...inputs], output });
    else this.gates.push({ kind, name: `g${number}`, inputs, output });
    return output;
  }

  verilog(): string {
    const { name, inputCount, gates, outputs } = this;
    const instances = gates.map(({ kind, name: instance, inputs, output }) => {
      const pins = inputs.map((net, pin) => `.${KINDS[kind].inputs[pin]}(${net}), `).join('');
      return `  ${cellName(kind)} ${instance} (${pins}.${outputOf(kind)}(${output}));\n`;
    });
    return [
      `module ${name} (${CLOCK}, in, out);\n  input ${CLOCK};\n  input [${inputCount - 1}:0] in;\n  output [${outputs.length - 1}:0] out;\n`,
      gates.map(({ output }) => `  wire ${output};\n`).join(''),
      instances.join(''),
      ...outputs.map((net, bit) => `  assign out[${bit}] = ${net};\n`),
      'endmodule\n',
    ].join('');
  }
}

export function sdcText(period: number): string {
  return `set period ${period}
create_clock -name core -period $period [get_ports ${CLOCK}]
set_clock_transition 20 [get_clocks core]
set_input_delay [expr {0.2 * $period}] -clock core [get_ports {in[*]}]
set_output_delay [expr {0.2 * $period}] -clock core [all_outputs]
set_driving_cell -lib_cell ${cellName('BUF', 8)} [get_ports {in[*]}]
set_load 4 [all_outputs]
`;
}

export function spefHeader(name: string): string {
  const fields = ['DATE', 'VENDOR', 'PROGRAM', 'VERSION'].map((field) => `*${field} ""\n`).join('');
  const syntax = '*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n';
  const units = '*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 KOHM\n*L_UNIT 1 UH\n';
  return `*SPEF "IEEE 1481-1998"\n*DESIGN "${name}"\n${fields}*DESIGN_FLOW "PIN_CAP NONE"\n${syntax}${units}\n`;
}

/** The nets that the ports drive. */
export function inputsOf({ inputCount }: Sketch): string[] {
  return [CLOCK, ...Array.from({ length: inputCount }, (_, bit) => `in[${bit}]`)];
}

/** `nets` holds the SPEF of each net. */
export function filesOf(sketch: Sketch, period: number, nets: readonly string[]): TextFile[] {
  const texts = { v: sketch.verilog(), sdc: sdcText(period), spef: spefHeader(sketch.name) + nets.join('') };
  return Object.entries(texts).map(([extension, text]) => ({ name: `${sketch.name}.${extension}`, text }));
}
