import { InputError, quote } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';

const MAX_PROCESSORS = 4096;

/** One dimension of a machine: a line of processors, or a ring if it wraps. */
export interface Axis {
  readonly size: number;
  readonly wraps: boolean;
  /** What a step along it adds to a processor's number. */
  readonly stride: number;
}

/**
 * A machine is a product of axes. As in Scotch, the first axis varies fastest in a processor's number. The axes of a
 * hypercube have two processors each.
 */
export interface Target {
  readonly name: string;
  readonly axes: readonly Axis[];
  readonly processorCount: number;
}

function sizesOf(kind: string, numbers: readonly number[]): readonly number[] | undefined {
  if (kind === 'mesh' || kind === 'torus') return numbers;
  if (numbers.length > 1) return undefined;
  return kind === 'ring' ? numbers : new Array<number>(Math.min(numbers[0], 32)).fill(2);
}

export function parseTarget(text: string): Target {
  const name = text.toLowerCase().replace(/\s/g, '').replaceAll('×', 'x');
  const [, kind, digits] = /^(mesh|torus|ring|hcub)(\d{1,9}(?:x\d{1,9}){0,11})$/.exec(name) ?? [];
  const sizes = kind ? sizesOf(kind, digits.split('x').map(Number)) : undefined;
  const invalid = (expected: string): InputError =>
    new InputError(`setting target: expected ${expected}, found ${quote(text)}`);
  if (!sizes) throw invalid('meshCxR, torusCxR (either with any number of sides), ringN or hcubD');
  let processorCount = 1;
  const axes = (sizes.length > 0 ? sizes : [1]).map((size) => {
    const stride = processorCount;
    processorCount *= size;
    return { size, stride, wraps: (kind === 'torus' || kind === 'ring') && size > 2 };
  });
  if (processorCount < 1 || processorCount > MAX_PROCESSORS)
    throw invalid(`1 to ${formatCount(MAX_PROCESSORS)} processors`);
  return { name, axes, processorCount };
}

export function coordinateOf({ size, stride }: Axis, processor: number): number {
  return Math.floor(processor / stride) % size;
}

export function hopsAlong({ size, wraps }: Axis, from: number, to: number): number {
  const direct = Math.abs(from - to);
  return wraps ? Math.min(direct, size - direct) : direct;
}

export function hops({ axes }: Target, from: number, to: number): number {
  let sum = 0;
  for (const axis of axes) sum += hopsAlong(axis, coordinateOf(axis, from), coordinateOf(axis, to));
  return sum;
}

/** The processor one step up (1) or down (-1) an axis, or -1 at the end of a line. */
export function stepAlong(axis: Axis, processor: number, direction: number): number {
  const from = coordinateOf(axis, processor);
  const to = axis.wraps ? (from + direction + axis.size) % axis.size : from + direction;
  return to < 0 || to >= axis.size ? -1 : processor + (to - from) * axis.stride;
}
