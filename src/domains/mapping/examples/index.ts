import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { formatCount } from '../../../core/text.ts';
import { plate } from './plate.ts';
import { randomTasks } from './random-tasks.ts';

const LONGEST_PLATE = 1000;
const MAX_TASKS = 200_000;
const HIGHEST_DEGREE = 32;

export function example(name: string): TextFile[] {
  const [, side] = /^plate-(\d+)$/.exec(name)?.map(Number) ?? [];
  if (side >= 4 && side <= LONGEST_PLATE) return [{ name: `${name}.mtx`, text: plate(side) }];
  const [, count, degree] = /^tasks-(\d+)x(\d+)$/.exec(name)?.map(Number) ?? [];
  if (count <= MAX_TASKS && degree < count && degree <= HIGHEST_DEGREE)
    return [{ name: `${name}.graph`, text: randomTasks(count, degree) }];
  const expected = name.startsWith('plate')
    ? `plate-N, with N from 4 to ${formatCount(LONGEST_PLATE)}`
    : `tasks-NxD, with up to ${formatCount(MAX_TASKS)} tasks of a mean degree D up to ${HIGHEST_DEGREE} and below N`;
  throw new InputError(`unknown example ${quote(name)}; expected ${expected}`);
}
