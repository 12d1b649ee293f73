import type { TextFile } from '../../../core/contracts/format.ts';
import { entryOf } from '../../../core/lists.ts';
import { netsOf, Sketch, sdcText, spefHeader } from './sketch.ts';

/** In fF. */
const WIRE_A_SINK = 0.5;
/** So many sinks of an operand's bit share a driver. */
const SINKS_A_BUFFER = 8;

function partialProducts(sketch: Sketch, bits: number): string[][] {
  const [a, b] = [0, bits].map((first) =>
    Array.from({ length: bits }, (_, bit) => {
      const held = sketch.add('DFF', `in[${first + bit}]`);
      return Array.from({ length: Math.ceil(bits / SINKS_A_BUFFER) }, () => sketch.add('INV', held));
    }),
  );
  const columns = Array.from({ length: 2 * bits }, (): string[] => []);
  const buffer = (other: number): number => Math.floor(other / SINKS_A_BUFFER);
  for (let i = 0; i < bits; i++)
    for (let j = 0; j < bits; j++) columns[i + j].push(sketch.add('NOR2', a[i][buffer(j)], b[j][buffer(i)]));
  return columns;
}

/** One layer of full adders, which turns three bits of a column into two. */
function compress(sketch: Sketch, columns: readonly string[][]): string[][] {
  const next = columns.map((): string[] => []);
  columns.forEach((column, weight) => {
    const carries = next.at(weight + 1);
    let at = 0;
    for (; at + 3 <= column.length; at += 3) {
      const [x, y, z] = column.slice(at, at + 3);
      const half = sketch.add('XOR2', x, y);
      next[weight].push(sketch.add('XOR2', half, z));
      carries?.push(sketch.add('NAND2', sketch.add('NAND2', x, y), sketch.add('NAND2', half, z)));
    }
    if (column.length - at === 2) {
      const [x, y] = column.slice(at);
      next[weight].push(sketch.add('XOR2', x, y));
      carries?.push(sketch.add('INV', sketch.add('NAND2', x, y)));
    } else next[weight].unshift(...column.slice(at));
  });
  return next;
}

/** Sklansky's prefix adder. A column may have fewer than two bits. Only the gates that a sum needs are made. */
function add(sketch: Sketch, columns: readonly string[][]): string[] {
  const made = new Map<string, string | undefined>();
  const once = (key: string, make: () => string | undefined): string | undefined => entryOf(made, key, make);
  const and = (x?: string, y?: string): string | undefined => x && y && sketch.add('INV', sketch.add('NAND2', x, y));
  const xor = (x?: string, y?: string): string | undefined => (x && y ? sketch.add('XOR2', x, y) : (x ?? y));
  const middle = (from: number, to: number): number => from + 2 ** (31 - Math.clz32(to - from - 1));
  const propagates = (from: number, to: number): string | undefined =>
    once(`p ${from} ${to}`, () =>
      to - from === 1
        ? xor(...columns[from])
        : and(propagates(from, middle(from, to)), propagates(middle(from, to), to)),
    );
  const generates = (from: number, to: number): string | undefined =>
    once(`g ${from} ${to}`, () => {
      if (to - from <= 1) return to > from ? and(...columns[from]) : undefined;
      const [low, high] = [generates(from, middle(from, to)), generates(middle(from, to), to)];
      const passes = low && propagates(middle(from, to), to);
      if (!low || !passes) return high;
      return high ? sketch.add('INV', sketch.add('AOI21', low, passes, high)) : and(low, passes);
    });
  return columns.flatMap((_, bit) => xor(propagates(bit, bit + 1), generates(0, bit)) ?? []);
}

/** An unsigned multiplier between registers, without positions, and with lumped wires. */
export function wallace(bits: number): TextFile[] {
  const sketch = new Sketch(`wallace${bits}`, 2 * bits);
  let columns = partialProducts(sketch, bits);
  let layers = 0;
  for (; columns.some(({ length }) => length > 2); layers++) columns = compress(sketch, columns);
  for (const sum of add(sketch, columns)) sketch.outputs.push(sketch.add('DFF', sum));
  const sinks = new Map(netsOf(sketch).map((net) => [net, 0]));
  for (const net of [...sketch.gates.flatMap(({ inputs }) => inputs), ...sketch.outputs])
    sinks.set(net, (sinks.get(net) ?? 0) + 1);
  const wires = Array.from(sinks, ([net, count]) => `*D_NET ${net} ${WIRE_A_SINK * count}\n*END\n`);
  const period = 200 + 70 * layers + 50 * (32 - Math.clz32(bits - 1));
  return [
    { name: `${sketch.name}.v`, text: sketch.verilog() },
    { name: `${sketch.name}.sdc`, text: sdcText(period) },
    { name: `${sketch.name}.spef`, text: spefHeader(sketch.name) + wires.join('') },
  ];
}
