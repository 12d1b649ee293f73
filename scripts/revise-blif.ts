// Makes a new revision of a flat BLIF netlist, for the tests and the benchmark of carrying a placement over.

import { Random } from '../src/core/random.ts';

interface Lut {
  inputs: string[];
  readonly output: string;
  readonly rows: string;
}

/** A net is taken from this many steps away, unless it is drawn from the whole design. */
const NEAR_STEPS = 3;
const FAR_SHARE = 0.25;

/**
 * Changes a share of the LUTs, in equal parts: some are removed and bypassed, some are added in front of an input, and
 * some get another input. A quarter of the new connections come from anywhere in the design, and the others from near by.
 */
export function reviseBlif(text: string, share: number, seed: number): string {
  const random = new Random(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  const [top, ...models] = text.replace(/\\\n/g, ' ').split(/^\.end\b/m);
  const statements = top.split(/^(?=\.)/m);
  const others = statements.filter((statement) => !statement.startsWith('.names'));
  const luts = statements
    .filter((statement) => statement.startsWith('.names'))
    .map((statement): Lut => {
      const [head, ...rows] = statement.split('\n');
      const nets = head.trim().split(/\s+/).slice(1);
      return { inputs: nets.slice(0, -1), output: nets[nets.length - 1], rows: rows.join('\n') };
    });
  const namedElsewhere = new Set(others.join(' ').split(/[\s=]+/));
  const driverOf = (net: string): Lut | undefined => luts.find(({ output }) => output === net);
  const readersOf = (net: string): Lut[] => luts.filter(({ inputs }) => inputs.includes(net));
  const isShared = (net: string): boolean => readersOf(net).length > 1;

  /** A net that can feed a LUT without closing a loop. */
  const sourceFor = (lut: Lut): string | undefined => {
    const downstream = new Set([lut.output]);
    for (const net of downstream) for (const { output } of readersOf(net)) downstream.add(output);
    let near = lut;
    for (let step = 0; step < NEAR_STEPS; step++) {
      const net = pick([...near.inputs, near.output]);
      near = pick([driverOf(net) ?? near, ...readersOf(net)]);
    }
    const { output, inputs } = random.fraction() < FAR_SHARE ? pick(luts) : near;
    return inputs.length === 0 || downstream.has(output) || lut.inputs.includes(output) ? undefined : output;
  };
  const remove = (lut: Lut): boolean => {
    const [kept, ...dropped] = lut.inputs;
    const readers = readersOf(lut.output);
    if (namedElsewhere.has(lut.output) || !dropped.every(isShared)) return false;
    if (readers.some(({ inputs }) => inputs.includes(kept))) return false;
    for (const reader of readers) reader.inputs = reader.inputs.map((net) => (net === lut.output ? kept : net));
    luts.splice(luts.indexOf(lut), 1);
    return true;
  };
  const add = (lut: Lut, number: number): boolean => {
    const source = sourceFor(lut);
    if (!source) return false;
    const output = `added_${seed}_${number}`;
    luts.splice(luts.indexOf(lut), 0, { inputs: [lut.inputs[0], source], output, rows: '11 1\n' });
    lut.inputs[0] = output;
    return true;
  };
  const rewire = (lut: Lut): boolean => {
    const source = isShared(lut.inputs[0]) && sourceFor(lut);
    if (source) lut.inputs[0] = source;
    return Boolean(source);
  };

  const count = Math.round(share * luts.length);
  for (let done = 0; done < count; ) {
    const lut = pick(luts);
    if (lut.inputs.length > 0 && [add, remove, rewire][done % 3](lut, done)) done++;
  }
  const written = luts.map(({ inputs, output, rows }) => `.names ${[...inputs, output].join(' ')}\n${rows}`);
  return [[...others, ...written].join(''), ...models].join('.end');
}
