import { group } from 'd3-array';
import { partition } from '../../../../algorithms/partition/index.ts';
import type { Box } from '../../../../core/geometry.ts';
import type { Random } from '../../../../core/random.ts';
import { hasPlace, type Placement } from '../../model.ts';
import { areaOfBlocks } from '../../shapes.ts';
import { Lattice } from '../lattice.ts';
import { largeOf } from '../legalize.ts';
import { contract, IGNORED, type Nets, nodesOf } from '../nets.ts';
import { boundsOf, centreOf, isLarge, only, setCentre, sizeOf, type Task } from '../task.ts';
import { Wires } from '../wires.ts';

/** hMETIS's UBfactor of 5, as the paper has it: a side may hold 55%. */
const SLACK = 0.1;
/** Steps of the plastic number's sequence, which scatters points evenly over a square. */
const SCATTER = [0.7548776662, 0.5698402909];

/**
 * Partitions the small movable blocks into about `count` clusters with few nets between them. None spans two regions.
 */
export function* clustersOf(task: Task, count: number, random: Random): Generator<void, number[][], void> {
  const { problem, areaOfBlock } = task;
  const small = only(task, (block) => !isLarge(problem, block));
  // A netlist that is clustered already is taken as it is, even if it has up to twice the wanted clusters.
  if (small.movable.length <= 2 * count && !small.movable.some((block) => problem.solid[block]))
    return Array.from(small.movable, (block) => [block]);
  const { nodeOfBlock, nodeCount } = nodesOf(small);
  const nets = contract(small, { nodeOfBlock: nodeOfBlock.map((node) => (node < 0 ? IGNORED : node)), nodeCount });
  const blockWeights = new Float64Array(nets.blockCount);
  blockWeights.set(Array.from(small.movable, (block) => problem.width[block] * problem.height[block]));
  const hypergraph = { nets, netWeights: nets.netWeight, blockWeights };
  const parts = yield* partition(hypergraph, Array<number>(count).fill(1), SLACK, random);
  return [...group(small.movable, (block, node) => areaOfBlock[block] * count + parts[node]).values()];
}

/**
 * The coarsened design that `anneal` and `rl` work on. Its nodes are the macros of a lattice, and then the clusters.
 */
export class Coarse {
  readonly lattice: Lattice;
  readonly nets: Nets;
  readonly wires: Wires;
  readonly macroCount: number;
  readonly nodeCount: number;
  /** Width and height of each node, without a halo. A cluster of several blocks is a square. */
  readonly sizes: Float64Array;

  /** Small movable blocks that are in no cluster stay where they are, and are not obstacles. */
  constructor(
    readonly task: Task,
    readonly clusters: readonly (readonly number[])[],
    forRouting: boolean,
  ) {
    const { problem, placement } = task;
    this.lattice = new Lattice(largeOf(task));
    const { corners, task: macros } = this.lattice;
    corners.set(corners.map(Math.round));
    this.macroCount = macros.movable.length;
    this.nodeCount = this.macroCount + clusters.length;
    const members = [...Array.from(macros.movable, (block) => [block]), ...clusters];
    const { nodeOfBlock } = nodesOf(macros);
    for (const [node, blocks] of members.entries()) for (const block of blocks) nodeOfBlock[block] = node;
    const firstCluster = clusters.some(({ length }) => length > 1) ? this.macroCount : undefined;
    this.nets = contract(task, { nodeOfBlock, nodeCount: this.nodeCount, firstCluster, forRouting });
    this.sizes = Float64Array.from(
      members.flatMap((blocks) => {
        const side = Math.sqrt(areaOfBlocks(problem, blocks));
        return [0, 1].map((axis) => (blocks.length === 1 ? sizeOf(task, blocks[0], axis) : side));
      }),
    );
    this.wires = new Wires(this.nets, (node, axis) => {
      if (node < this.macroCount) return this.macroCentre(node, axis, corners[2 * node + axis], 0);
      const placed = members[node].filter((block) => hasPlace(placement, block));
      return placed.reduce((sum, block) => sum + centreOf(task, block, axis), 0) / placed.length;
    });
  }

  /** Whether the blocks of the clusters still have to be placed one by one. */
  get standsForCells(): boolean {
    return this.clusters.some((blocks) => blocks.length > 1 || this.task.problem.solid[blocks[0]]);
  }

  /** The macros where `wires` has them, without their halos. */
  macroBoxes(): Box[] {
    const { sizes, wires } = this;
    return Array.from({ length: this.macroCount }, (_, node) => {
      const [width, height] = [sizes[2 * node], sizes[2 * node + 1]];
      return { x: wires.nodes[4 * node] - width / 2, y: wires.nodes[4 * node + 1] - height / 2, width, height };
    });
  }

  macroCentre(node: number, axis: number, corner: number, mirrors: number): number {
    return this.lattice.bodyAt(node, axis, corner, mirrors) + this.sizes[2 * node + axis] / 2;
  }

  /** Moves a macro in `wires` to a corner on the lattice. */
  putMacro(node: number, x: number, y: number, mirrors = this.wires.mirrorsOf(node)): void {
    this.wires.put(node, this.macroCentre(node, 0, x, mirrors), this.macroCentre(node, 1, y, mirrors), mirrors);
  }

  clusterBounds(node: number): Box {
    return boundsOf(this.task, this.clusters[node - this.macroCount][0]);
  }

  /** Writes the nodes into a placement. The cells of a cluster are scattered over its square. */
  write(into: Placement): void {
    const { lattice, wires, sizes } = this;
    for (const [cluster, blocks] of this.clusters.entries()) {
      const node = this.macroCount + cluster;
      for (const [member, block] of blocks.entries()) {
        const [x, y] = SCATTER.map(
          (step, axis) => wires.nodes[4 * node + axis] + (((0.5 + member * step) % 1) - 0.5) * sizes[2 * node + axis],
        );
        setCentre(this.task, block, x, y, into);
      }
    }
    lattice.write(into, (node) => wires.mirrorsOf(node));
  }
}
