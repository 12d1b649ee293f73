import { type Location, quote, unlessFaulty } from '../../core/errors.ts';
import { MAX_NESTING } from '../limits.ts';
import { ScriptError, Unsupported } from './errors.ts';
import { FUNCTIONS, isWhole, numberOf, power, written } from './numbers.ts';
import { ScriptParser, type Word } from './script.ts';
import { booleanOf, flag, itemsOf } from './values.ts';

interface Context {
  readonly at: Location;
  substitute(word: Word): string;
}

/** A parsed expression. It evaluates only those operands of `&&`, `||` and `?:` that it needs. */
export type Formula = (context: Context) => string;

const NUMBER = /0[xbo][\da-f]+|(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy;
const OPERATOR = /\*\*|<<|>>|[<>=!]=|&&|\|\||(eq|ne|in|ni)\b|[-+*/%<>&|^]/y;
const LEVELS = ['||', '&&', '|', '^', '&', '== != eq ne in ni', '< > <= >=', '<< >>', '+ -', '* / %', '**'].map(
  (level) => level.split(' '),
);

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '**': power,
};
const WHOLE_ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  '%': (a, b) => a - b * Math.floor(a / b),
  '<<': (a, b) => a * power(2, b),
  '>>': (a, b) => a / power(2, b),
  '&': (a, b) => Number(BigInt(a) & BigInt(b)),
  '|': (a, b) => Number(BigInt(a) | BigInt(b)),
  '^': (a, b) => Number(BigInt(a) ^ BigInt(b)),
};

/** Compares two values as numbers if both are numbers, and otherwise as text. */
export function compares(operator: string, left: string, right: string): boolean {
  const numbers = [left, right].map(numberOf);
  const [a, b] = numbers.some(Number.isNaN) ? [left, right] : numbers;
  if (operator === '!=') return a !== b;
  return operator.includes(a === b ? '=' : a < b ? '<' : '>');
}

export function truthOf(text: string, at: Location): boolean {
  const truth = booleanOf(text);
  if (truth === undefined) throw new ScriptError(`expected true or false, found ${quote(text)}`, at);
  return truth;
}

function numberIn(text: string, at: Location): number {
  const value = numberOf(text);
  if (!Number.isFinite(value)) throw new ScriptError(`expected a number, found ${quote(text)}`, at);
  return value;
}

function finite(value: number, asWhole: boolean, at: Location): string {
  if (!Number.isFinite(value)) throw new ScriptError('expected a finite result, as no division by zero has', at);
  return written(value, asWhole);
}

function apply(operator: string, left: string, right: string, at: Location): string {
  const arithmetic = ARITHMETIC[operator] ?? WHOLE_ARITHMETIC[operator];
  if (arithmetic) {
    const [a, b] = [numberIn(left, at), numberIn(right, at)];
    const areWhole = isWhole(left) && isWhole(right);
    if (!areWhole && operator in WHOLE_ARITHMETIC)
      throw new ScriptError(`expected whole numbers around ${operator}, found ${a} and ${b}`, at);
    return finite(arithmetic(a, b), areWhole, at);
  }
  if (operator === 'eq' || operator === 'ne') return flag((left === right) === (operator === 'eq'));
  if (operator === 'in' || operator === 'ni') return flag(itemsOf(right, at).includes(left) === (operator === 'in'));
  return flag(compares(operator, left, right));
}

class ExpressionParser {
  private readonly parser: ScriptParser;

  constructor(
    private readonly text: string,
    private readonly at: Location,
  ) {
    this.parser = new ScriptParser(text, at);
  }

  whole(): Formula {
    const formula = this.choice(0);
    if (this.next() !== undefined) throw this.error();
    return (context) => {
      const text = formula(context);
      return Number.isFinite(numberOf(text)) ? written(numberOf(text), isWhole(text)) : text;
    };
  }

  private error(reason = 'expected an arithmetic expression'): ScriptError {
    return new ScriptError(`${reason}, found ${quote(this.text)}`, this.at);
  }

