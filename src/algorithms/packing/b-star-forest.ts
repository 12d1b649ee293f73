// The B*-trees of Chang, Chang, Wu and Wu (DAC 2000), one for each layer. A left child lies against the right side of
// its parent, and a right child above it; each then drops onto what was packed before it.
import type { Random } from '../../core/random.ts';

export const NONE = -1;
export const LEFT = 0;
export const RIGHT = 1;

export class BStarForest {
  /** The children of node n are at `2 * n + LEFT` and `2 * n + RIGHT`. */
  readonly children: Int32Array;
  readonly parent: Int32Array;
  readonly blockOfNode: Int32Array;
  readonly nodeOfBlock: Int32Array;
  readonly layerOfNode: Int32Array;
  readonly roots: Int32Array;
  /** How far right of its usual x a node lies. Only a tree built from a layout with obstacles or overlaps has gaps. */
  readonly gap: Float64Array;
  /** How many obstacles a node skips, moving to the right, before it lands on top of one. */
  readonly skips: Int32Array;
  private readonly state: Uint8Array;
  private readonly saved: Uint8Array;
  private readonly stack: Int32Array;

  /** The forest starts empty. Blocks are numbers below `size`, and need not all be inserted. */
  constructor(size: number, layers: number) {
    const buffer = new ArrayBuffer(8 * size + 4 * (7 * size + layers));
    const ints = (from: number, length: number): Int32Array =>
      new Int32Array(buffer, 8 * size + 4 * from, length).fill(NONE);
    this.gap = new Float64Array(buffer, 0, size);
    this.children = ints(0, 2 * size);
    [this.parent, this.blockOfNode, this.nodeOfBlock, this.layerOfNode] = [2, 3, 4, 5].map((part) =>
      ints(part * size, size),
    );
    this.skips = ints(6 * size, size).fill(0);
    this.roots = ints(7 * size, layers);
    for (let block = 0; block < size; block++) this.assign(block, block);
    this.state = new Uint8Array(buffer);
    this.saved = this.state.slice();
    this.stack = new Int32Array(size + 1);
  }

  save(): void {
    this.saved.set(this.state);
  }

  restore(): void {
    this.state.set(this.saved);
  }

  layerOf(block: number): number {
    return this.layerOfNode[this.nodeOfBlock[block]];
  }

  swap(one: number, other: number): void {
    const node = this.nodeOfBlock[one];
    this.assign(this.nodeOfBlock[other], one);
    this.assign(node, other);
  }

  /** Makes a block a child of `host`, or the root if that is `NONE`. The subtree that was there becomes its child. */
  insert(block: number, layer: number, host: number, side: number, gap = 0): void {
    const node = this.nodeOfBlock[block];
    const above = host === NONE ? NONE : this.nodeOfBlock[host];
    const below = above === NONE ? this.roots[layer] : this.children[2 * above + side];
    this.layerOfNode[node] = layer;
    this.gap[node] = gap;
    this.skips[node] = 0;
    this.children[2 * node + 1 - side] = NONE;
    this.link(below, node, side);
    if (above === NONE) this.roots[layer] = node;
    this.link(node, above, side);
  }

  /** Takes a block out of its tree. While it has two children, it changes places with a random one of them. */
  remove(block: number, random: Random): void {
    const { children } = this;
    let node = this.nodeOfBlock[block];
    while (children[2 * node + LEFT] !== NONE && children[2 * node + RIGHT] !== NONE) {
      node = children[2 * node + random.below(2)];
      this.swap(block, this.blockOfNode[node]);
    }
    const child = Math.max(children[2 * node + LEFT], children[2 * node + RIGHT]);
    const above = this.parent[node];
    if (above === NONE) this.roots[this.layerOfNode[node]] = child;
    this.link(child, above, above !== NONE && children[2 * above + LEFT] === node ? LEFT : RIGHT);
  }

  /** Writes a layer's nodes in depth-first order, which is the order of packing, and returns their number. */
  walk(layer: number, order: Int32Array): number {
    const { stack, children } = this;
    let count = 0;
    stack[0] = this.roots[layer];
    for (let depth = stack[0] === NONE ? 0 : 1; depth > 0; ) {
      const node = stack[--depth];
      order[count++] = node;
      if (children[2 * node + RIGHT] !== NONE) stack[depth++] = children[2 * node + RIGHT];
      if (children[2 * node + LEFT] !== NONE) stack[depth++] = children[2 * node + LEFT];
    }
    return count;
  }

  /** The x of a node whose parent has been packed. */
  xOf(node: number, x: Float64Array, width: Float64Array): number {
    const above = this.parent[node];
    if (above === NONE) return this.gap[node];
    const host = this.blockOfNode[above];
    return x[host] + (this.children[2 * above + LEFT] === node ? width[host] : 0) + this.gap[node];
  }

  private assign(node: number, block: number): void {
    this.blockOfNode[node] = block;
    this.nodeOfBlock[block] = node;
  }

  private link(node: number, above: number, side: number): void {
    if (above !== NONE) this.children[2 * above + side] = node;
    if (node !== NONE) this.parent[node] = above;
  }
}
