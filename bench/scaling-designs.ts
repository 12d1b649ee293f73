// One kind of generated design, written in the files of each domain. Blocks lie on a hidden grid, and read mostly their
// neighbours there. Their names and their order in the files are shuffled, so that neither gives the grid away.

import { range, sum } from 'd3-array';
import { Random } from '../src/core/random.ts';
import { CLOCK, Sketch, sdcText } from '../src/domains/sizing/examples/sketch.ts';
import { type Kind, libraryText } from '../src/formats/liberty/sample-library.ts';

/** Paths pass this many blocks, of which the first is a register. */
const DEPTH = 8;
/** Most wires are about this many places of the grid long. The chance of a longer one falls as its length squared. */
const REACH = 1.5;

export type Files = Record<string, string>;

export class Wiring {
  readonly random: Random;
  readonly side: number;
  /** The blocks in the order of the files. */
  readonly order: number[];
  /** The two blocks that each block reads. */
  readonly sources: number[][];
  private readonly labels: Int32Array;

  /** With `hasGlobalNet`, one more net reaches every block. The design is otherwise the same. */
  constructor(
    readonly count: number,
    readonly hasGlobalNet: boolean,
  ) {
    this.random = new Random(count);
    this.side = Math.ceil(Math.sqrt(count));
    this.order = [...this.random.shuffle(Int32Array.from(range(count)))];
    this.labels = this.random.shuffle(Int32Array.from(range(count)));
    this.sources = range(count).map((block) => [block === 0 ? 1 : block - 1, this.nearbySource(block)]);
  }

  name(block: number): string {
    return `b${this.labels[block]}`;
  }

  isRegister(block: number): boolean {
    return block % DEPTH === 0;
  }

  /** Blocks are numbered along a snake through the grid. */
  blockAt(column: number, row: number): number {
    return row * this.side + (row % 2 ? this.side - 1 - column : column);
  }

  /** Each net as the names of its blocks, the driver first. */
  nets(): string[][] {
    const nets = range(this.count).map((block) => [block]);
    for (const block of this.order) for (const source of this.sources[block]) nets[source].push(block);
    const local = this.order.map((block) => nets[block]).filter((net) => net.length > 1);
    return [...local, ...(this.hasGlobalNet ? [this.order] : [])].map((net) => net.map((block) => this.name(block)));
  }

  /** Pads around the unit square, each with the block that is nearest to it. */
  pads(): { name: string; x: number; y: number; block: number }[] {
    const { side } = this;
    return range(side).map((pad) => {
      const along = (pad + 0.5) / side;
      const [x, y] = [[along, 1, along, 0][pad % 4], [0, along, 1, along][pad % 4]];
      const block = this.blockAt(Math.round(x * (side - 1)), Math.round(y * (Math.floor(this.count / side) - 1)));
      return { name: `pad${pad}`, x, y, block };
    });
  }

  /** A gate reads only blocks that come earlier on their paths, so that all loops pass a register. */
  private nearbySource(block: number): number {
    const { random, side, count } = this;
    const row = Math.floor(block / side);
    const column = this.blockAt(block % side, row) % side;
    for (;;) {
      const reach = REACH / Math.sqrt(1 - random.fraction());
      const [x, y] = [column, row].map((place) => Math.round(place + reach * (2 * random.fraction() - 1)));
      const other = this.blockAt(x, y);
      if (x < 0 || x >= side || y < 0 || other >= count || Math.abs(other - block) <= 1) continue;
      if (this.isRegister(block) || other % DEPTH < block % DEPTH) return other;
    }
  }
}

const text = (lines: readonly string[]): string => `${lines.join('\n')}\n`;

function bookshelfNets(wiring: Wiring): string {
  const nets = [...wiring.nets(), ...wiring.pads().map(({ name, block }) => [name, wiring.name(block)])];
  const head = ['UCLA nets 1.0', `NumNets : ${nets.length}`, `NumPins : ${sum(nets, (net) => net.length)}`];
  return text([...head, ...nets.map((net) => `NetDegree : ${net.length}\n${net.join(' B\n')} B`)]);
}

