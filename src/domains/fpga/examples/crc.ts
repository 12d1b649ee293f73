import { type BlifWriter, parity } from './blif-writer.ts';

/** IEEE 802.3, in the bit order that takes the lowest bit first. */
const POLYNOMIAL = 0xedb88320;
const WIDTH = 32;
const LUT_INPUTS = 4;

/** What a lone 1 leaves in the register after `shifts` steps. */
function remainder(shifts: number): number {
  let register = 1;
  for (let step = 0; step < shifts; step++) register = (register >>> 1) ^ (register & 1 ? POLYNOMIAL : 0);
  return register;
}

/** A CRC-32 register that takes `dataBits` bits a clock, each of its bits a tree of XORs. */
export function crc(blif: BlifWriter, dataBits: number): void {
  const state = Array.from({ length: WIDTH }, (_, bit) => `byte${bit >> 3}/crc[${bit}]`);
  const mixed = blif
    .bus('data', dataBits)
    .map((data, bit) => (bit < WIDTH ? blif.lut(`feedback/mix[${bit}]`, [data, state[bit]], parity) : data));
  const remainders = mixed.map((_, bit) => remainder(dataBits - bit));
  state.forEach((name, bit) => {
    const terms = mixed.filter((_, source) => (remainders[source] >>> bit) & 1);
    if (bit + dataBits < WIDTH) terms.push(state[bit + dataBits]);
    for (let node = 0; terms.length > LUT_INPUTS; node++) {
      terms.push(blif.lut(`${name}.xor${node}`, terms.splice(0, LUT_INPUTS), parity));
    }
    blif.output(blif.register(name, terms, parity));
  });
}
