import { growTree } from '../../../algorithms/packing/b-star-adoption.ts';
import { BStarForest } from '../../../algorithms/packing/b-star-forest.ts';
import { Contour, TOUCHING } from '../../../algorithms/packing/contour.ts';
import { Obstacles } from '../../../algorithms/packing/obstacles.ts';

const MOST_COMPACTIONS = 8;

/** Rectangles in B*-trees, one a layer: blocks on dies, or dies on the interposer. Changes can be taken back. */
export class Packing {
  readonly forest: BStarForest;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly width: Float64Array;
  readonly height: Float64Array;
  /** Left, bottom, right and top of each layer's rectangles. All are 0 for an empty one. */
  readonly edges: Float64Array;
  /** For each layer, the rectangles that are in no tree and stay where they are: their boxes, and their numbers. */
  readonly obstacles: Obstacles[];
  private readonly standing: number[][];
  private readonly values: Float64Array;
  private readonly saved: Float64Array;
  private readonly contour: Contour;
  private readonly order: Int32Array;

  constructor(count: number, layers: number) {
    this.forest = new BStarForest(count, layers);
    this.values = new Float64Array(4 * count + 4 * layers);
    this.saved = this.values.slice();
    [this.x, this.y, this.width, this.height] = [0, 1, 2, 3].map((part) =>
      this.values.subarray(part * count, (part + 1) * count),
    );
    this.edges = this.values.subarray(4 * count);
    this.standing = Array.from({ length: layers }, () => []);
    this.obstacles = this.standing.map(() => new Obstacles([]));
    this.contour = new Contour(count);
    this.order = new Int32Array(count);
  }

  save(): void {
    this.forest.save();
    this.saved.set(this.values);
  }

  restore(): void {
    this.forest.restore();
    this.values.set(this.saved);
  }

  /** Keeps these out of a layer's tree, and where they are. */
  stand(layer: number, items: number[]): void {
    const { x, y, width, height } = this;
    this.standing[layer] = items;
    this.obstacles[layer] = new Obstacles(
      items.map((item) => ({ x: x[item], y: y[item], width: width[item], height: height[item] })),
    );
  }

  hasStanding(layer: number): boolean {
    return this.standing[layer].length > 0;
  }

  pack(layer: number): void {
    const { forest, contour, order, x, y, width, height, edges } = this;
    const standing = this.standing[layer];
    const obstacles = this.obstacles[layer];
    const count = forest.walk(layer, order);
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    contour.clear();
    for (let at = 0; at < count + standing.length; at++) {
      const item = at < count ? forest.blockOfNode[order[at]] : standing[at - count];
      if (at < count) {
        let start = forest.xOf(order[at], x, width);
        let rest = contour.heightOver(start, start + width[item]);
        // Without locks, the call would cost a tenth of a run.
        if (standing.length > 0) {
          obstacles.land(contour, start, 0, width[item], height[item], forest.passes[order[at]]);
          ({ left: start, bottom: rest } = obstacles);
        }
        contour.raise(start, start + width[item], rest + height[item], item);
        x[item] = start;
        y[item] = rest;
      }
      if (x[item] < left) left = x[item];
      if (y[item] < bottom) bottom = y[item];
      if (x[item] + width[item] > right) right = x[item] + width[item];
      if (y[item] + height[item] > top) top = y[item] + height[item];
    }
    const isEmpty = left > right;
    edges[4 * layer] = isEmpty ? 0 : left;
    edges[4 * layer + 1] = isEmpty ? 0 : bottom;
    edges[4 * layer + 2] = isEmpty ? 0 : right;
    edges[4 * layer + 3] = isEmpty ? 0 : top;
  }

  /** Makes the tree of an empty layer from where some rectangles are, pushed to the lower left. */
  adopt(layer: number, items: readonly number[]): void {
    const all = [...items, ...this.standing[layer]];
    const isFree = new Set(items);
    let beneath: number[][] = [];
    for (let pass = 0; pass <= 2 * MOST_COMPACTIONS; pass++) {
      const [start, size, across, breadth] =
        pass % 2 ? [this.x, this.width, this.y, this.height] : [this.y, this.height, this.x, this.width];
      all.sort((a, b) => start[a] + size[a] / 2 - start[b] - size[b] / 2);
      beneath = [];
      all.forEach((item, at) => {
        const meets = (other: number): boolean =>
          across[other] < across[item] + breadth[item] - TOUCHING &&
          across[item] < across[other] + breadth[other] - TOUCHING;
        beneath[item] = all.slice(0, at).filter(meets);
        if (isFree.has(item))
          start[item] = beneath[item].reduce((edge, other) => Math.max(edge, start[other] + size[other]), 0);
      });
    }
    growTree(this.forest, layer, this, new Set(all.filter((item) => isFree.has(item))), beneath);
  }
}
