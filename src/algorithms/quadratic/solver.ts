import { compileWasm, instantiateWasm } from '../../compute/wasm.ts';
import { type Connectivity, netsBySize } from '../../core/netlist.ts';
import base64 from './kernel.as.ts?wasm';
import * as at from './layout.as.ts';

interface Exports {
  begin(anchorShare: number, spanOffset: number): void;
  iterate(): void;
  inflate(widest: number, held: boolean): void;
}

const VECTORS = [
  at.POINTS,
  at.ANCHORS,
  at.MOBILITY,
  at.RESIDUAL,
  at.DIRECTION,
  at.PRODUCT,
  at.INVERSE_DIAGONAL,
  at.INFLATED,
];

/** Quadratic placement with one anchor per block. Each block must be on a net at most once. */
export class QuadraticSolver {
  /** The x and y of each block. A solve starts from them, and leaves its result in them. */
  readonly points: Float32Array;
  readonly anchors: Float32Array;
  private readonly inflatedPoints: Float32Array;
  private readonly kernel: Exports;

  constructor(nets: Connectivity, weights: Float64Array, isFixed: (block: number) => boolean) {
    const { blockCount, netCount, netStart, blockOfPin } = nets;
    const vectorBytes = blockCount * at.POINT_BYTES;
    const netsAt = at.HEADER_BYTES + VECTORS.length * vectorBytes;
    const pinsAt = netsAt + netCount * at.NET_BYTES;
    const { exports, buffer } = instantiateWasm<Exports>(compileWasm(base64), pinsAt + 4 * blockOfPin.length);
    const words = new Int32Array(buffer);
    const floats = new Float32Array(buffer);
    words[at.BLOCK_COUNT / 4] = blockCount;
    words[at.NETS / 4] = netsAt;
    words[at.NETS_END / 4] = pinsAt;
    words[at.PINS / 4] = pinsAt;
    VECTORS.forEach((field, index) => {
      words[field / 4] = at.HEADER_BYTES + index * vectorBytes;
    });
    let nextPin = pinsAt / 4;
    netsBySize(nets).forEach((net, index) => {
      const record = netsAt + index * at.NET_BYTES;
      floats[(record + at.NET_WEIGHT) / 4] = weights[net];
      words[(record + at.NET_PIN_COUNT) / 4] = netStart[net + 1] - netStart[net];
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) words[nextPin++] = blockOfPin[pin] * at.POINT_BYTES;
    });
    const vector = (field: number): Float32Array => new Float32Array(buffer, words[field / 4], 2 * blockCount);
    const mobility = vector(at.MOBILITY);
    for (let i = 0; i < mobility.length; i++) mobility[i] = isFixed(i >> 1) ? 0 : 1;
    this.points = vector(at.POINTS);
    this.anchors = vector(at.ANCHORS);
    this.inflatedPoints = vector(at.INFLATED);
    this.kernel = exports;
  }

  /**
   * Weak anchors let the points contract to a dot. This returns a copy that is scaled up to the anchors' mean distance
   * from their centre, or to `widest` if that is less. The copy moves to that centre, unless it is `held` by fixed
   * blocks.
   */
  inflated(widest: number, held: boolean): Float32Array {
    this.kernel.inflate(widest, held);
    return this.inflatedPoints;
  }

  /**
   * Yields after each iteration. `anchorShare` is an anchor's stiffness relative to a mean block's nets. Nets that are
   * shorter than `spanOffset` count as about equally long.
   */
  *solve(anchorShare: number, spanOffset: number, iterations: number): Generator<void, void, void> {
    this.kernel.begin(anchorShare, spanOffset);
    for (let iteration = 0; iteration < iterations; iteration++) {
      yield;
      this.kernel.iterate();
    }
  }
}
