import { InputError, type Location, quote } from '../../../core/errors.ts';
import { isNumber } from '../../../core/input/statements.ts';
import { pow } from '../../../core/portable-math.ts';
import { MAX_NESTING } from '../units.ts';
import { ScriptParser, type Word } from './script.ts';

// Values are text, as in Tcl, where 5/2 is 2 and 5.0/2 is 2.5.
const INTEGER = /^[+-]?\d+$/;
const NUMBER = /(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy;
const OPERATOR = /\*\*|[<>=!]=|&&|\|\||eq\b|ne\b|[-+*/%<>]/y;
const LEVELS = ['||', '&&', '== != eq ne', '< > <= >=', '+ -', '* / %', '**'].map((level) => level.split(' '));

/** A whole exponent is multiplied out, since logarithms would make 2 to the 3 a little less than 8. */
function power(base: number, exponent: number): number {
  if (!Number.isInteger(exponent)) return pow(base, exponent);
  if (exponent <= 0) return exponent === 0 ? 1 : 1 / power(base, -exponent);
  return power(base * base, Math.floor(exponent / 2)) * (exponent % 2 ? base : 1);
}

const ARITHMETIC = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a - b * Math.floor(a / b)],
  ['**', power],
]);
const TESTS = new Map<string, (a: number, b: number) => boolean>([
  ['<', (a, b) => a < b],
  ['>', (a, b) => a > b],
  ['<=', (a, b) => a <= b],
  ['>=', (a, b) => a >= b],
  ['&&', (a, b) => a !== 0 && b !== 0],
  ['||', (a, b) => a !== 0 || b !== 0],
]);
/** Each with whether its result is whole: always, never, or if its arguments are. */
const FUNCTIONS = new Map<string, readonly [(...values: number[]) => number, boolean?]>([
  ['abs', [Math.abs]],
  ['min', [Math.min]],
  ['max', [Math.max]],
  ['int', [Math.trunc, true]],
  ['round', [(value) => Math.sign(value) * Math.round(Math.abs(value)), true]],
  ['double', [(value) => value, false]],
  ['floor', [Math.floor, false]],
  ['ceil', [Math.ceil, false]],
  ['sqrt', [Math.sqrt, false]],
  ['pow', [power, false]],
]);

class Expression {
  private readonly parser: ScriptParser;

  constructor(
    private readonly text: string,
    private readonly at: Location,
    private readonly substitute: (word: Word) => string,
  ) {
    this.parser = new ScriptParser(text, at);
  }

  whole(): string {
    const value = this.choice(0);
    if (this.next() !== undefined) throw this.fault();
    return value;
  }

  private fault(reason = 'expected an arithmetic expression'): InputError {
    return new InputError(`${reason}, found ${quote(this.text)}`, this.at);
  }

  private next(): string | undefined {
    this.parser.match(/(\s|\\\n)+/y);
    return this.text[this.parser.at];
  }

  private accept(mark: string): boolean {
    return this.next() === mark && ++this.parser.at > 0;
  }

  private expect(mark: string): void {
    if (!this.accept(mark)) throw this.fault();
  }

  private number(value: string): number {
    if (value === 'true' || value === 'false') return Number(value === 'true');
    if (!isNumber(value)) throw new InputError(`expected a number, found ${quote(value)}`, this.at);
    return Number(value);
  }

  private written(value: number, isWhole: boolean): string {
    if (!Number.isFinite(value)) throw this.fault('expected a finite result');
    if (isWhole) return String(Math.floor(value));
    return INTEGER.test(String(value)) ? `${value}.0` : String(value);
  }

  private choice(depth: number): string {
    const test = this.binary(0, depth);
    if (!this.accept('?')) return test;
    const then = this.choice(depth + 1);
    this.expect(':');
    const otherwise = this.choice(depth + 1);
    return this.number(test) ? then : otherwise;
  }

  private binary(leastLevel: number, depth: number): string {
    let value = this.operand(depth);
    for (;;) {
      this.next();
      const before = this.parser.at;
      const operator = this.parser.match(OPERATOR)?.[0] ?? '';
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < leastLevel) {
        this.parser.at = before;
        return value;
      }
      value = this.apply(operator, value, this.binary(operator === '**' ? level : level + 1, depth + 1));
    }
  }

  private apply(operator: string, left: string, right: string): string {
    const arithmetic = ARITHMETIC.get(operator);
    if (arithmetic)
      return this.written(arithmetic(this.number(left), this.number(right)), INTEGER.test(left) && INTEGER.test(right));
    const asNumbers = operator.endsWith('=') && isNumber(left) && isNumber(right);
    const isSame = asNumbers ? Number(left) === Number(right) : left === right;
    const holds = TESTS.get(operator)?.(this.number(left), this.number(right));
    return String(Number(holds ?? isSame === (operator === '==' || operator === 'eq')));
  }

  private operand(depth: number): string {
    if (depth > MAX_NESTING) throw this.fault(`expected at most ${MAX_NESTING} levels`);
    const { parser } = this;
    if (this.accept('-')) return this.apply('-', '0', this.operand(depth + 1));
    if (this.accept('+')) return this.operand(depth + 1);
    if (this.accept('!')) return String(Number(!this.number(this.operand(depth + 1))));
    if (this.accept('(')) {
      const value = this.choice(depth + 1);
      this.expect(')');
      return value;
    }
    if (this.next() === '"') return this.substitute(parser.quoted(0));
    const piece = parser.substitution(0);
    if (piece) return this.substitute([piece]).trim();
    return (parser.match(NUMBER) ?? parser.match(/true|false/y))?.[0] ?? this.call(depth);
  }

  private call(depth: number): string {
    const [compute, isWhole] = FUNCTIONS.get(this.parser.match(/\w+/y)?.[0] ?? '') ?? [];
    if (!compute) throw this.fault();
    this.expect('(');
    const values = [this.choice(depth + 1)];
    while (values.length < MAX_NESTING && this.accept(',')) values.push(this.choice(depth + 1));
    this.expect(')');
    const result = compute(...values.map((value) => this.number(value)));
    return this.written(result, isWhole ?? values.every((value) => INTEGER.test(value)));
  }
}

/** The value of Tcl's `expr`. */
export function calculate(text: string, at: Location, substitute: (word: Word) => string): string {
  return new Expression(text, at, substitute).whole();
}
