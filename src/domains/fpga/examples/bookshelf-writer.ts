// Builds a design in the ISPD 2016 format, on a device of the contest's kind.
import type { TextFile } from '../../../core/contracts/format.ts';

const bus = (port: string, width: number): string[] => Array.from({ length: width }, (_, bit) => `${port}[${bit}]`);
const inputs = (names: readonly string[]): string[] => names.map((name) => `${name} INPUT`);
const outputs = (names: readonly string[]): string[] => names.map((name) => `${name} OUTPUT`);
const LUTS = [1, 2, 3, 4, 5, 6];
const LIBRARY: Readonly<Record<string, readonly string[]>> = {
  ...Object.fromEntries(
    LUTS.map((size) => [`LUT${size}`, ['O OUTPUT', ...inputs(LUTS.slice(0, size).map((pin) => `I${pin - 1}`))]]),
  ),
  FDRE: ['Q OUTPUT', 'D INPUT', 'C INPUT CLOCK', 'R INPUT CTRL', 'CE INPUT CTRL'],
  DSP48E2: [
    ...outputs(bus('P', 16)),
    ...inputs([...bus('A', 8), ...bus('B', 8), ...bus('C', 16), 'CEP']),
    'CLK INPUT CLOCK',
  ],
  RAMB36E2: [...outputs(bus('DOUT', 32)), ...inputs([...bus('DIN', 32), ...bus('ADDR', 10), 'WE']), 'CLK INPUT CLOCK'],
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
/** In rows. Two DSPs share five. */
const PITCHES = { SLICE: 1, DSP: 2.5, BRAM: 5, IO: 60 };

export interface Floor {
  readonly width: number;
  readonly height: number;
  readonly dspColumns: readonly number[];
}

function siteMap({ width, height, dspColumns }: Floor): string[] {
  const padColumns = [0, dspColumns[1] + 1, dspColumns[2] + 1, width - 1];
  const ramColumns = dspColumns.flatMap((x) => [x - 9, x - 3, x + 5]);
  return Array.from({ length: width }, (_, x) => {
    const type = padColumns.includes(x)
      ? 'IO'
      : dspColumns.includes(x)
        ? 'DSP'
        : ramColumns.includes(x)
          ? 'BRAM'
          : 'SLICE';
    return Array.from(
      { length: height / PITCHES[type] },
      (_, site) => `${x} ${Math.floor(site * PITCHES[type])} ${type}`,
    ).join('\n');
  });
}

export class BookshelfWriter {
  private readonly cells: string[] = [];
  private readonly pinsOfNet = new Map<string, string[]>();

  /** A port with a list of nets is a bus. */
  cell(name: string, master: string, ports: Readonly<Record<string, string | readonly string[]>>): void {
    this.cells.push(`${name} ${master}`);
    for (const [port, nets] of Object.entries(ports)) {
      const pins = typeof nets === 'string' ? [port] : bus(port, nets.length);
      [nets].flat().forEach((net, bit) => {
        this.pinsOfNet.set(net, this.pinsOfNet.get(net) ?? []);
        this.pinsOfNet.get(net)?.push(`\t${name} ${pins[bit]}`);
      });
    }
  }

  /** Each of these returns the net that it drives, which has the cell's name. */
  lut(name: string, reads: readonly string[]): string {
    this.cell(name, `LUT${reads.length}`, {
      O: name,
      ...Object.fromEntries(reads.map((net, pin) => [`I${pin}`, net])),
    });
    return name;
  }

  flipFlop(name: string, data: string, clock: string): string {
    this.cell(name, 'FDRE', { Q: name, D: data, C: clock });
    return name;
  }

  input(name: string): string {
    this.cell(name, 'IBUF', { O: name });
    return name;
  }

  files(name: string, floor: Floor): TextFile[] {
    const section = (head: string, lines: readonly string[], end: string): string =>
      [head, ...lines, end, ''].join('\n');
    const texts = {
      nodes: [...this.cells, ''],
      nets: Array.from(this.pinsOfNet, ([net, pins]) =>
        pins.length > 1 ? section(`net ${net} ${pins.length}`, pins, 'endnet') : '',
      ),
      lib: Object.entries(LIBRARY).map(([cell, pins]) =>
        section(
          `CELL ${cell}`,
          pins.map((pin) => `  PIN ${pin}`),
          'END CELL',
        ),
      ),
      scl: [
        ...Object.entries(SITES).map(([site, resources]) => section(`SITE ${site}`, resources, 'END SITE')),
        section('RESOURCES', RESOURCES, 'END RESOURCES'),
        section(`SITEMAP ${floor.width} ${floor.height}`, siteMap(floor), 'END SITEMAP'),
      ],
    };
    return Object.entries(texts).map(([ending, parts]) => ({
      name: `${name}.${ending}`,
      text: parts.join(ending === 'nodes' ? '\n' : ''),
    }));
  }
}
