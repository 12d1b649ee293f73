// The example circuits that need only LUTs and flip-flops.

import { type BlifWriter, type LutFunction, parity } from './blif-writer.ts';

/** IEEE 802.3, in the bit order that takes the lowest bit first. */
const POLYNOMIAL = 0xedb88320;
const CRC_BITS = 32;
const LUT_INPUTS = 4;

/** What a lone 1 leaves in the register after `shifts` steps. */
function remainder(shifts: number): number {
  let register = 1;
  for (let step = 0; step < shifts; step++) register = (register >>> 1) ^ (register & 1 ? POLYNOMIAL : 0);
  return register;
}

/** A CRC-32 register that takes `dataBits` bits a clock, each of its bits a tree of XORs. */
export function crc(blif: BlifWriter, dataBits: number): void {
  const state = Array.from({ length: CRC_BITS }, (_, bit) => `byte${bit >> 3}/crc[${bit}]`);
  const mixed = blif
    .bus('data', dataBits)
    .map((data, bit) => (bit < CRC_BITS ? blif.lut(`feedback/mix[${bit}]`, [data, state[bit]], parity) : data));
  const remainders = mixed.map((_, bit) => remainder(dataBits - bit));
  state.forEach((name, bit) => {
    const terms = mixed.filter((_, source) => (remainders[source] >>> bit) & 1);
    if (bit + dataBits < CRC_BITS) terms.push(state[bit + dataBits]);
    for (let node = 0; terms.length > LUT_INPUTS; node++) {
      terms.push(blif.lut(`${name}.xor${node}`, terms.splice(0, LUT_INPUTS), parity));
    }
    blif.output(blif.register(name, terms, parity));
  });
}

const TILES_PER_SIDE = 3;

/**
 * A square array of registers, each the XOR of its west and south neighbours. Laid out as drawn, every net has the
 * smallest box that its number of logic blocks allows, so that layout is optimal: `bbCost` is 0.04 n² + 0.02 n.
 */
export function mesh(blif: BlifWriter, side: number): void {
  const tile = (index: number): number => Math.floor((index * TILES_PER_SIDE) / side);
  const below = blif.bus('south', side);
  blif.bus('west', side).forEach((input, y) => {
    let west = input;
    for (let x = 0; x < side; x++) {
      west = blif.register(`tile${tile(y) * TILES_PER_SIDE + tile(x)}/x${x}y${y}`, [west, below[x]], parity);
      below[x] = west;
    }
    if (y < side - 1) blif.output(west);
  });
  blif.output(...below);
}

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

const KEY_BITS = 8;

const greater: LutFunction = (a, b, lowerBits = 0) => (a === b ? lowerBits : a);
const choose: LutFunction = (swap, straight, crossed) => (swap ? crossed : straight);

/** Returns the smaller key and the larger, one clock later. */
function compareAndSwap(blif: BlifWriter, name: string, a: string[], b: string[]): [string[], string[]] {
  let swap: string[] = [];
  for (let bit = 0; bit < KEY_BITS; bit++) swap = [blif.lut(`${name}.gt[${bit}]`, [a[bit], b[bit], ...swap], greater)];
  return [
    a.map((_, bit) => blif.register(`${name}.min[${bit}]`, [...swap, a[bit], b[bit]], choose)),
    a.map((_, bit) => blif.register(`${name}.max[${bit}]`, [...swap, b[bit], a[bit]], choose)),
  ];
}

/** Batcher's bitonic network for a power of two of 8-bit keys, with a register after each comparison. */
export function sorter(blif: BlifWriter, keyCount: number): void {
  const keys = Array.from({ length: keyCount }, (_, key) => blif.bus(`key${key}`, KEY_BITS));
  for (let run = 2; run <= keyCount; run *= 2) {
    for (let gap = run / 2; gap >= 1; gap /= 2) {
      for (let low = 0; low < keyCount; low++) {
        if (low & gap) continue;
        const [smaller, larger] = low & run ? [low + gap, low] : [low, low + gap];
        const name = `merge${run}/gap${gap}/c${low}`;
        [keys[smaller], keys[larger]] = compareAndSwap(blif, name, keys[smaller], keys[larger]);
      }
    }
  }
  blif.output(...keys.flat());
}