  private next(): string | undefined {
    while (this.parser.match(/\s+|\\[ \t]*\n/y));
    return this.text[this.parser.at];
  }

  private accept(mark: string): boolean {
    return this.next() === mark && ++this.parser.at > 0;
  }

  private expect(mark: string): void {
    if (!this.accept(mark)) throw this.error();
  }

  private choice(depth: number): Formula {
    const test = this.binary(0, depth);
    if (!this.accept('?')) return test;
    const then = this.choice(depth + 1);
    this.expect(':');
    const otherwise = this.choice(depth + 1);
    return (context) => (truthOf(test(context), context.at) ? then : otherwise)(context);
  }

  private binary(minLevel: number, depth: number): Formula {
    const first = this.operand(depth);
    const steps: [operator: string, operand: Formula][] = [];
    for (;;) {
      this.next();
      const before = this.parser.at;
      const operator = this.parser.match(OPERATOR)?.[0] ?? '';
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < minLevel) {
        this.parser.at = before;
        break;
      }
      steps.push([operator, this.binary(operator === '**' ? level : level + 1, depth + 1)]);
    }
    if (steps.length === 0) return first;
    return (context) =>
      steps.reduce((left, [operator, right]) => {
        const { at } = context;
        if (operator === '&&') return flag(truthOf(left, at) && truthOf(right(context), at));
        if (operator === '||') return flag(truthOf(left, at) || truthOf(right(context), at));
        return apply(operator, left, right(context), at);
      }, first(context));
  }

  private operand(depth: number): Formula {
    if (depth > MAX_NESTING) throw this.error(`expected at most ${MAX_NESTING} levels`);
    const { parser } = this;
    const mark = this.next();
    const sign = parser.match(/[-+!~]/y)?.[0];
    if (sign) {
      const operand = this.operand(depth + 1);
      if (sign === '!') return (context) => flag(!truthOf(operand(context), context.at));
      return (context) => apply(sign === '+' ? '+' : '-', sign === '~' ? '-1' : '0', operand(context), context.at);
    }
    if (this.accept('(')) {
      const formula = this.choice(depth + 1);
      this.expect(')');
      return formula;
    }
    const piece = mark === '{' ? parser.braced() : (parser.substitution(0) ?? parser.match(NUMBER)?.[0]);
    if (piece === undefined && mark !== '"') return this.named(depth);
    const word = piece === undefined ? parser.quoted(0) : [piece];
    return (context) => context.substitute(word);
  }

  private named(depth: number): Formula {
    const name = this.parser.match(/\w+/y)?.[0] ?? '';
    if (booleanOf(name) !== undefined) return () => name;
    this.expect('(');
    const [compute, givesWhole] = FUNCTIONS.get(name) ?? [];
    if (!compute) throw new Unsupported(`the function ${quote(name)} is not supported`);
    const operands = [this.choice(depth + 1)];
    while (operands.length < MAX_NESTING && this.accept(',')) operands.push(this.choice(depth + 1));
    this.expect(')');
    return (context) => {
      const texts = operands.map((operand) => operand(context));
      const values = texts.map((text) => numberIn(text, context.at));
      const result = compute(...values);
      return finite(result, givesWhole ?? isWhole(texts[Math.max(values.indexOf(result), 0)]), context.at);
    };
  }
}

/** Parses the argument of Tcl's `expr`. */
export function compile(text: string, at: Location): Formula {
  return new ExpressionParser(text, at).whole();
}

/** Evaluates plain arithmetic, which Liberty and Verilog write as Tcl does. Returns NaN for anything else. */
export function arithmeticOf(text: string, at: Location): number {
  if (!/^[\d\s.e()*/%+-]+$/i.test(text) || /(^|[^\d.])e/i.test(text)) return Number.NaN;
  return unlessFaulty(() => Number(compile(text, at)({ at, substitute: (word) => word.join('') }))) ?? Number.NaN;
}
