import { InvalidArgumentError, Option } from 'commander';
import { EFFORTS } from '../../core/contracts/engine.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { StatedArea } from '../../runner/editing/constraint-file.ts';

export const MAX_THREADS = 256;

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function positiveNumber(text: string): number {
  if (Number.isFinite(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0.');
}

export function share(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 1.');
}

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function regionRules(text: string, earlier: readonly StatedArea[] = []): StatedArea[] {
  const equals = text.lastIndexOf('=');
  const numbers = text
    .slice(equals + 1)
    .split(',')
    .map((field) => (field.trim() === '' ? Number.NaN : Number(field)));
  const [x, y, width, height] = numbers;
  if (equals < 1 || numbers.length !== 4 || !numbers.every(Number.isFinite) || width <= 0 || height <= 0) {
    throw new InvalidArgumentError('Expected GLOB=X,Y,WIDTH,HEIGHT, with a width and height above 0.');
  }
  const pattern = text.slice(0, equals);
  return [
    ...earlier,
    {
      name: earlier.some(({ name }) => name === pattern) ? text : pattern,
      patterns: [pattern],
      box: { x, y, width, height },
    },
  ];
}

export function setOption(): Option {
  return new Option('--set <key=value>', 'a setting, as `floorwright engines` lists them; repeatable').argParser(
    (text: string, earlier?: GivenSettings): GivenSettings => {
      const equals = text.indexOf('=');
      if (equals < 1) throw new InvalidArgumentError('Expected KEY=VALUE.');
      return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
    },
  );
}

export function domainOption(): Option {
  return new Option('--domain <id>', 'the domain, where the files could be a design of several');
}

export function jsonOption(): Option {
  return new Option('--json', 'print one JSON object on stdout');
}

export function effortOption(): Option {
  return new Option('--effort <level>', 'how much work to do').choices(EFFORTS);
}

/** The option `--threads` of the commands that do many runs. */
export function poolSizeOption(): Option {
  return new Option('--threads <n>', 'runs at a time, each on one thread; never more than the cores').argParser(
    wholeNumber(1, MAX_THREADS),
  );
}
