import type { BlifWriter, LutFunction } from './blif-writer.ts';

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
