import { NONE } from '../../../../algorithms/packing/b-star-forest.ts';
import { BStarPacker } from '../../../../algorithms/packing/b-star-packer.ts';
import { blockersOf, compact } from '../../../../algorithms/packing/compaction.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../../../core/orientation.ts';
import type { Random } from '../../../../core/random.ts';
import { copyOf, type Floorplan, isSoft, ownWidthOf, setShape, turnsOf } from '../../model.ts';
import { boundedAxis, obstaclesOf, type Task } from '../task.ts';

const MAX_COMPACTIONS = 8;
const REFORM_SHARE = 0.2;
const SWAP_SHARE = 0.45;
/** A partner near a point is the nearest of this many that are drawn at random. */
const CANDIDATES = 12;

/** One B*-tree for each tier, and the moves on them. Fixed blocks are in no tree. */
export class Trees extends BStarPacker {
  /** The trees pack like `layout` compacted to the lower left, so a legal layout stays legal. */
  constructor(
    private readonly task: Task,
    layout: Floorplan,
    private readonly random: Random,
  ) {
    super(task.blocks.length, obstaclesOf(task));
    this.minX.set(task.blocks.map(({ left }) => left));
    this.minY.set(task.blocks.map(({ bottom }) => bottom));
    const plan = copyOf(layout);
    const isMovable = (block: number): boolean => !task.blocks[block].fixed;
    for (let pass = 0, moved = true; pass < MAX_COMPACTIONS && moved; pass++) {
      moved = false;
      for (const along of [1, 0]) {
        const { order, minStart, ...axis } = boundedAxis(task, plan, along);
        if (compact(axis, order.filter(isMovable), blockersOf(axis, order, plan.tier), minStart)) moved = true;
      }
    }
    const upward = boundedAxis(task, plan, 1);
    const beneath = blockersOf(upward, upward.order, plan.tier);
    for (let tier = 0; tier < task.problem.tiers; tier++) {
      const members = upward.order.filter((block) => plan.tier[block] === tier && isMovable(block));
      this.buildTree(plan, tier, members, beneath);
    }
  }

  packAll(plan: Floorplan): void {
    for (let tier = 0; tier < this.task.problem.tiers; tier++) this.pack(plan, tier);
  }

  anyBlock(): number {
    const { movable } = this.task;
    return movable[this.random.below(movable.length)];
  }

  /** Returns another block with its centre near a point, preferably on the given tier. */
  blockNear(plan: Floorplan, block: number, x: number, y: number, tier: number): number {
    let best = block;
    let least = Number.POSITIVE_INFINITY;
    for (let draw = 0; draw < CANDIDATES; draw++) {
      const other = this.anyBlock();
      const dx = plan.x[other] + plan.width[other] / 2 - x;
      const dy = plan.y[other] + plan.height[other] / 2 - y;
      const distance = Math.abs(dx) + Math.abs(dy) + (plan.tier[other] === tier ? 0 : this.task.problem.width);
      if (other === block || distance >= least) continue;
      least = distance;
      best = other;
    }
    return best;
  }

  /** Reshapes a block, swaps it with `partner` or moves it next to that, and repacks the tiers that change. */
  perturb(plan: Floorplan, block: number, partner: number): void {
    const { random, forest } = this;
    const { blocks, problem } = this.task;
    const from = forest.layerOf(block);
    const to = forest.layerOf(partner);
    const mayGo = (each: number, tier: number): boolean => (blocks[each].tier ?? tier) === tier;
    const kind = random.fraction();
    if (kind < REFORM_SHARE) this.reshape(plan, block);
    else if (kind < REFORM_SHARE + SWAP_SHARE && partner !== block && mayGo(block, to) && mayGo(partner, from))
      forest.swap(block, partner);
    else {
      // A block may also become a root, which is the only way onto an empty tier.
      const asRoot = partner === block || !mayGo(block, to) || random.below(this.task.movable.length) === 0;
      forest.remove(block, random);
      const tier = asRoot ? (blocks[block].tier ?? random.below(problem.tiers)) : to;
      this.insert(block, tier, asRoot ? NONE : partner, random.below(2), random);
    }
    plan.tier[block] = forest.layerOf(block);
    plan.tier[partner] = forest.layerOf(partner);
    this.pack(plan, from);
    if (plan.tier[block] !== from) this.pack(plan, plan.tier[block]);
  }

  private reshape(plan: Floorplan, block: number): void {
    const { random } = this;
    const { blocks, problem } = this.task;
    const module = blocks[block];
    let width = ownWidthOf(plan, block);
    let orientation = plan.orientation[block];
    if (isSoft(module) && random.below(8) > 0) width *= 1 + (random.fraction() - 0.5) / (1 << random.below(4));
    else {
      const change = problem.pinOffsets ? 1 + random.below(TURNED | MIRRORED_X | MIRRORED_Y) : TURNED;
      orientation ^= change & turnsOf(problem, module);
    }
    setShape(plan, block, module, orientation, width);
  }
}
