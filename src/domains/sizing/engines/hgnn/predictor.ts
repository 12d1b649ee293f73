// Runs the network on a neighbourhood, in WebAssembly.
import { compileWasm, exportsOn, PAGE_BYTES } from '../../../../compute/wasm.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { Work } from '../job.ts';
import { type Features, gatherRows } from './features.ts';
import { type Neighbourhood, TO_GATE } from './graph.ts';
import base64 from './kernel.as.ts?wasm';
import { EDGE_FEATURES, NODE_FEATURES, WIDTH } from './layout.as.ts';
import { LAYERS } from './model.ts';

type Routine = (...addressesAndCounts: number[]) => void;

interface Exports {
  embed: Routine;
  sendAlong: Routine;
  receive: Routine;
  freeFrom(): number;
}

const ROW_BYTES = 4 * WIDTH;

export class Predictor {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly kernel = exportsOn<Exports>(compileWasm(base64), this.memory);
  private free = 0;

  /** The tensors are read anew for each prediction, so a training may change them in between. */
  constructor(private readonly tensors: Tensors) {}

  /** Returns a logit for each gate of the neighbourhood. It is positive for a candidate. */
  *logitsOf({ gates, nodes, edges }: Neighbourhood, features: Pick<Features, 'ofNode' | 'ofEdge'>): Work<Float32Array> {
    const { kernel, tensors } = this;
    this.free = kernel.freeFrom();
    const at = Object.fromEntries(Object.entries(tensors).map(([name, { values }]) => [name, this.put(values)]));
    const typed = (name: string, type: number): number[] => [
      at[`${name}.weight`] + (type * tensors[`${name}.weight`].values.byteLength) / edges.length,
      at[`${name}.bias`] + type * ROW_BYTES,
    ];
    const dense = (name: string): number[] => typed(name, 0);
    const states = this.embed(features.ofNode, NODE_FEATURES, nodes, dense('nodes'));
    const links = edges.map(({ from, to, pin }, type) => [
      this.embed(features.ofEdge, EDGE_FEATURES, pin, typed('edges', type)),
      this.put(from),
      this.put(to),
      pin.length,
    ]);
    const sums = this.reserve((WIDTH + 1) * nodes.length);
    const totals = sums + ROW_BYTES * nodes.length;
    for (let layer = 0; layer < LAYERS; layer++) {
      // In the last layer, only the messages to the gates matter.
      const isLast = layer === LAYERS - 1;
      const attention = [...dense(`attention.${layer}`), at[`score.${layer}`]];
      this.floats(sums, (WIDTH + 1) * nodes.length).fill(0);
      for (const type of isLast ? [TO_GATE] : links.keys()) {
        yield;
        kernel.sendAlong(...links[type], states, sums, totals, ...typed(`edge.${layer}`, type), ...attention);
      }
      kernel.receive(states, isLast ? gates.length : nodes.length, sums, totals, ...dense(`node.${layer}`));
    }
    kernel.embed(sums, states, gates.length, WIDTH, ...dense('policy.0'));
    return this.lastLayer(this.floats(sums, WIDTH * gates.length));
  }

  private lastLayer(hidden: Float32Array): Float32Array {
    const [weight, [bias]] = ['weight', 'bias'].map((part) => this.tensors[`policy.1.${part}`].values);
    const logits = new Float32Array(hidden.length / WIDTH).fill(bias);
    for (let at = 0; at < hidden.length; at++) logits[(at / WIDTH) | 0] += Math.max(hidden[at], 0) * weight[at % WIDTH];
    return logits;
  }

  private embed(table: Float32Array, width: number, rows: Int32Array, layer: readonly number[]): number {
    const out = this.reserve(WIDTH * rows.length);
    const given = this.reserve(width * rows.length);
    gatherRows(table, width, rows, this.floats(given, width * rows.length));
    this.kernel.embed(out, given, rows.length, width, ...layer);
    this.free = given;
    return out;
  }

  private floats(at: number, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, at, count);
  }

  /** Allocates `count` numbers, and returns their address. */
  private reserve(count: number): number {
    const at = 16 * Math.ceil(this.free / 16);
    this.free = at + 4 * count;
    const lacking = this.free - this.memory.buffer.byteLength;
    if (lacking > 0) this.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return at;
  }

  private put({ buffer, byteOffset, length }: Float32Array | Int32Array): number {
    const at = this.reserve(length);
    new Int32Array(this.memory.buffer, at, length).set(new Int32Array(buffer, byteOffset, length));
    return at;
  }
}
