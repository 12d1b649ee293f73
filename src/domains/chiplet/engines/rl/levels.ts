import { sum } from 'd3-array';
import { LEFT, NONE, RIGHT } from '../../../../algorithms/packing/b-star-forest.ts';
import { blocksOn } from '../../../../core/netlist.ts';
import type { System } from '../system.ts';
import { FEATURES, LEVELS, NODE_FEATURES } from './model.ts';

export interface Levels {
  /**
   * For each level, the means over its nodes of the height, right and left descendants, size and wirelength of their
   * subtrees.
   */
  readonly features: Float32Array;
  /** The blocks on each level. The last entry holds the blocks of all deeper levels. */
  readonly blocks: readonly (readonly number[])[];
}

/** Shares each net's half-perimeter among its blocks. The unit is the wirelength if every net spanned one die. */
function wirelengthShares({ task: { nets, problem }, centreX, centreY }: System): Float64Array {
  const shares = new Float64Array(centreX.length);
  const unit = Math.sqrt(problem.evenArea) * sum(nets.weights) || 1;
  for (let net = 0; net < nets.netCount; net++) {
    const blocks = blocksOn(nets, net);
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const block of blocks) {
      left = Math.min(left, centreX[block]);
      right = Math.max(right, centreX[block]);
      bottom = Math.min(bottom, centreY[block]);
      top = Math.max(top, centreY[block]);
    }
    for (const block of blocks)
      shares[block] += (nets.weights[net] * (right - left + top - bottom)) / (blocks.length * unit);
  }
  return shares;
}

/** The paper's level features of each die's tree. Counts are shares of the tree, so that one policy fits any size. */
export function levelsOf(system: System): Levels[] {
  const { forest } = system.blocks;
  const { children, parent, blockOfNode } = forest;
  const lengths = wirelengthShares(system);
  const [order, depths, heights, sizes] = [0, 1, 2, 3].map(() => new Int32Array(lengths.length));
  const of = (values: ArrayLike<number>, node: number): number => (node === NONE ? 0 : values[node]);
  const subtreeLengths = new Float64Array(lengths.length);
  return system.task.problem.dies.map((_, die) => {
    const nodes = order.subarray(0, forest.walk(die, order));
    const blocks = Array.from({ length: LEVELS + 1 }, (): number[] => []);
    for (const node of nodes) {
      depths[node] = parent[node] === NONE ? 0 : depths[parent[node]] + 1;
      blocks[Math.min(depths[node], LEVELS)].push(blockOfNode[node]);
    }
    const features = new Float32Array(FEATURES);
    for (const node of nodes.reverse()) {
      const [left, right] = [children[2 * node + LEFT], children[2 * node + RIGHT]];
      heights[node] = 1 + Math.max(of(heights, left), of(heights, right));
      sizes[node] = 1 + of(sizes, left) + of(sizes, right);
      subtreeLengths[node] = lengths[blockOfNode[node]] + of(subtreeLengths, left) + of(subtreeLengths, right);
      if (depths[node] >= LEVELS) continue;
      const counts = [heights[node], of(sizes, right), of(sizes, left), sizes[node]].map((n) => n / nodes.length);
      for (const [at, value] of [...counts, subtreeLengths[node] * system.mirrors.length].entries())
        features[depths[node] * NODE_FEATURES + at] += value / blocks[depths[node]].length;
    }
    return { features, blocks };
  });
}
