// Builds a design in the ISPD 2016 format, on a device of the contest's kind.

import { range } from 'd3-array';
import type { TextFile } from '../../../core/contracts/format.ts';
import { entryOf } from '../../../core/lists.ts';
import { busNames, CLOCK, type Ports, pinsOf } from './blif-writer.ts';

const inputs = (names: readonly string[]): string[] => names.map((name) => `${name} INPUT`);
const outputs = (names: readonly string[]): string[] => names.map((name) => `${name} OUTPUT`);
const LUTS = [1, 2, 3, 4, 5, 6];
const LIBRARY: Readonly<Record<string, readonly string[]>> = {
  ...Object.fromEntries(
    LUTS.map((size) => [`LUT${size}`, ['O OUTPUT', ...inputs(LUTS.slice(0, size).map((pin) => `I${pin - 1}`))]]),
  ),
  FDRE: ['Q OUTPUT', 'D INPUT', 'C INPUT CLOCK', 'R INPUT CTRL', 'CE INPUT CTRL'],
  DSP48E2: [
    ...outputs(busNames('P', 16)),
    ...inputs([...busNames('A', 8), ...busNames('B', 8), ...busNames('C', 16), 'CEP']),
    'CLK INPUT CLOCK',
  ],
  RAMB36E2: [
    ...outputs(busNames('DOUT', 32)),
    ...inputs([...busNames('DIN', 32), ...busNames('ADDR', 10), 'WE']),
    'CLK INPUT CLOCK',
  ],
  IBUF: ['O OUTPUT', 'I INPUT'],
  OBUF: ['O OUTPUT', 'I INPUT'],
};
const SITES = { SLICE: ['LUT 16', 'FF 16'], DSP: ['DSP48E2 1'], BRAM: ['RAMB36E2 1'], IO: ['IO 64'] };
const RESOURCES = [
  `LUT ${LUTS.map((size) => `LUT${size}`).join(' ')}`,
  'FF FDRE',
  'DSP48E2 DSP48E2',
  'RAMB36E2 RAMB36E2',
  'IO IBUF OBUF',
];
/** The vertical pitch of each kind of site, in rows. Two DSPs share five. */
const PITCHES = { SLICE: 1, DSP: 2.5, BRAM: 5, IO: 60 };

export interface DeviceShape {
  readonly width: number;
  readonly height: number;
  readonly dspColumns: readonly number[];
}

function siteMap({ width, height, dspColumns }: DeviceShape): string[] {
  const padColumns = [0, dspColumns[1] + 1, dspColumns[2] + 1, width - 1];
  const ramColumns = dspColumns.flatMap((x) => [x - 9, x - 3, x + 5]);
  const typeOf = (x: number): keyof typeof PITCHES => {
    if (padColumns.includes(x)) return 'IO';
    if (dspColumns.includes(x)) return 'DSP';
    return ramColumns.includes(x) ? 'BRAM' : 'SLICE';
  };
  return range(width).flatMap((x) =>
    range(0, height, PITCHES[typeOf(x)]).map((y) => `${x} ${Math.floor(y)} ${typeOf(x)}`),
  );
}

export class BookshelfWriter {
  private readonly cells: string[] = [];
  private readonly pinsOfNet = new Map<string, string[]>();

  cell(name: string, master: string, ports: Ports): void {
    this.cells.push(`${name} ${master}`);
    for (const [pin, net] of pinsOf(ports)) entryOf(this.pinsOfNet, net, () => []).push(`\t${name} ${pin}`);
  }

  /** Each of these returns the net that it drives, which has the cell's name. */
  lut(name: string, reads: readonly string[]): string {
    const pins = Object.fromEntries(reads.map((net, pin) => [`I${pin}`, net]));
    this.cell(name, `LUT${reads.length}`, { O: name, ...pins });
    return name;
  }

  flipFlop(name: string, data: string): string {
    this.cell(name, 'FDRE', { Q: name, D: data, C: CLOCK });
    return name;
  }

  input(name: string): string {
    this.cell(name, 'IBUF', { O: name });
    return name;
  }

  files(name: string, shape: DeviceShape): TextFile[] {
    const section = (head: string, lines: readonly string[], end: string): string =>
      [head, ...lines, end, ''].join('\n');
    const pinLine = (pin: string): string => `  PIN ${pin}`;
    const texts = {
      nodes: this.cells.map((cell) => `${cell}\n`),
      nets: Array.from(this.pinsOfNet, ([net, pins]) =>
        pins.length > 1 ? section(`net ${net} ${pins.length}`, pins, 'endnet') : '',
      ),
      lib: Object.entries(LIBRARY).map(([cell, pins]) => section(`CELL ${cell}`, pins.map(pinLine), 'END CELL')),
      scl: [
        ...Object.entries(SITES).map(([site, resources]) => section(`SITE ${site}`, resources, 'END SITE')),
        section('RESOURCES', RESOURCES, 'END RESOURCES'),
        section(`SITEMAP ${shape.width} ${shape.height}`, siteMap(shape), 'END SITEMAP'),
      ],
    };
    return Object.entries(texts).map(([ending, parts]) => ({ name: `${name}.${ending}`, text: parts.join('') }));
  }
}
