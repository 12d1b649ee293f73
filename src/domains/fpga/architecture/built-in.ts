// The architectures for designs that come without one. Their delays are round figures, and model no real device.

import { range } from 'd3-array';
import type { Warn } from '../../../core/errors.ts';
import { vprArch } from '../formats/vpr/arch.ts';
import { readArchitecture } from '../formats/vtr/architecture.ts';
import { wireList } from '../formats/wires.ts';
import type { DesignSettings } from '../settings.ts';
import type { Architecture } from './architecture.ts';
import { triptych } from './triptych.ts';

const K4 = `io_rat 2
inpin class: 0 bottom
inpin class: 0 left
inpin class: 0 top
inpin class: 0 right
outpin class: 1 bottom right
inpin class: 2 global top
subblocks_per_clb 1
subblock_lut_size 4
switch_block_type subset
Fc_type fractional
Fc_output 1
Fc_input 1
Fc_pad 1
segment frequency: 1 length: 1 wire_switch: 0 opin_switch: 0 Frac_cb: 1 Frac_sb: 1 Rmetal: 0 Cmetal: 0
switch 0 buffered: yes R: 0 Cin: 0 Cout: 0 Tdel: 60e-12
T_ipin_cblock 80e-12
T_ipad 100e-12
T_opad 50e-12
T_subblock T_comb: 200e-12 T_seq_in: 250e-12 T_seq_out: 120e-12
`;

type Widths = Readonly<Record<string, number>>;
const seconds = (picoseconds: number): string => `${picoseconds}e-12`;

function ports(inputs: Widths, outputs: Widths, clocked = false): string {
  const list = (role: string, widths: Widths): string[] =>
    Object.entries(widths).map(([name, width]) => {
      const data = /^(data|out)\d?$/.test(name) ? ' port_class="data"' : '';
      return `<${role} name="${name}" num_pins="${width}"${data}/>`;
    });
  return [...list('input', inputs), ...list('output', outputs), ...list('clock', clocked ? { clk: 1 } : {})].join('');
}

const delay = (picoseconds: number, from: string, to: string): string =>
  `<delay_constant max="${seconds(picoseconds)}" in_port="${from}" out_port="${to}"/>`;

function wire(kind: string, from: string, to: string, picoseconds = 0, paired = false): string {
  const pattern = paired ? `<pack_pattern name="pair" in_port="${from}" out_port="${to}"/>` : '';
  return `<${kind} name="${to.replace(/\W/g, '_')}" input="${from}" output="${to}">${delay(picoseconds, from, to)}${pattern}</${kind}>\n`;
}

const direct = (from: string, to: string, picoseconds = 0): string => wire('direct', from, to, picoseconds);
const paired = (from: string, to: string): string => wire('direct', from, to, 0, true);
const body = (children: string, wires: readonly string[]): string =>
  `${children}<interconnect>\n${wires.join('')}</interconnect>`;
const mode = (name: string, children: string, wires: readonly string[]): string =>
  `<mode name="${name}">${body(children, wires)}</mode>\n`;
const block = (name: string, attributes: string, content: string): string =>
  `<pb_type name="${name}" ${attributes}>${content}</pb_type>\n`;

/** The ports and timing of a primitive whose inputs and outputs are all registered. */
function registered(name: string, inputs: Widths, outputs: Widths, setup: number, toOutput: number): string {
  const each = (widths: Widths, tag: string): string[] =>
    Object.keys(widths).map((port) => `<${tag} port="${name}.${port}" clock="clk"/>`);
  const timing = [
    ...each(inputs, `T_setup value="${seconds(setup)}"`),
    ...each(outputs, `T_clock_to_Q max="${seconds(toOutput)}"`),
  ];
  return ports(inputs, outputs, true) + timing.join('');
}

const FLIP_FLOP = block('ff', 'blif_model=".latch"', registered('ff', { D: 1 }, { Q: 1 }, 60, 120));

function lut(inputs: number, count = 1): string {
  const content = ports({ in: inputs }, { out: 1 }) + delay(130 + 20 * inputs, 'lut.in', 'lut.out');
  return block('lut', `blif_model=".names" num_pb="${count}"`, content);
}

/** Wires the flip-flop behind `result`, and the multiplexer that can bypass it. */
function outputStage(owner: string, result: string, out: string): string[] {
  return [paired(result, 'ff.D'), direct(`${owner}.clk`, 'ff.clk'), wire('mux', `ff.Q ${result}`, out, 30)];
}

