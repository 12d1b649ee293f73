// Generated netlists. Blocks have positions in a hidden grid and are driven by nearby ones. This gives the mix of many
// short nets and a few long ones that real logic has.

import { entryOf } from '../../../core/lists.ts';
import { Random } from '../../../core/random.ts';
import { type Master, type Netlist, onPerimeter } from './lefdef.ts';

const GATES: readonly Master[] = [
  { name: 'INV', sites: 3, rows: 1, inputs: 1, outputs: 1 },
  { name: 'NAND2', sites: 4, rows: 1, inputs: 2, outputs: 1 },
  { name: 'AOI21', sites: 6, rows: 1, inputs: 3, outputs: 1 },
  { name: 'XOR2', sites: 8, rows: 1, inputs: 2, outputs: 1 },
  { name: 'DFF', sites: 18, rows: 1, inputs: 1, outputs: 1 },
];
const MEMORIES: readonly Master[] = [
  { name: 'RAM_L', sites: 176, rows: 14, inputs: 24, outputs: 16 },
  { name: 'RAM_M', sites: 104, rows: 12, inputs: 16, outputs: 16 },
  { name: 'RAM_S', sites: 96, rows: 7, inputs: 12, outputs: 8 },
];
const MODULES = ['fetch', 'decode', 'issue', 'alu', 'fpu', 'lsu', 'cache', 'bus', 'debug'];
/** The modules form a square with this many on each side. */
const MODULES_PER_SIDE = 3;
const CELLS_PER_MEMORY = 800;

type Component = Netlist['components'][number] & { readonly column: number; readonly row: number };

function moduleAt(column: number, row: number, side: number): string {
  const [across, up] = [column, row].map((place) => Math.floor((place * MODULES_PER_SIDE) / side));
  return MODULES[up * MODULES_PER_SIDE + across];
}

/** The first `side` × `side` components fill the grid. Any others connect to the components near their position. */
function wired(components: readonly Component[], side: number, utilization: number, random: Random): Netlist {
  const nets = new Map<string, string[]>();
  const connect = (driver: string, sink: string): number => entryOf(nets, driver, () => []).push(sink);
  const near = ({ column, row }: Pick<Component, 'column' | 'row'>, spread: number): Component => {
    const reach = spread / Math.max(random.fraction(), 0.1);
    const [x, y] = [column, row].map((place) => Math.abs(Math.round(place + (2 * random.fraction() - 1) * reach)));
    const [across, up] = [x, y].map((place) => Math.max(Math.min(place, 2 * (side - 1) - place), 0));
    return components[Math.min(up * side + across, components.length - 1)];
  };
  const outputOf = ({ name, master }: Component): string => `${name} O${random.below(master.outputs)}`;
  const driverOf = new Map<string, string>();
  const claim = (target: Component, driver: string): void =>
    void driverOf.set(`${target.name} I${random.below(target.master.inputs)}`, driver);
  for (const extra of components.slice(side * side))
    for (let pin = 0; pin < extra.master.outputs; pin++) claim(near(extra, 3), `${extra.name} O${pin}`);
  const ports = Array.from({ length: 4 * Math.ceil(side / 3) }, (_, index) => `io${index}`);
  ports.forEach((port, index) => {
    const around = (4 * (index + 0.5)) / ports.length;
    const [column, row] = onPerimeter(around, Math.floor((around % 1) * side), side - 1);
    if (index % 2) connect(outputOf(near({ column, row }, 0.5)), `PIN ${port}`);
    else claim(near({ column, row }, 0.5), `PIN ${port}`);
  });
  components.forEach((component, index) => {
    for (let pin = 0; pin < component.master.inputs; pin++) {
      const end = `${component.name} I${pin}`;
      const source = near(component, index < side * side ? 1.2 : 3);
      const driver = driverOf.get(end) ?? (source === component ? undefined : outputOf(source));
      if (driver) connect(driver, end);
    }
  });
  return { components, nets, ports, utilization };
}

function inGrid(count: number, side: number, prefix: string, masterOf: () => Master): Component[] {
  return Array.from({ length: count }, (_, index) => {
    const [column, row] = [index % side, Math.floor(index / side)];
    return { name: `${moduleAt(column, row, side)}/${prefix}${index}`, master: masterOf(), column, row };
  });
}

export function mixedSize(memoryCount: number): Netlist {
  const random = new Random(memoryCount);
  const side = Math.ceil(Math.sqrt(memoryCount * CELLS_PER_MEMORY));
  const cells = inGrid(side * side, side, 'g', () => GATES[random.below(GATES.length)]);
  const memories = Array.from({ length: memoryCount }, (_, index) => {
    const [column, row] = [random.below(side), random.below(side)];
    const master = MEMORIES[index % MEMORIES.length];
    return { name: `${moduleAt(column, row, side)}/ram${index}`, master, column, row };
  });
  return wired([...cells, ...memories], side, 0.7, random);
}

export function macrosAlone(count: number): Netlist {
  const random = new Random(count);
  const side = Math.ceil(Math.sqrt(count));
  const masters = Array.from({ length: 12 }, (_, index) => {
    const rows = 4 + random.below(4 + index);
    return { name: `BLOCK${index}`, sites: 8 * (4 + random.below(4 + index)), rows, inputs: rows, outputs: rows };
  });
  const macros = inGrid(count, side, 'm', () => masters[random.below(masters.length)]);
  return wired(macros, side, 0.6, random);
}
