import { growTree } from '../../../../algorithms/packing/b-star-adoption.ts';
import { BStarForest } from '../../../../algorithms/packing/b-star-forest.ts';
import { Contour } from '../../../../algorithms/packing/contour.ts';
import type { Obstacles } from '../../../../algorithms/packing/obstacles.ts';
import { copyOf, type Floorplan } from '../../model.ts';
import { axisOf, blockersOf } from '../axes.ts';
import { obstaclesOf, type Task } from '../task.ts';

const MAX_COMPACTIONS = 8;

/** Slides every movable block left, and down, until it rests against another. It also parts any that overlap. */
function compact(task: Task, plan: Floorplan): void {
  for (let pass = 0, moved = true; pass < MAX_COMPACTIONS && moved; pass++) {
    moved = false;
    for (const along of [1, 0]) {
      const axis = axisOf(task, plan, along);
      const blockers = blockersOf(axis, plan.tier);
      const { start, size, least } = axis;
      for (const block of axis.order) {
        if (task.pieces[block].fixed) continue;
        const rest = blockers[block].reduce((edge, other) => Math.max(edge, start[other] + size[other]), least[block]);
        moved ||= rest !== start[block];
        start[block] = rest;
      }
    }
  }
}

/** Turns trees into plans, and plans into trees. Fixed pieces are in no tree. */
export class Packer {
  readonly forest: BStarForest;
  /** For each tier, its nodes in the order in which they were last packed, and how many they are. */
  readonly orders: Int32Array[];
  readonly counts: Int32Array;
  /** For each block, the one that it rests on, or -1. */
  readonly support: Int32Array;
  /** Of each tier. */
  readonly obstacles: readonly Obstacles[];
  private readonly contour: Contour;

  constructor(private readonly task: Task) {
    const { pieces, problem } = task;
    this.forest = new BStarForest(pieces.length, problem.tiers);
    this.contour = new Contour(pieces.length);
    this.orders = Array.from({ length: problem.tiers }, () => new Int32Array(pieces.length));
    this.counts = new Int32Array(problem.tiers);
    this.support = new Int32Array(pieces.length);
    this.obstacles = obstaclesOf(task);
  }

  /** Takes the sizes from `plan`, and writes the positions of one tier into it. */
  pack(plan: Floorplan, tier: number): void {
    const { forest, contour } = this;
    const { x, y, width, height } = plan;
    const order = this.orders[tier];
    const obstacles = this.obstacles[tier];
    this.counts[tier] = forest.walk(tier, order);
    contour.clear();
    for (let at = 0; at < this.counts[tier]; at++) {
      const block = forest.blockOfNode[order[at]];
      const piece = this.task.pieces[block];
      let left = Math.max(forest.xOf(order[at], x, width), piece.left);
      let bottom = Math.max(contour.heightOver(left, left + width[block]), piece.bottom);
      // Without obstacles, the call would cost a tenth of a run.
      if (obstacles.boxes.length > 0) {
        obstacles.land(contour, left, piece.bottom, width[block], height[block], forest.passes[order[at]]);
        ({ left, bottom } = obstacles);
      }
      this.support[block] = contour.support;
      contour.raise(left, left + width[block], bottom + height[block], block);
      x[block] = left;
      y[block] = bottom;
      plan.tier[block] = tier;
    }
  }

  /** Fills the empty forest so that it packs like `layout`, pushed to the lower left. One that was legal stays so. */
  adopt(layout: Floorplan): void {
    const plan = copyOf(layout);
    compact(this.task, plan);
    const upward = axisOf(this.task, plan, 1);
    const beneath = blockersOf(upward, plan.tier);
    for (let tier = 0; tier < this.orders.length; tier++) {
      const waiting = new Set(
        upward.order.filter((block) => plan.tier[block] === tier && !this.task.pieces[block].fixed),
      );
      growTree(this.forest, tier, plan, waiting, beneath);
    }
  }
}