/** The global net is an enable, which every LUT reads. The clock reaches the registers in any case. */
export function fpga(wiring: Wiring): Files {
  const pads = wiring.pads();
  const padOfBlock = new Map(pads.map(({ name, block }) => [block, name]));
  const enable = wiring.hasGlobalNet ? ['enable'] : [];
  const blocks = wiring.order.map((block) => {
    const name = wiring.name(block);
    const inputs = [...wiring.sources[block].map((source) => wiring.name(source)), ...enable];
    if (padOfBlock.has(block)) inputs.push(padOfBlock.get(block) as string);
    const lut = (output: string): string => `.names ${inputs.join(' ')} ${output}\n${'1'.repeat(inputs.length)} 1`;
    return wiring.isRegister(block) ? `${lut(`${name}_d`)}\n.latch ${name}_d ${name} re clock 0` : lut(name);
  });
  const inputs = `.inputs clock ${[...enable, ...padOfBlock.values()].join(' ')}`;
  return { 'a.blif': text(['.model a', inputs, `.outputs ${wiring.name(wiring.count - 1)}`, ...blocks, '.end']) };
}

export function floorplan(wiring: Wiring): Files {
  const sizes = wiring.order.map(() => [0, 1].map(() => 150 + wiring.random.below(300)));
  const side = Math.sqrt(1.15 * sum(sizes, ([width, height]) => width * height));
  const pads = wiring.pads();
  const blocks = sizes.map(([width, height], at) => {
    return `${wiring.name(wiring.order[at])} hardrectilinear 4 (0, 0) (0, ${height}) (${width}, ${height}) (${width}, 0)`;
  });
  return {
    'a.blocks': text(['UCSC blocks 1.0', ...blocks, ...pads.map(({ name }) => `${name} terminal`)]),
    'a.nets': bookshelfNets(wiring),
    'a.pl': text(['UCLA pl 1.0', ...pads.map(({ name, x, y }) => `${name} ${(x * side) | 0} ${(y * side) | 0}`)]),
  };
}

/** Standard cells, with a macro for each thousand of them, that fill 70% of the rows. */
export function macro(wiring: Wiring): Files {
  const rowHeight = 8;
  const sizes = wiring.order.map((block) =>
    block % 1000 === 500 ? [96, 8 * rowHeight] : [3 + wiring.random.below(8), rowHeight],
  );
  const rows = Math.ceil(Math.sqrt(sum(sizes, ([width, height]) => width * height) / 0.7) / rowHeight);
  const side = rows * rowHeight;
  const pads = wiring.pads();
  const names = wiring.order.map((block) => wiring.name(block));
  const row = (index: number): string =>
    `CoreRow Horizontal\nCoordinate : ${index * rowHeight}\nHeight : ${rowHeight}\nSitewidth : 1\nSitespacing : 1\n` +
    `SubrowOrigin : 0 NumSites : ${side}\nEnd`;
  const outside = (share: number): number => Math.round(share * (side + 1)) - 1;
  return {
    'a.aux': 'RowBasedPlacement : a.nodes a.nets a.pl a.scl\n',
    'a.nodes': text([
      `UCLA nodes 1.0\nNumNodes : ${names.length + pads.length}\nNumTerminals : ${pads.length}`,
      ...names.map((name, at) => `${name} ${sizes[at].join(' ')}`),
      ...pads.map(({ name }) => `${name} 1 1 terminal`),
    ]),
    'a.nets': bookshelfNets(wiring),
    'a.pl': text([
      'UCLA pl 1.0',
      ...names.map((name) => `${name} 0 0 : N`),
      ...pads.map(({ name, x, y }) => `${name} ${outside(x)} ${outside(y)} : N /FIXED`),
    ]),
    'a.scl': text([`UCLA scl 1.0\nNumRows : ${rows}`, ...range(rows).map(row)]),
  };
}

