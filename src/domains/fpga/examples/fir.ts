import { range } from 'd3-array';
import { type BlifWriter, busNames, CLOCK, type LutFunction, parity } from './blif-writer.ts';

const SAMPLE_BITS = 12;
const SUM_BITS = 30;
const ADDRESS_BITS = 10;
const TAPS_PER_SECTION = 4;

const same: LutFunction = (bit) => bit;
const choose: LutFunction = (select, old, fresh) => (select ? fresh : old);
const both: LutFunction = (a, b) => a & b;
const zero: LutFunction = () => 0;

function adder(blif: BlifWriter, name: string, a: readonly string[], b: readonly string[], ground: string): string[] {
  return range(SUM_BITS).map((bit) => {
    const carry = bit > 0 ? `${name}.carry[${bit - 1}]` : ground;
    const [total, next] = [`${name}.next[${bit}]`, `${name}.carry[${bit}]`];
    blif.hardCell('adder', { a: a[bit] ?? ground, b: b[bit] ?? ground, cin: carry, sumout: total, cout: next });
    return blif.flipFlop(`${name}[${bit}]`, total);
  });
}

function counter(blif: BlifWriter, name: string, enable: string): string[] {
  let carry = enable;
  return range(ADDRESS_BITS).map((bit) => {
    const own = blif.register(`${name}[${bit}]`, [`${name}[${bit}]`, carry], parity);
    if (bit + 1 < ADDRESS_BITS) carry = blif.lut(`${name}.carry[${bit}]`, [own, carry], both);
    return own;
  });
}

/** A transposed filter of `taps` multipliers and adders. Coefficients are shifted in, and a memory keeps the last results. */
export function fir(blif: BlifWriter, taps: number): void {
  const ground = blif.lut('gnd', [], zero);
  const [load, record] = [blif.input('load'), blif.input('record')];
  let sample = blif.bus('sample', SAMPLE_BITS);
  let coefficient = blif.bus('coefficient', SAMPLE_BITS);
  let total: string[] = [];
  for (let tap = 0; tap < taps; tap++) {
    const name = `section${Math.floor(tap / TAPS_PER_SECTION)}/tap${tap}`;
    if (tap === 0) sample = sample.map((net, bit) => blif.register(`${name}.sample[${bit}]`, [net], same));
    coefficient = coefficient.map((net, bit) =>
      blif.register(`${name}.weight[${bit}]`, [load, `${name}.weight[${bit}]`, net], choose),
    );
    const product = busNames(`${name}.product`, 2 * SAMPLE_BITS);
    blif.hardCell('multiply', { a: sample, b: coefficient, out: product });
    const held = product.map((net, bit) => blif.flipFlop(`${name}.held[${bit}]`, net));
    total = adder(blif, `${name}.sum`, held, total, ground);
  }
  const address = counter(blif, 'history/address', record);
  total.forEach((net, bit) => {
    blif.hardCell('single_port_ram', { addr: address, data: net, we: record, out: `history/word[${bit}]`, clk: CLOCK });
    blif.output(`history/word[${bit}]`, net);
  });
}
