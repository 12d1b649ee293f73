import { group } from 'd3-array';
import type { TextFile } from '../../../core/contracts/format.ts';
import { entryOf } from '../../../core/lists.ts';
import { filesOf, inputsOf, Sketch } from './sketch.ts';

/** The wire capacitance for each sink, in fF. */
const WIRE_PER_SINK = 0.5;
/** This many sinks of an operand's bit share one driver. */
const SINKS_PER_BUFFER = 8;

function partialProducts(sketch: Sketch, bits: number): string[][] {
  const [a, b] = [0, bits].map((first) =>
    Array.from({ length: bits }, (_, bit) => {
      const held = sketch.add('DFF', `in[${first + bit}]`);
      return Array.from({ length: Math.ceil(bits / SINKS_PER_BUFFER) }, () => sketch.add('INV', held));
    }),
  );
  const columns = Array.from({ length: 2 * bits }, (): string[] => []);
  const buffer = (other: number): number => Math.floor(other / SINKS_PER_BUFFER);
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
  const sinks = group([...sketch.gates.flatMap(({ inputs }) => inputs), ...sketch.outputs], (net) => net);
  const nets = [...inputsOf(sketch), ...sketch.gates.map(({ output }) => output)];
  const wires = nets.map((net) => `*D_NET ${net} ${WIRE_PER_SINK * (sinks.get(net)?.length ?? 0)}\n*END\n`);
  const period = 200 + 70 * layers + 50 * (32 - Math.clz32(bits - 1));
  return filesOf(sketch, period, wires);
}