export function chiplet(wiring: Wiring): Files {
  const { random } = wiring;
  const design = {
    dies: [{ technology: '7nm' }, { technology: '14nm' }],
    settings: { balance: 0.2, maxNets: wiring.count / 2 },
    blocks: wiring.order.map((block) => ({
      name: wiring.name(block),
      technology: '7nm',
      area: (2 + random.below(9)) / 20,
      power: (1 + random.below(20)) / 100,
    })),
    nets: wiring.nets().map((blocks) => ({ blocks })),
  };
  return { 'a.json': JSON.stringify(design) };
}

/** Registers become loads, which read nothing. The global net is a constant that every operation reads. */
export function cgrra(wiring: Wiring): Files {
  const opcodes = ['add', 'add', 'sub', 'mul'];
  const operations = wiring.order.map(
    (block) => `${wiring.name(block)} [opcode=${wiring.isRegister(block) ? 'load' : opcodes[wiring.random.below(4)]}]`,
  );
  const edges = wiring.order.flatMap((block) => {
    const sources = wiring.isRegister(block) ? [] : wiring.sources[block].map((source) => wiring.name(source));
    return [...sources, ...(wiring.hasGlobalNet ? ['k'] : [])].map((source) => `${source} -> ${wiring.name(block)}`);
  });
  return { 'a.dot': text(['digraph {', 'k [opcode=const]', ...operations, ...edges, '}']) };
}

/** A chain of convolutions with a shortcut around every third. Links have two ends, so the first kernel feeds all. */
export function wafer(wiring: Wiring): Files {
  const { order, random } = wiring;
  const node = (block: number): string => `conv[${wiring.name(block).slice(1)}]`;
  const kernels = order.map((block) => {
    const [side, filter, features] = [7 << random.below(3), 1 + 2 * random.below(2), 16 << random.below(3)];
    return `${node(block)} W=${side} H=${side} R=${filter} S=${filter} C=${features} K=${features} T=1 U=1 name='${wiring.name(block)}'`;
  });
  const links = order.flatMap((block) => {
    const sources = new Set([block - 1, block % 3 === 0 ? block - 3 : -1, wiring.hasGlobalNet ? 0 : -1]);
    return [...sources]
      .filter((from) => from >= 0 && from < block)
      .map((from) => `${node(from)}:y -> ${node(block)}:x`);
  });
  return {
    'a.kgraph': text(['(*', 'width=633', 'height=633', 'wlength=2', 'wadapter=20', '*)', ...kernels, ...links]),
  };
}

/**
 * Every gate has three inputs. The third is tied to the second, or else to the global net: an enable from a port, which
 * is taken to be buffered outside. The clock reaches the registers in any case.
 */
export function sizing(wiring: Wiring): Files {
  const kinds: Kind[] = ['NAND3', 'AOI21', 'OAI21'];
  const sketch = new Sketch('a', 1);
  for (const block of wiring.order) {
    const [first, second] = wiring.sources[block].map((source) => wiring.name(source));
    const kind = wiring.isRegister(block) ? 'DFF' : kinds[wiring.random.below(kinds.length)];
    const inputs = kind === 'DFF' ? [CLOCK, first] : [first, second, wiring.hasGlobalNet ? 'in[0]' : second];
    sketch.gates.push({ kind, name: `g${wiring.name(block)}`, inputs, output: wiring.name(block) });
  }
  sketch.outputs.push(wiring.name(0));
  const sdc = sdcText(330).replace(/set_driving_cell.*\n/, '');
  return { 'a.v': sketch.verilog(), 'a.lib': libraryText(), 'a.sdc': sdc };
}

/** Edges have two ends, so the global net is a task that talks to all others. */
export function mapping(wiring: Wiring): Files {
  const { order, count } = wiring;
  const placeOf = new Int32Array(count);
  for (const [place, block] of order.entries()) placeOf[block] = place + 1;
  const neighbours = range(count).map(() => new Set<number>());
  for (const block of order) {
    for (const source of [...wiring.sources[block], ...(wiring.hasGlobalNet && block > 0 ? [0] : [])]) {
      neighbours[block].add(placeOf[source]);
      neighbours[source].add(placeOf[block]);
    }
  }
  const head = `${count} ${sum(neighbours, ({ size }) => size) / 2}`;
  return { 'a.graph': text([head, ...order.map((block) => [...neighbours[block]].join(' '))]) };
}
