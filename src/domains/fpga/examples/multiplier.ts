import type { BlifWriter, LutFunction } from './blif-writer.ts';

const sumBit: LutFunction = (a, b, addend = 0, carry = 0) => (a & b) ^ addend ^ carry;
const carryBit: LutFunction = (a, b, addend = 0, carry = 0) => ((a & b) + addend + carry) >> 1;

/** An unsigned array multiplier: one ripple-carry row for each bit of b. */
export function multiplier(blif: BlifWriter, bits: number): void {
  const a = blif.bus('a', bits);
  let partial: string[] = [];
  blif.bus('b', bits).forEach((b, row) => {
    const sums: string[] = [];
    let carry: string[] = [];
    for (let column = 0; column < bits; column++) {
      const inputs = [a[column], b, ...partial.slice(column, column + 1), ...carry];
      sums.push(blif.lut(`row${row}/sum[${column}]`, inputs, sumBit));
      if (inputs.length > 2) carry = [blif.lut(`row${row}/carry[${column}]`, inputs, carryBit)];
    }
    blif.output(sums[0]);
    partial = [...sums.slice(1), ...carry];
  });
  blif.output(...partial);
}
