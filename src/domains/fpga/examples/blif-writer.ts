import { range } from 'd3-array';
import { entryOf } from '../../../core/lists.ts';
import { TextBuilder } from '../../../core/text.ts';

/** The function of a LUT. It gets the values of the inputs, each 0 or 1. */
export type LutFunction = (...inputs: number[]) => number;

export const CLOCK = 'clk';
/** The names of the bits of a bus. */
export const busNames = (name: string, bits: number): string[] => range(bits).map((bit) => `${name}[${bit}]`);
export const parity: LutFunction = (...inputs) => inputs.reduce((sum, bit) => sum ^ bit, 0);

/** The net on each port of a cell. A port with a list of nets is a bus. */
export type Ports = Readonly<Record<string, string | readonly string[]>>;

/** The name and the net of each pin. */
export function pinsOf(ports: Ports): string[][] {
  return Object.entries(ports).flatMap(([port, nets]) =>
    typeof nets === 'string' ? [[port, nets]] : nets.map((net, bit) => [`${port}[${bit}]`, net]),
  );
}

function coverOf(logic: LutFunction, inputs: number): string {
  let cover = '';
  for (let row = 0; row < 2 ** inputs; row++) {
    const bits = range(inputs).map((bit) => (row >> bit) & 1);
    if (logic(...bits)) cover += `\n${bits.join('')} 1`;
  }
  return cover;
}

/** Writes a working circuit as BLIF. Each call returns the name of the net that it made. */
export class BlifWriter {
  private readonly inputs: string[] = [];
  private readonly outputs: string[] = [];
  private readonly body = new TextBuilder();
  private readonly covers = new Map<LutFunction, string[]>();
  private clocked = false;

  input(name: string): string {
    this.inputs.push(name);
    return name;
  }

  bus(name: string, bits: number): string[] {
    return busNames(name, bits).map((net) => this.input(net));
  }

  output(...nets: readonly string[]): void {
    this.outputs.push(...nets);
  }

  lut(name: string, inputs: readonly string[], logic: LutFunction): string {
    const covers = entryOf(this.covers, logic, () => []);
    covers[inputs.length] ??= coverOf(logic, inputs.length);
    let nets = '';
    for (const net of inputs) nets += `${net} `;
    this.body.add(`\n.names ${nets || ' '}${name}${covers[inputs.length]}`);
    return name;
  }

  /** A LUT with a flip-flop behind it, which starts at 0. */
  register(name: string, inputs: readonly string[], logic: LutFunction): string {
    return this.flipFlop(name, this.lut(`${name}.d`, inputs, logic));
  }

  flipFlop(name: string, input: string): string {
    this.clocked = true;
    this.body.add(`\n.latch ${input} ${name} re ${CLOCK} 0`);
    return name;
  }

  hardCell(model: string, ports: Ports): void {
    const pins = pinsOf(ports).map(([pin, net]) => `${pin}=${net}`);
    this.body.add(`\n.subckt ${model} ${pins.join(' ')}`);
  }

  text(model: string): string {
    const inputs = this.clocked ? [CLOCK, ...this.inputs] : this.inputs;
    const header = `.model ${model}\n.inputs ${inputs.join(' ')}\n.outputs ${this.outputs.join(' ')}`;
    return this.body.text(header, '\n.end\n');
  }
}
