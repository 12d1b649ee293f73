import type { TextFile } from '../../../core/contracts/format.ts';

/** Sizes are in sites and rows. Its inputs are `I0`, `I1`… on the left, and its outputs `O0`… on the right. */
export interface Master {
  readonly name: string;
  readonly sites: number;
  readonly rows: number;
  readonly inputs: number;
  readonly outputs: number;
}

export interface Netlist {
  readonly components: readonly { readonly name: string; readonly master: Master }[];
  /** Maps the driver of each net to its sinks. Each is written `COMPONENT PIN` or `PIN NAME`. */
  readonly nets: ReadonlyMap<string, readonly string[]>;
  /** The ports, in their order around the die. */
  readonly ports: readonly string[];
  readonly utilization: number;
}

// These are in nanometres, which are the database units.
const SITE = 200;
const ROW = 1600;
const MARGIN = 2 * ROW;
const HALO = ROW;

function macroText({ name, sites, rows, inputs, outputs }: Master): string {
  const [width, height] = [(sites * SITE) / 1000, (rows * ROW) / 1000];
  const pins = (count: number, letter: string, direction: string, x: number): string[] =>
    Array.from({ length: count }, (_, pin) => {
      const y = (height * (pin + 1)) / (count + 1);
      const rect = [x, y - 0.05, x + 0.1, y + 0.05].map((length) => length.toFixed(3)).join(' ');
      return `  PIN ${letter}${pin} DIRECTION ${direction} ; PORT LAYER metal1 ; RECT ${rect} ; END END ${letter}${pin}\n`;
    });
  const head = `MACRO ${name}\n  CLASS ${rows > 1 ? 'BLOCK' : 'CORE'} ;\n  SIZE ${width} BY ${height} ;\n  SYMMETRY X Y${rows > 1 ? ' R90' : ''} ;\n`;
  return `${head}${[...pins(inputs, 'I', 'INPUT', 0), ...pins(outputs, 'O', 'OUTPUT', width - 0.1)].join('')}END ${name}\n`;
}

/** A point on a square. `around` counts sides anticlockwise from the bottom, and `along` is the offset on that side. */
export function onPerimeter(around: number, along: number, side: number): [number, number] {
  const edge = Math.floor(around);
  return [[along, side, side - along, 0][edge], [0, along, side, side - along][edge]];
}

function section(title: string, items: readonly string[]): string {
  return `${title} ${items.length} ;\n${items.map((item) => `- ${item} ;\n`).join('')}END ${title}\n`;
}

/** A library of the netlist's masters, and a square floorplan in which nothing is placed but the I/O pins. */
export function lefDefFiles(name: string, { components, nets, ports, utilization }: Netlist): TextFile[] {
  const masters = [...new Set(components.map(({ master }) => master))];
  const library = [
    'VERSION 5.8 ;\nUNITS DATABASE MICRONS 1000 ; END UNITS\nMANUFACTURINGGRID 0.005 ;\n',
    'LAYER metal1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 ; WIDTH 0.1 ; END metal1\n',
    `SITE unit CLASS CORE ; SIZE ${SITE / 1000} BY ${ROW / 1000} ; END unit\n`,
    ...masters.map(macroText),
    'END LIBRARY\n',
  ];
  const area = components.reduce((sum, { master }) => sum + master.sites * SITE * master.rows * ROW, 0);
  const widest = Math.max(...masters.map(({ sites, rows }) => Math.max(sites * SITE, rows * ROW)));
  const rowCount = Math.ceil(Math.max(Math.sqrt(area / utilization), 2 * (widest + 2 * HALO)) / ROW);
  const side = rowCount * ROW + 2 * MARGIN;
  const rows = Array.from({ length: rowCount }, (_, row) => {
    const origin = `${MARGIN} ${MARGIN + row * ROW} ${row % 2 ? 'FS' : 'N'}`;
    return `ROW row${row} unit ${origin} DO ${(rowCount * ROW) / SITE} BY 1 STEP ${SITE} 0 ;\n`;
  });
  const netNames = new Map(
    [...nets].flatMap(([driver, sinks], net) => [driver, ...sinks].map((end) => [end, `n${net}`])),
  );
  const pins = ports.map((port, index) => {
    const around = (4 * (index + 0.5)) / ports.length;
    const along = 5 * Math.round(((around % 1) * side) / 5);
    const place = onPerimeter(around, along, side).join(' ');
    const direction = nets.has(`PIN ${port}`) ? 'INPUT' : 'OUTPUT';
    return `${port} + NET ${netNames.get(`PIN ${port}`) ?? port} + DIRECTION ${direction} + FIXED ( ${place} ) N`;
  });
  const halo = masters.some(({ rows: height }) => height === 1) ? ` + HALO ${HALO} ${HALO} ${HALO} ${HALO}` : '';
  const instances = components.map(({ name: own, master }) => `${own} ${master.name}${master.rows > 1 ? halo : ''}`);
  const connections = Array.from(nets, ([driver, sinks], net) => `n${net} ( ${[driver, ...sinks].join(' ) ( ')} )`);
  const design = [
    `VERSION 5.8 ;\nDESIGN ${name} ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( ${side} ${side} ) ;\n`,
    ...rows,
    section('COMPONENTS', instances),
    section('PINS', pins),
    section('NETS', connections),
    'END DESIGN\n',
  ];
  return [
    { name: `${name}.lef`, text: library.join('') },
    { name: `${name}.def`, text: design.join('') },
  ];
}
