// The shapes and initial values of networks. This file does not import jax, so a domain can check weights without it.
import type { Tensor, Tensors } from '../../core/contracts/learning.ts';
import type { Random } from '../../core/random.ts';

export type Shapes = Readonly<Record<string, readonly number[]>>;

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

export function tensor<Values extends Tensor['values']>(values: Values, ...shape: number[]): Tensor<Values> {
  return { shape: shape.length > 0 ? shape : [values.length], values };
}

export function denseShapes(name: string, inputs: number, outputs: number): Shapes {
  return { [`${name}.weight`]: [inputs, outputs], [`${name}.bias`]: [outputs] };
}

/** `widths` starts with the width of the input. */
export function perceptronShapes(name: string, widths: readonly number[]): Shapes {
  const layers = widths.slice(1).map((width, layer) => denseShapes(`${name}.${layer}`, widths[layer], width));
  return Object.assign({}, ...layers);
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

/** He's uniform initialization for matrices, and zeros for vectors. `gains` scales single tensors by name. */
export function initialTensors(shapes: Shapes, random: Random, gains: Readonly<Record<string, number>> = {}): Tensors {
  return mapValues(shapes, (shape, name) => {
    const bound = shape.length < 2 ? 0 : (gains[name] ?? 1) * Math.sqrt(6 / shape[0]);
    return { shape, values: new Float32Array(sizeOf(shape)).map(() => bound * (2 * random.fraction() - 1)) };
  });
}

export function zeroTensors(shapes: Shapes): Tensors {
  return mapValues(shapes, (shape) => ({ shape, values: new Float32Array(sizeOf(shape)) }));
}

export function copyOf(tensors: Tensors): Tensors {
  return mapValues(tensors, ({ shape, values }) => ({ shape, values: values.slice() }));
}
