import { NONE } from '../../../../algorithms/packing/b-star-forest.ts';
import { MIRRORED_X, MIRRORED_Y, TURNED } from '../../../../core/orientation.ts';
import type { Random } from '../../../../core/random.ts';
import { type Floorplan, isSoft, ownWidthOf, setShape } from '../../model.ts';
import { turnsOf } from '../../shapes.ts';
import type { Task } from '../task.ts';
import type { Packer } from './packer.ts';

const REFORM_SHARE = 0.2;
const SWAP_SHARE = 0.45;
/** A partner near a point is the nearest of this many that are drawn at random. */
const CANDIDATES = 12;

/** The alterations of a forest: rotate or reshape, swap, and move. */
export class Mover {
  constructor(
    private readonly task: Task,
    private readonly packer: Packer,
    private readonly random: Random,
  ) {}

  anyBlock(): number {
    const { movable } = this.task;
    return movable[this.random.below(movable.length)];
  }

  /** Some other block with its centre near a point, on that tier if one is drawn. */
  blockNear(plan: Floorplan, block: number, x: number, y: number, tier: number): number {
    let best = block;
    let least = Number.POSITIVE_INFINITY;
    for (let draw = 0; draw < CANDIDATES; draw++) {
      const other = this.anyBlock();
      const astray = plan.tier[other] === tier ? 0 : this.task.problem.width;
      const distance =
        Math.abs(plan.x[other] + plan.width[other] / 2 - x) +
        Math.abs(plan.y[other] + plan.height[other] / 2 - y) +
        astray;
      if (other === block || distance >= least) continue;
      least = distance;
      best = other;
    }
    return best;
  }

  /** Alters a block, with or beside `partner`, and packs the tiers that this changes. */
  alter(plan: Floorplan, block: number, partner: number): void {
    const { random, packer } = this;
    const { forest } = packer;
    const { pieces, problem } = this.task;
    const from = forest.layerOf(block);
    const to = forest.layerOf(partner);
    const mayGo = (each: number, tier: number): boolean => (pieces[each].tier ?? tier) === tier;
    const kind = random.fraction();
    if (kind < REFORM_SHARE) this.reform(plan, block);
    else if (kind < REFORM_SHARE + SWAP_SHARE && partner !== block && mayGo(block, to) && mayGo(partner, from))
      forest.swap(block, partner);
    else {
      // A root is a place too, and the only one on an empty tier.
      const asRoot = partner === block || !mayGo(block, to) || random.below(this.task.movable.length) === 0;
      forest.remove(block, random);
      if (asRoot) forest.insert(block, pieces[block].tier ?? random.below(problem.tiers), NONE, random.below(2));
      else forest.insert(block, to, partner, random.below(2));
      forest.passes[forest.nodeOfBlock[block]] = packer.obstacles[forest.layerOf(block)].drawPasses(random);
    }
    packer.pack(plan, from);
    if (forest.layerOf(block) !== from) packer.pack(plan, forest.layerOf(block));
  }

  private reform(plan: Floorplan, block: number): void {
    const { random } = this;
    const { pieces, problem } = this.task;
    const piece = pieces[block];
    const width = ownWidthOf(plan, block);
    if (isSoft(piece) && random.below(8) > 0) {
      setShape(
        plan,
        block,
        piece,
        plan.orientation[block],
        width * (1 + (random.fraction() - 0.5) / (1 << random.below(4))),
      );
      return;
    }
    const change =
      (problem.pinOffsets ? 1 + random.below(TURNED | MIRRORED_X | MIRRORED_Y) : TURNED) & turnsOf(problem, piece);
    setShape(plan, block, piece, plan.orientation[block] ^ change, width);
  }
}