const ADDER = block(
  'adder',
  'blif_model=".subckt adder"',
  ports({ a: 1, b: 1, cin: 1 }, { cout: 1, sumout: 1 }) +
    delay(200, 'adder.a adder.b', 'adder.cout adder.sumout') +
    delay(150, 'adder.cin', 'adder.sumout') +
    delay(15, 'adder.cin', 'adder.cout'),
);

const HALF = block(
  'half',
  'num_pb="2"',
  ports({ in: 5, cin: 1 }, { out: 1, cout: 1 }, true) +
    mode('logic', lut(5) + FLIP_FLOP, [direct('half.in', 'lut.in'), ...outputStage('half', 'lut.out', 'half.out')]) +
    mode('sum', lut(4, 2) + ADDER + FLIP_FLOP, [
      ...['a', 'b'].flatMap((operand, at) => [
        direct('half.in[3:0]', `lut[${at}].in`),
        direct(`lut[${at}].out`, `adder.${operand}`),
      ]),
      direct('half.cin', 'adder.cin'),
      direct('adder.cout', 'half.cout'),
      ...outputStage('half', 'adder.sumout', 'half.out'),
    ]),
);

function carries(owner: string, child: string, count: number, picoseconds = 0): string[] {
  return [
    direct(`${owner}.cin`, `${child}[0].cin`, picoseconds),
    direct(`${child}[${count - 2}:0].cout`, `${child}[${count - 1}:1].cin`),
    direct(`${child}[${count - 1}].cout`, `${owner}.cout`),
    wire('complete', `${owner}.clk`, `${child}.clk`),
    direct(`${child}.out`, `${owner}.out`),
  ];
}

const ELEMENT = block(
  'element',
  'num_pb="10"',
  ports({ in: 6, cin: 1 }, { out: 2, cout: 1 }, true) +
    mode('halves', HALF, [
      ...[0, 1].map((half) => direct('element.in[4:0]', `half[${half}].in`)),
      ...carries('element', 'half', 2),
    ]) +
    mode('whole', lut(6) + FLIP_FLOP, [
      direct('element.in', 'lut.in'),
      ...outputStage('element', 'lut.out', 'element.out[0]'),
    ]),
);

const CLUSTER = block(
  'clb',
  '',
  ports({ in: 40, cin: 1 }, { out: 20, cout: 1 }, true).replace('name="in"', 'name="in" equivalent="full"') +
    body(ELEMENT, [wire('complete', 'clb.in element.out', 'element.in', 80), ...carries('clb', 'element', 10, 60)]),
);

const PAD = block(
  'io',
  'capacity="8"',
  ports({ outpad: 1 }, { inpad: 1 }) +
    mode('input', block('pad', 'blif_model=".input"', ports({}, { inpad: 1 })), [direct('pad.inpad', 'io.inpad', 50)]) +
    mode('output', block('pad', 'blif_model=".output"', ports({ outpad: 1 }, {})), [
      direct('io.outpad', 'pad.outpad', 50),
    ]),
);

function multipliers(count: number): string {
  const bits = 36 / count;
  const content =
    ports({ a: bits, b: bits }, { out: 2 * bits }) + delay(1000 + 40 * bits, 'product.a product.b', 'product.out');
  const product = block('product', `blif_model=".subckt multiply" num_pb="${count}"`, content);
  const operands = ['a', 'b'].map((port) => direct(`dsp.${port}`, `product.${port}`, 120));
  return mode(`${count} of ${bits} bits`, product, [...operands, direct('product.out', 'dsp.out', 120)]);
}

const RAM_ADDRESS_BITS = 15;

/** A memory of 32 kilobits that is `2 ** shift` bits wide, with a port for each of `sides`. */
function memory(shift: number, sides: readonly string[]): string {
  const [width, address] = [2 ** shift, RAM_ADDRESS_BITS - shift];
  const each = (widths: Widths): Widths =>
    Object.fromEntries(sides.flatMap((side) => Object.entries(widths).map(([name, bits]) => [name + side, bits])));
  const [inputs, outputs] = [each({ addr: address, data: width, we: 1 }), each({ out: width })];
  const wires = sides.flatMap((side, at) => {
    const bits = `[${32 * at + width - 1}:${32 * at}]`;
    return [
      direct(`ram.addr${at + 1}[${address - 1}:0]`, `array.addr${side}`, 120),
      direct(`ram.data${bits}`, `array.data${side}`, 120),
      direct(`ram.we${at + 1}`, `array.we${side}`, 120),
      direct(`array.out${side}`, `ram.out${bits}`, 50),
    ];
  });
  const model = sides.length > 1 ? 'dual_port_ram' : 'single_port_ram';
  return ramMode(model, width, registered('array', inputs, outputs, 400, 1100), wires);
}

