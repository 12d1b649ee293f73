// A CNN accelerator: an array of MACs with their register files, a buffer of RAMs, and a controller.

import { range } from 'd3-array';
import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { busNames, CLOCK } from './blif-writer.ts';
import { BookshelfWriter, type DeviceShape } from './bookshelf-writer.ts';

const LARGEST = 32;
const DATA_BITS = 4;
const SUM_BITS = 8;
const RAM_BITS = 32;
const ADDRESS_BITS = 10;
/** The contest's device, with 768 DSPs, and a larger one with 1,800, as in the paper on R-SAD. */
const DEVICES: readonly DeviceShape[] = [
  { width: 168, height: 480, dspColumns: [28, 66, 100, 140] },
  { width: 200, height: 900, dspColumns: [26, 62, 102, 136, 174] },
];

type Bits = readonly string[];
const chunks = (nets: Bits, size: number): Bits[] => range(0, nets.length, size).map((at) => nets.slice(at, at + size));

class Accelerator {
  readonly writer = new BookshelfWriter();
  private readonly address: Bits;
  private readonly load: string;
  private readonly incoming: Bits;

  constructor() {
    const { writer } = this;
    writer.input(CLOCK);
    const start = writer.input('start');
    this.incoming = busNames('data', SUM_BITS).map((name) => writer.input(name));
    this.address = busNames('control/address', ADDRESS_BITS);
    let carry = start;
    this.address.forEach((name, bit) => {
      writer.flipFlop(name, writer.lut(`control/next[${bit}]`, [name, carry]));
      carry = writer.lut(`control/carry[${bit}]`, [name, carry]);
    });
    this.load = writer.flipFlop('control/load', writer.lut('control/phase', [carry, 'control/load']));
  }

  build(rows: number, columns: number, inputStationary: boolean): void {
    const fill = (count: number): Bits => range(count * DATA_BITS).map((bit) => this.incoming[bit % SUM_BITS]);
    const fromTop = chunks(this.buffer('buffer/top', fill(columns)), DATA_BITS);
    const sums: Bits[] = range(columns).map(() => []);
    let load = this.load;
    chunks(this.buffer('buffer/left', fill(rows)), DATA_BITS).forEach((word, row) => {
      load = this.writer.flipFlop(`control/load[${row}]`, load);
      let [passing, phase] = [word, load];
      for (let column = 0; column < columns; column++) {
        const name = `array/pe_${row}_${column}`;
        phase = this.writer.flipFlop(`${name}/phase`, phase);
        passing = this.register(`${name}/a`, passing);
        // The stationary input is shifted down while it loads, and then held.
        const held = busNames(`${name}/b`, DATA_BITS);
        const next = (net: string, bit: number): string =>
          this.writer.lut(`${name}/hold[${bit}]`, [net, held[bit], phase]);
        fromTop[column] = this.register(`${name}/b`, inputStationary ? fromTop[column].map(next) : fromTop[column]);
        const product = busNames(`${name}/p`, SUM_BITS);
        const above = sums[column];
        const C = inputStationary ? above : [];
        this.writer.cell(`${name}/mac`, 'DSP48E2', { CLK: CLOCK, CEP: phase, A: passing, B: held, C, P: product });
        // A stationary sum grows in its MAC, and is shifted out through the register files at the end.
        const drained = (net: string, bit: number): string =>
          this.writer.lut(`${name}/drain[${bit}]`, [net, phase, ...above.slice(bit, bit + 1)]);
        sums[column] = this.register(`${name}/sum`, inputStationary ? product : product.map(drained));
      }
    });
    this.readOut(this.buffer('buffer/sums', sums.flat()));
  }

  private register(name: string, data: Bits): Bits {
    return data.map((net, bit) => this.writer.flipFlop(`${name}[${bit}]`, net));
  }

  private buffer(name: string, data: Bits): Bits {
    return chunks(data, RAM_BITS).flatMap((DIN, bank) => {
      const DOUT = busNames(`${name}${bank}.out`, DIN.length);
      this.writer.cell(`${name}${bank}`, 'RAMB36E2', { CLK: CLOCK, WE: this.load, ADDR: this.address, DIN, DOUT });
      return DOUT;
    });
  }

  /** A tree of four-way multiplexers for each bit of the result. */
  private readOut(sums: Bits): void {
    for (let bit = 0; bit < SUM_BITS; bit++) {
      let choices = sums.filter((_, at) => at % SUM_BITS === bit);
      for (let level = 0; choices.length > 1; level++) {
        const select = this.address.slice(2 * level, 2 * level + 2);
        const pick = (four: Bits, at: number): string =>
          this.writer.lut(`buffer/pick${level}_${at}[${bit}]`, [...four, ...select]);
        choices = chunks(choices, 4).map(pick);
      }
      this.writer.cell(`result[${bit}]`, 'OBUF', { I: choices[0] });
    }
  }
}

/** `systolic-ROWSxCOLUMNS` is output-stationary, and with `-is` after it input-stationary. */
export function systolic(name: string): TextFile[] {
  const [, ...parts] = /^systolic-(\d+)x(\d+)(?:-(is|os))?$/.exec(name) ?? [];
  const [rows, columns] = parts.map(Number);
  if (![rows, columns].every((side) => side >= 2 && side <= LARGEST))
    throw new InputError(
      `expected example:systolic-RxC, -RxC-os or -RxC-is with R and C from 2 to ${LARGEST}, found ${quote(name)}`,
    );
  const accelerator = new Accelerator();
  accelerator.build(rows, columns, parts[2] === 'is');
  const fits = ({ height, dspColumns }: DeviceShape): boolean =>
    rows * Math.ceil(columns / dspColumns.length) <= height / 2.5;
  return accelerator.writer.files(name, DEVICES.find(fits) ?? DEVICES[1]);
}
