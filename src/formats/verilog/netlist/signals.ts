import { InputError, quote } from '../../../core/errors.ts';
import { NameIndex } from '../../../core/gates/name-index.ts';
import { HIGH, LOW, OPEN } from '../../../core/gates/netlist.ts';
import { span } from '../../../core/lists.ts';
import { LIMITS, MAX_BUS_BITS, MAX_NESTING, overLimit } from '../../limits.ts';
import type { VerilogScanner } from './scanner.ts';

export type Range = readonly [left: number, right: number];

const CONSTANT = /^(\d*)(?:'s?([bodh])([\da-fxz?_]+))?$/i;
const DIGIT_BITS: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4 };
const UNSIZED_BITS = 32;

/** The bits of a module's wires, numbered as they are met. Lists of bits start with the leftmost. */
export class Signals {
  readonly bitNames: string[] = [];
  private readonly scalars = new NameIndex(this.bitNames);
  private readonly buses = new Map<string, { readonly first: number; readonly range: Range }>();

  constructor(private readonly scanner: VerilogScanner) {}

  /** Reads `[left:right]` if it comes next. A range `[start+:width]` takes the direction of its bus. */
  readRange(bus?: Range): Range | undefined {
    const { scanner } = this;
    if (!scanner.accept('[')) return undefined;
    let left = scanner.integer();
    let right = scanner.accept(':') ? scanner.integer() : left;
    if (scanner.is('+:') || scanner.is('-:')) {
      const other = left + (scanner.take() === '+:' ? 1 : -1) * (scanner.integer() - 1);
      [left, right] = [left, other].sort((a, b) => (bus && bus[0] < bus[1] ? a - b : b - a));
    }
    this.checkWidth(Math.abs(left - right) + 1);
    scanner.expect(']');
    return [left, right];
  }

  /** A port is often declared again as a wire. */
  declare(name: string, range?: Range): number[] {
    const known = this.buses.get(name)?.range;
    if (range && (known ? known.join() !== range.join() : this.scalars.get(name) !== undefined))
      throw new InputError(`${quote(name)} was used or declared with another width before`, this.scanner.at);
    if (range && !known) {
      this.buses.set(name, { first: this.bitNames.length, range });
      for (const bit of span(...range)) this.add(`${name}[${bit}]`);
    }
    return this.bitsOf(name);
  }

  /** Reads a wire, a part of one, a constant, or a concatenation of those. */
  readExpression(depth = 0): number[] {
    const { scanner } = this;
    if (scanner.isName && !(scanner.parameters.size > 0 && scanner.parameters.has(scanner.token))) {
      const name = scanner.name('a wire');
      return this.bitsOf(name, scanner.is('[') ? this.readRange(this.buses.get(name)?.range) : undefined);
    }
    if (!scanner.accept('{')) return this.readConstant();
    if (depth > MAX_NESTING) throw new InputError(`braces are nested over ${MAX_NESTING} deep`, scanner.at);
    const bits: number[] = [];
    do {
      const number =
        scanner.parameter(scanner.token) ?? (/^\d+$/.test(scanner.token) ? Number(scanner.token) : undefined);
      const first = this.readExpression(depth + 1);
      // A number before braces repeats what is in them.
      const [count, part] =
        number !== undefined && scanner.is('{') ? [number, this.readExpression(depth + 1)] : [1, first];
      this.checkWidth(bits.length + count * Math.max(part.length, 1));
      for (let copy = 0; copy < count; copy++) for (const bit of part) bits.push(bit);
    } while (scanner.accept(','));
    scanner.expect('}');
    return bits;
  }

  private readConstant(): number[] {
    const { scanner } = this;
    const { token, at } = scanner;
    let written = String(scanner.parameter(token) ?? token);
    // Blanks may stand before and after the base.
    if (/^[\d']/.test(written)) scanner.take();
    if (/^\d+$/.test(written) && scanner.token[0] === "'") written += scanner.take();
    if (/'s?[bodh]$/i.test(written)) written += scanner.take();
    const [whole, size, letter, text = size] = CONSTANT.exec(written.toLowerCase()) ?? [];
    if (!token) throw scanner.unexpected('a wire or a constant');
    const expected = 'a wire or a constant, as in a netlist of library cells';
    if (!whole) throw new InputError(`expected ${expected}, found ${quote(token)}`, at);
    const width = letter && size ? Number(size) : UNSIZED_BITS;
    this.checkWidth(width);
    const digits = text.replaceAll('_', '');
    const each = DIGIT_BITS[letter];
    const binary = (value: number, length: number): string =>
      Number.isNaN(value) ? 'x'.repeat(length) : value.toString(2).padStart(length, '0');
    const bits = each
      ? Array.from(digits, (digit) => binary(Number.parseInt(digit, 16), each)).join('')
      : binary(Number(digits), 1);
    const padded = bits.padStart(width, bits[0] === 'x' ? 'x' : '0').slice(-width);
    return Array.from(padded, (bit) => (bit === 'x' ? OPEN : bit === '1' ? HIGH : LOW));
  }

  bitsOf(name: string, part?: Range): number[] {
    const bus = this.buses.get(name);
    if (!bus) {
      if (part) throw new InputError(`${quote(name)} is not declared as a bus`, this.scanner.at);
      let bit = this.scalars.get(name);
      if (bit === undefined) {
        bit = this.add(name);
        this.scalars.add(bit);
      }
      return [bit];
    }
    const [left, right] = bus.range;
    const outside = part?.find((bit) => (bit - left) * (bit - right) > 0);
    if (outside !== undefined)
      throw new InputError(`${quote(name)} has bits ${left} to ${right}, and no bit ${outside}`, this.scanner.at);
    return span(...(part ?? bus.range)).map((bit) => bus.first + Math.abs(bit - left));
  }

  private add(name: string): number {
    if (this.bitNames.length >= LIMITS.pins) throw overLimit('the module', LIMITS.pins, 'wires', this.scanner.at);
    return this.bitNames.push(name) - 1;
  }

  private checkWidth(bits: number): void {
    if (bits > MAX_BUS_BITS) throw overLimit('a bus', MAX_BUS_BITS, 'bits', this.scanner.at);
  }
}
