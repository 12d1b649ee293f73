// Networks on jax. Reach this file through a dynamic import only, so that jax loads on first use.
//
// Values are read back synchronously, which keeps jax on the calling thread. An awaited read would start its pool of
// workers from a blob, which the studio's content security policy forbids.
import { jit, nn, numpy as np, valueAndGrad } from '@jax-js/jax';
import type { Tensor, Tensors } from '../../core/contracts/learning.ts';
import { mapValues } from './parameters.ts';

/** Weights or inputs, by name. Each access takes a new reference, so only computed arrays need `.ref`. */
export type Arrays = Readonly<Record<string, np.Array>>;

export type Outputs = Readonly<Record<string, Tensor<Float32Array>>>;

function upload(tensors: Tensors): Record<string, np.Array> {
  return mapValues(tensors, ({ shape, values }) =>
    np.array(values as Float32Array<ArrayBuffer> | Int32Array<ArrayBuffer>, {
      shape: [...shape],
      dtype: values instanceof Int32Array ? np.int32 : np.float32,
    }),
  );
}

function download(arrays: Arrays): Outputs {
  return mapValues(arrays, (array) => ({ shape: array.shape, values: array.dataSync() as Float32Array }));
}

function lend(arrays: Arrays): Arrays {
  return new Proxy(arrays, { get: (all, name: string) => all[name].ref });
}

type Body<Result> = (weights: Arrays, inputs: Arrays) => Result;

function borrowing<Result>(body: Body<Result>): Body<Result> {
  return (weights, inputs) => {
    const result = body(lend(weights), lend(inputs));
    for (const array of [...Object.values(weights), ...Object.values(inputs)]) array.dispose();
    return result;
  };
}

/** A compiled network. It yields between tracing and running, since each takes some 100 ms the first time. */
type Compiled<Result> = (weights: Tensors, inputs: Tensors) => Generator<void, Result, void>;

function inTwoSteps(body: Body<Arrays>): Compiled<Outputs> {
  const compiled = jit(body);
  return function* (weights, inputs) {
    const pending = compiled(upload(weights), upload(inputs));
    try {
      yield;
      return download(lend(pending));
    } finally {
      for (const array of Object.values(pending)) array.dispose();
    }
  };
}

/** A network on plain typed arrays. It is compiled anew for each new shape of its inputs, so pad them to a few sizes. */
export function compile(body: Body<Arrays>): Compiled<Outputs> {
  return inTwoSteps(borrowing(body));
}

export type Differentiated = Compiled<{ loss: number; gradients: Outputs }>;

/** Each warm-up pass computes the gradients of only this share of the weights, counted from the last. */
const WARM_UPS = [0, 0.25, 0.5];

/** Like `compile`, but for a loss, which is returned with its gradient with respect to each weight. */
export function differentiate(body: Body<np.Array>): Differentiated {
  const byLast = (share: number): Compiled<Outputs> =>
    inTwoSteps((weights, inputs) => {
      const [loss, gradients] = valueAndGrad(borrowing(body))(weights, inputs);
      const all = Object.entries<np.Array>(gradients);
      for (const [, unused] of all.splice(0, Math.round((1 - share) * all.length))) unused.dispose();
      return { ...Object.fromEntries(all), loss };
    });
  const [whole, ...warmUps] = [1, ...WARM_UPS].map(byLast);
  const shapesSeen = new Set<string>();
  return function* (weights, inputs) {
    const shapes = JSON.stringify(mapValues(inputs, ({ shape }) => shape));
    // Compiling all kernels at once would keep a stop waiting for 300 ms. Each warm-up pass compiles some of them, and
    // jax caches those.
    for (const warmUp of shapesSeen.has(shapes) ? [] : warmUps) {
      yield* warmUp(weights, inputs);
      yield;
    }
    shapesSeen.add(shapes);
    const { loss, ...gradients } = yield* whole(weights, inputs);
    return { loss: loss.values[0], gradients };
  };
}

/** Applies a layer that `denseShapes` declared to each row. */
export function dense(weights: Arrays, name: string, rows: np.Array): np.Array {
  return np.matmul(rows, weights[`${name}.weight`]).add(weights[`${name}.bias`]);
}

/** Applies the layers that `perceptronShapes` declared, with ReLU between them. */
export function perceptron(weights: Arrays, name: string, rows: np.Array): np.Array {
  let result = dense(weights, `${name}.0`, rows);
  for (let layer = 1; `${name}.${layer}.weight` in weights; layer++)
    result = dense(weights, `${name}.${layer}`, nn.relu(result));
  return result;
}
