import fc from 'fast-check';
import { InputError } from '../../../src/core/errors.ts';
import { draftOf } from '../../../src/runner/editing/draft.ts';
import { outputFor } from '../../../src/runner/outputs.ts';
import { file, fixture, open } from '../../support.ts';

export const SMALL = fixture('small.xml');
export const written = (design, name, solution = design.draft.solution) =>
  outputFor(design, name).write(draftOf(solution, ''));
export const onSmall = (text, settings = {}, architecture = SMALL) =>
  open([file('a.blif', text), file('small.xml', architecture)], settings);

/** BLIF without loops of logic: LUTs, flip-flops on two clocks, multipliers, memories and, if asked for, adder chains. */
export const arbitraryCells = (adders = false, maxLength = 70) =>
  fc
    .array(fc.record({ kind: fc.nat(adders ? 13 : 11), reads: fc.array(fc.nat(), { minLength: 8, maxLength: 8 }) }), {
      minLength: 1,
      maxLength,
      size: 'max',
    })
    .map((cells) => {
      const nets = ['i0', 'i1', 'i2', 'i3', 'i4'];
      const body = cells.map(({ kind, reads }, at) => {
        const from = reads.map(
          (pick) => nets[pick % 2 ? pick % nets.length : Math.max(nets.length - 1 - (pick % 5), 0)],
        );
        const made = (count) => Array.from({ length: count }, (_, bit) => nets[nets.push(`n${at}_${bit}`) - 1]);
        const bus = (port, list) => list.map((net, bit) => `${port}[${bit}]=${net}`).join(' ');
        if (kind < 7)
          return `.names ${from.slice(0, 1 + (kind % 4)).join(' ')} ${made(1)}\n${'0'.repeat(1 + (kind % 4))} 1`;
        if (kind < 10) return `.latch ${from[0]} ${made(1)} re ${kind === 9 ? 'slow' : 'clk'} 0`;
        if (kind === 10)
          return `.subckt multiply ${bus('a', from.slice(0, 3))} ${bus('b', from.slice(3, 7))} ${bus('out', made(5))}`;
        if (kind === 11) {
          const address = bus('addr', from.slice(0, 2 + (reads[7] % 2)));
          return made(3)
            .map((out, bit) => `.subckt single_port_ram ${address} data=${from[3 + bit]} we=i0 out=${out} clk=clk`)
            .join('\n');
        }
        return made(1 + (reads[0] % 50))
          .map(
            (sum, bit) =>
              `.subckt adder a=${from[bit % 8]} b=${from[bit % 3]} cin=${bit ? `c${at}_${bit - 1}` : 'unconn'} cout=c${at}_${bit} sumout=${sum}`,
          )
          .join('\n');
      });
      const outputs = nets.slice(5).filter((_, at, all) => at % 3 === 0 || at === all.length - 1);
      return `.model m\n.inputs clk slow ${nets.slice(0, 5).join(' ')}\n.outputs ${outputs.join(' ')}\n${body.join('\n')}\n.end\n`;
    });

/** A text that is cut or garbled anywhere. */
export const damaged = (text, alphabet) =>
  fc
    .tuple(fc.nat(text.length), fc.nat(30), fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 4 }))
    .map(([at, lost, noise]) => text.slice(0, at) + noise + (lost === 30 ? '' : text.slice(at + lost)));

/** What is wrong with the outcome of opening some files, if it is neither a design with a legal start nor a user's error. */
export async function crashOf(files) {
  const outcome = await open(files).catch((error) => error);
  if (outcome instanceof Error) return outcome instanceof InputError ? undefined : outcome.stack;
  return outcome.evaluate(outcome.domain.initial(outcome.problem).solution()).violations[0]?.message;
}

/** Runs a netlist of cells clock by clock. Ports are BigInts by name, as in `{ a: 5n }`. */
export function simulator({ cells, nets }) {
  const values = new Uint8Array(nets.length);
  const memories = new Map();
  const word = (cell, port) =>
    cell.pins.reduce((sum, pin) => (pin.port === port ? sum | (BigInt(values[pin.net]) << BigInt(pin.bit)) : sum), 0n);
  const put = (cell, port, value) => {
    for (const pin of cell.pins)
      if (pin.port === port && pin.role === 'output') values[pin.net] = Number((value >> BigInt(pin.bit)) & 1n);
  };
  const padOf = ({ name }) => /^(?:out:)?(.*?)(?:\[(\d+)\])?$/.exec(name).slice(1);
  const settle = (cell, done) => {
    if (done.has(cell) || !['.names', 'adder', 'multiply'].includes(cell.model)) return;
    done.add(cell);
    const inputs = cell.pins.filter(({ role }) => role === 'input');
    for (const { net } of inputs) settle(cells[nets[net].driver.cell], done);
    if (cell.model === 'multiply') put(cell, 'out', word(cell, 'a') * word(cell, 'b'));
    else if (cell.model === 'adder') {
      const total = word(cell, 'a') + word(cell, 'b') + word(cell, 'cin');
      put(cell, 'sumout', total);
      put(cell, 'cout', total >> 1n);
    } else {
      const rows = cell.detail.split('\n').filter(Boolean);
      const hit = rows.some((row) =>
        inputs.every(({ net }, column) => row[column] === '-' || Number(row[column]) === values[net]),
      );
      put(cell, '', BigInt(rows.length > 0 && hit === rows[0].endsWith('1')));
    }
  };
  return (inputs) => {
    for (const cell of cells.filter(({ model }) => model === '.input')) {
      const [port, bit = 0] = padOf(cell);
      put(cell, '', (inputs[port] ?? 0n) >> BigInt(bit));
    }
    const done = new Set();
    for (const cell of cells) settle(cell, done);
    const outputs = {};
    for (const cell of cells.filter(({ model }) => model === '.output')) {
      const [port, bit = 0] = padOf(cell);
      outputs[port] = (outputs[port] ?? 0n) | (BigInt(values[cell.pins[0].net]) << BigInt(bit));
    }
    const updates = cells.flatMap((cell) => {
      if (cell.model === '.latch') return [[cell, '', BigInt(values[cell.pins[0].net])]];
      const sides = { single_port_ram: [''], dual_port_ram: ['1', '2'] }[cell.model] ?? [];
      const memory = memories.get(cell) ?? new Map();
      const reads = sides.map((side) => [cell, `out${side}`, memory.get(word(cell, `addr${side}`)) ?? 0n]);
      for (const side of sides)
        if (word(cell, `we${side}`)) memory.set(word(cell, `addr${side}`), word(cell, `data${side}`));
      memories.set(cell, memory);
      return reads;
    });
    for (const update of updates) put(...update);
    return outputs;
  };
}
