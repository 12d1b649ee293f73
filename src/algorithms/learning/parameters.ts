// The shapes and first values of networks. Free of jax, so that a domain can check weights without loading it.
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

/** `widths` begins with that of the input. */
export function perceptronShapes(name: string, widths: readonly number[]): Shapes {
  const layers = widths.slice(1).map((width, layer) => denseShapes(`${name}.${layer}`, widths[layer], width));
  return Object.assign({}, ...layers);
}

/** He's uniform values for matrices, and zeros for vectors. `gains` scales single tensors, such as a policy's last. */
export function initialTensors(shapes: Shapes, random: Random, gains: Readonly<Record<string, number>> = {}): Tensors {
  return Object.fromEntries(
    Object.entries(shapes).map(([name, shape]) => {
      const bound = shape.length < 2 ? 0 : (gains[name] ?? 1) * Math.sqrt(6 / shape[0]);
      const values = Float32Array.from({ length: sizeOf(shape) }, () => bound * (2 * random.fraction() - 1));
      return [name, { shape, values }];
    }),
  );
}

export function zeroTensors(shapes: Shapes): Tensors {
  return Object.fromEntries(
    Object.entries(shapes).map(([name, shape]) => [name, { shape, values: new Float32Array(sizeOf(shape)) }]),
  );
}

export function copyOf(tensors: Tensors): Tensors {
  return Object.fromEntries(
    Object.entries(tensors).map(([name, { shape, values }]) => [name, { shape, values: values.slice() }]),
  );
}