function ramMode(model: string, width: number, content: string, wires: readonly string[]): string {
  const array = block('array', `blif_model=".subckt ${model}" class="memory"`, content);
  return mode(`${model} of ${width} bits`, array, [...wires, direct('ram.clk', 'array.clk')]);
}

const SECOND_CLOCK = '<clock name="clk2" num_pins="1"/>';

/** A port that writes and one that reads, each with its own clock, as a frame buffer or a FIFO between clocks needs. */
function dualClockMemory(shift: number): string {
  const [width, address] = [2 ** shift, RAM_ADDRESS_BITS - shift];
  const inputs = { addr1: address, addr2: address, data1: width, we1: 1 };
  return ramMode('dual_clock_ram', width, registered('array', inputs, { out2: width }, 400, 1100) + SECOND_CLOCK, [
    ...['addr1', 'addr2'].map((port) => direct(`ram.${port}[${address - 1}:0]`, `array.${port}`, 120)),
    direct(`ram.data[${width - 1}:0]`, 'array.data1', 120),
    direct('ram.we1', 'array.we1', 120),
    direct('array.out2', `ram.out[${width - 1}:0]`, 50),
    direct('ram.clk2', 'array.clk2'),
  ]);
}

function clustered(): string {
  const dsp = block('dsp', 'height="4"', ports({ a: 36, b: 36 }, { out: 72 }) + [1, 2, 4].map(multipliers).join(''));
  const modes = [
    ...range(7).map((shift) => memory(shift, [''])),
    ...range(6).map((shift) => memory(shift, ['1', '2'])),
    ...range(6).map(dualClockMemory),
  ];
  const ramInputs = { addr1: RAM_ADDRESS_BITS, addr2: RAM_ADDRESS_BITS, data: 64, we1: 1, we2: 1 };
  const ram = block('ram', 'height="6"', ports(ramInputs, { out: 64 }, true) + SECOND_CLOCK + modes.join(''));
  const column = (type: string, first: number): string =>
    ['EMPTY', type]
      .map((name, rank) => `<col type="${name}" startx="${first}" repeatx="10" starty="1" priority="${2 + rank}"/>`)
      .join('');
  return `<architecture>
<layout><auto_layout>
<fill type="clb" priority="1"/>${column('ram', 3)}${column('dsp', 7)}
<perimeter type="io" priority="4"/><corners type="EMPTY" priority="5"/>
</auto_layout></layout>
<device><connection_block input_switch_name="input"/><switch_block type="wilton" fs="3"/>
<default_fc in_type="frac" in_val="0.2" out_type="frac" out_val="0.15"/></device>
<switchlist><switch type="mux" name="wire" Tdel="120e-12"/><switch type="mux" name="input" Tdel="80e-12"/></switchlist>
<segmentlist><segment length="4" type="unidir"><mux name="wire"/></segment></segmentlist>
<directlist><direct name="carry" from_pin="clb.cout" to_pin="clb.cin" y_offset="-1"/></directlist>
<complexblocklist>
${CLUSTER}${PAD}${dsp}${ram}</complexblocklist>
</architecture>
`;
}

/** The design's own architecture, or else the built-in one that the settings or the netlist call for, if any. */
export function architectureFor(
  own: Architecture | undefined,
  { fabric }: DesignSettings,
  needsClusters: boolean,
  warn: Warn,
): Architecture | undefined {
  if (own && fabric !== 'auto') warn(`the setting fabric is passed over, since ${own.file} gives the architecture`);
  if (own) return own;
  if (fabric === 'k4') return vprArch.read({ name: 'k4', text: K4 }, warn).architecture;
  if (fabric.startsWith('triptych')) return wireList.read(triptych(fabric), warn).architecture;
  if (fabric === 'auto' && !needsClusters) return undefined;
  return { ...readArchitecture({ name: 'k6-n10', text: clustered() }, warn), builtIn: true };
}
