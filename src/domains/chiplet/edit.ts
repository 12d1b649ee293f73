import { snapped } from '../../algorithms/packing/dragging.ts';
import { nearestFree } from '../../algorithms/packing/free-rooms.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing, Layout, Target } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { type Box, roundStep } from '../../core/geometry.ts';
import { plainCanvas, plainLayout } from '../../core/layout.ts';
import { packBoxes } from '../../core/picture/layers.ts';
import { formatNumber } from '../../core/text.ts';
import {
  areaOf,
  blockBox,
  blocksOnDie,
  type ChipletProblem,
  dieLabel,
  nearestShape,
  type Plan,
  partDies,
  shapeOf,
} from './model.ts';
import { shownDieBoxes } from './scene/dies.ts';

const ON_A_DIE: Box = { x: 0, y: 0, width: 1e9, height: 1e9 };

function layout(problem: ChipletProblem, plan: Plan): Layout {
  const boxes = Array.from(plan.x, (_, block) => blockBox(problem, plan, block));
  return {
    ...plainLayout(Float64Array.from(boxes.flatMap(({ x, y, width, height }) => [x, y, width, height]))),
    pages: plan.die.slice(),
  };
}

/** Changes a copy. The `steady` die stays where it is, and the others make way. */
function edited(problem: ChipletProblem, before: Plan, steady: number, change: (plan: Plan) => void): Plan {
  const plan = structuredClone(before);
  change(plan);
  partDies(problem, plan, steady);
  return plan;
}

function changeDie(problem: ChipletProblem, plan: Plan, block: number, die: number): void {
  const { shapes, hardIn } = problem.blocks[block];
  const name = quote(problem.netlist.blockNames[block]);
  if (shapes[die].length === 0)
    throw new InputError(
      hardIn ? `${name} is a hard IP in ${hardIn}` : `${name} has no figures for ${problem.dies[die].technology.name}`,
    );
  plan.shape[block] = nearestShape(problem.blocks[block], die, shapeOf(problem, plan, block));
  plan.die[block] = die;
}

/** A typed position is taken as it is. A drag ends at the nearest free place, about the same centre. */
function move(
  problem: ChipletProblem,
  before: Plan,
  _: Restrictions,
  targets: readonly Target[],
  snapDistance: number,
): Plan {
  return edited(problem, before, targets.at(0)?.page ?? 0, (plan) => {
    for (const { block } of targets) plan.x[block] = Number.NaN;
    for (const { block, x, y, page } of targets) {
      const old = shapeOf(problem, plan, block);
      if (page !== plan.die[block]) changeDie(problem, plan, block, page);
      const { width, height } = shapeOf(problem, plan, block);
      let box: Box = { x, y, width, height };
      if (snapDistance > 0) {
        const others = blocksOnDie(plan, page).map((other) => blockBox(problem, plan, other));
        const wish = { ...box, x: x + (old.width - width) / 2, y: y + (old.height - height) / 2 };
        box = nearestFree(snapped(wish, others, snapDistance), others, ON_A_DIE) ?? wish;
      }
      [plan.x[block], plan.y[block]] = [box.x, box.y];
    }
  });
}

function dropAreas(problem: ChipletProblem, plan: Plan, _: Restrictions, block: number, die: number): Float32Array {
  const { x, y, width, height } = shownDieBoxes(problem, plan)[die];
  const local = { x: x - plan.dieX[die], y: y - plan.dieY[die], width, height };
  return packBoxes(problem.blocks[block].shapes[die].length > 0 ? [local] : []);
}

/** Takes the nearest of a block's shapes, at the same corner. */
function reformed(problem: ChipletProblem, plan: Plan, block: number, size: Pick<Box, 'width' | 'height'>): void {
  if (problem.blocks[block].hardIn)
    throw new InputError(`${quote(problem.netlist.blockNames[block])} is a hard IP, whose shape is fixed`);
  plan.shape[block] = nearestShape(problem.blocks[block], plan.die[block], size);
}

function turn(problem: ChipletProblem, before: Plan, _: Restrictions, blocks: Int32Array): Plan {
  return edited(problem, before, before.die[blocks[0]], (plan) => {
    for (const block of blocks) {
      const { width, height } = shapeOf(problem, plan, block);
      reformed(problem, plan, block, { width: height, height: width });
    }
  });
}

function reshape(problem: ChipletProblem, before: Plan, _: Restrictions, block: number, width: number): Plan {
  return edited(problem, before, before.die[block], (plan) => {
    const wanted = Math.max(width, 1e-9);
    reformed(problem, plan, block, { width: wanted, height: areaOf(shapeOf(problem, plan, block)) / wanted });
    if (plan.shape[block] !== before.shape[block]) return;
    const widths = problem.blocks[block].shapes[plan.die[block]].map((shape) => shape.width).sort((a, b) => a - b);
    const name = quote(problem.netlist.blockNames[block]);
    throw new InputError(
      `on this die ${name} can be ${widths.map((each) => formatNumber(each, 3)).join(', ')} mm wide`,
    );
  });
}

export const editing: Editing<ChipletProblem, Plan> = {
  canvas: ({ evenArea, dies }) => ({
    ...plainCanvas('mm', roundStep(4 * Math.sqrt(evenArea))),
    pageTitles: dies.length > 1 ? dies.map(dieLabel) : [],
  }),
  layout,
  move: { apply: move, dropAreas },
  turn: { apply: turn, turns: ['rotate'] },
  reshape: { apply: reshape },
};
