import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { MAX_OPERATIONS } from '../model.ts';
import { MAX_SIDE } from '../settings.ts';
import { fft } from './fft.ts';
import { randomContexts } from './random-contexts.ts';

const MAX_POINTS = 512;
const MAX_EXAMPLE_CONTEXTS = 64;

function statementsOf(name: string): string[] {
  const [family, size = ''] = name.split(/-(.*)/);
  const numbers = /^\d+(x\d+)*$/.test(size) ? size.split('x').map(Number) : [];
  const unknown = (expected: string): InputError =>
    new InputError(`unknown example ${quote(name)}; expected ${expected}`);
  if (family === 'fft') {
    const [points] = numbers;
    if (numbers.length === 1 && points >= 2 && points <= MAX_POINTS && (points & (points - 1)) === 0)
      return fft(points);
    throw unknown(`fft-N, with N a power of two from 2 to ${MAX_POINTS}`);
  }
  const [contexts, side, count] = numbers;
  const fits = count >= contexts && count <= Math.min(contexts * side * side, MAX_OPERATIONS);
  if (numbers.length === 3 && contexts >= 1 && contexts <= MAX_EXAMPLE_CONTEXTS && side <= MAX_SIDE && fits)
    return randomContexts(contexts, side, count);
  throw unknown(`contexts-CxSxN, with up to ${MAX_EXAMPLE_CONTEXTS} contexts of S × S PEs that hold N operations`);
}

export function example(name: string): TextFile[] {
  return [{ name: `${name}.dot`, text: `digraph {\n${statementsOf(name).join(';\n')};\n}\n` }];
}
