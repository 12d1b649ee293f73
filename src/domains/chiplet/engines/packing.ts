import { range } from 'd3-array';
import { BStarPacker } from '../../../algorithms/packing/b-star-packer.ts';
import { axisOf, blockersOf, byCentre, compact } from '../../../algorithms/packing/compaction.ts';
import { Obstacles } from '../../../algorithms/packing/obstacles.ts';

const MAX_COMPACTIONS = 8;

/**
 * Rectangles in one B*-tree for each layer: the blocks on the dies, or the dies on the interposer. Changes can be
 * undone.
 */
export class Packing extends BStarPacker {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly width: Float64Array;
  readonly height: Float64Array;
  /** The left, bottom, right and top of each layer's bounding box. All are 0 for an empty layer. */
  readonly edges: Float64Array;
  private readonly values: Float64Array;
  private readonly saved: Float64Array;

  constructor(count: number, layers: number) {
    super(
      count,
      range(layers).map(() => new Obstacles([])),
    );
    this.values = new Float64Array(4 * count + 4 * layers);
    this.saved = this.values.slice();
    const part = (index: number): Float64Array => this.values.subarray(index * count, (index + 1) * count);
    [this.x, this.y, this.width, this.height] = range(4).map(part);
    this.edges = this.values.subarray(4 * count);
  }

  save(): void {
    this.forest.save();
    this.saved.set(this.values);
  }

  restore(): void {
    this.forest.restore();
    this.values.set(this.saved);
  }

  /** Packs a layer, and updates its bounding box. */
  repack(layer: number): void {
    const { edges, extent } = this;
    this.pack(this, layer);
    for (const { x, y, width, height } of this.obstacles[layer].boxes) {
      extent[0] = Math.min(extent[0], x);
      extent[1] = Math.min(extent[1], y);
      extent[2] = Math.max(extent[2], x + width);
      extent[3] = Math.max(extent[3], y + height);
    }
    const isEmpty = extent[0] > extent[2];
    for (let side = 0; side < 4; side++) edges[4 * layer + side] = isEmpty ? 0 : extent[side];
  }

  /**
   * Builds the tree of an empty layer from the positions of some rectangles, after compacting them to the lower left.
   */
  adopt(layer: number, free: number[], fixed: number[] = []): void {
    const { x, y, width, height } = this;
    this.obstacles[layer] = new Obstacles(
      fixed.map((at) => ({ x: x[at], y: y[at], width: width[at], height: height[at] })),
    );
    const all = [...free, ...fixed];
    const isFree = new Set(free);
    // The passes alternate between y and x. The last is along y, so its blockers are those beneath.
    for (let pass = 2 * MAX_COMPACTIONS; pass >= 0; pass--) {
      const axis = axisOf(this, 1 - (pass % 2));
      const order = Int32Array.from(all.sort(byCentre(axis)));
      const movable = order.filter((item) => isFree.has(item));
      const blockers = blockersOf(axis, order);
      compact(axis, movable, blockers);
      if (pass === 0) this.buildTree(this, layer, movable, blockers);
    }
  }
}
