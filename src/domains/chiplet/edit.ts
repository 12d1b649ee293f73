import { snapped } from '../../algorithms/packing/dragging.ts';
import { nearestFree } from '../../algorithms/packing/free-rooms.ts';
import type { Restrictions } from '../../core/contracts/constraints.ts';
import type { Editing } from '../../core/contracts/editing.ts';
import { InputError, quote } from '../../core/errors.ts';
import { areaOf, type Box, roundStep, type Size } from '../../core/geometry.ts';
import { layoutOfBoxes, plainCanvas } from '../../core/layout.ts';
import { packBoxes } from '../../core/picture/layers.ts';
import { formatNumber } from '../../core/text.ts';
import {
  blockBox,
  blocksOnDie,
  type ChipletProblem,
  dieLabel,
  nearestShape,
  type Plan,
  separateDies,
  shapeOf,
} from './model.ts';
import { shownDieBoxes } from './scene/dies.ts';

type Edits = Required<Editing<ChipletProblem, Plan>>;

const ANYWHERE_ON_DIE: Box = { x: 0, y: 0, width: 1e9, height: 1e9 };

/** Applies a change to a copy of a plan. If dies then overlap, the `steady` one stays and the others make way. */
function edited(problem: ChipletProblem, before: Plan, steady: number, change: (plan: Plan) => void): Plan {
  const plan = structuredClone(before);
  change(plan);
  separateDies(problem, plan, steady);
  return plan;
}

function changeDie(problem: ChipletProblem, plan: Plan, block: number, die: number): void {
  const { shapes, hardIn } = problem.blocks[block];
  const name = quote(problem.netlist.blockNames[block]);
  const why = hardIn ? `is a hard IP in ${hardIn}` : `has no figures for ${problem.dies[die].technology.name}`;
  if (shapes[die].length === 0) throw new InputError(`${name} ${why}`);
  plan.shape[block] = nearestShape(problem.blocks[block], die, shapeOf(problem, plan, block));
  plan.die[block] = die;
}

/** Gives a block the shape that is nearest to a size, and keeps its lower left corner. */
function takeShape(problem: ChipletProblem, plan: Plan, block: number, size: Size): void {
  if (problem.blocks[block].hardIn)
    throw new InputError(`${quote(problem.netlist.blockNames[block])} is a hard IP, whose shape is fixed`);
  plan.shape[block] = nearestShape(problem.blocks[block], plan.die[block], size);
}

const move: Edits['move'] = {
  /** A typed position is taken as it is. A drag keeps the block's centre, and ends at the nearest free place. */
  apply: (problem, before, _, targets, snapDistance) =>
    edited(problem, before, targets.at(0)?.page ?? 0, (plan) => {
      for (const { block } of targets) plan.x[block] = Number.NaN;
      for (const { block, x, y, page } of targets) {
        const old = shapeOf(problem, plan, block);
        if (page !== plan.die[block]) changeDie(problem, plan, block, page);
        const { width, height } = shapeOf(problem, plan, block);
        let box: Box = { x, y, width, height };
        if (snapDistance > 0) {
          const others = blocksOnDie(plan, page).map((other) => blockBox(problem, plan, other));
          const wanted = { ...box, x: x + (old.width - width) / 2, y: y + (old.height - height) / 2 };
          box = nearestFree(snapped(wanted, others, snapDistance), others, ANYWHERE_ON_DIE) ?? wanted;
        }
        [plan.x[block], plan.y[block]] = [box.x, box.y];
      }
    }),
  sites: () => undefined,
  dropAreas(problem, plan, _, block, die) {
    const { x, y, width, height } = shownDieBoxes(problem, plan)[die];
    const local = { x: x - plan.dieX[die], y: y - plan.dieY[die], width, height };
    return packBoxes(problem.blocks[block].shapes[die].length > 0 ? [local] : []);
  },
};

function turn(problem: ChipletProblem, before: Plan, _: Restrictions, blocks: Int32Array): Plan {
  return edited(problem, before, before.die[blocks[0]], (plan) => {
    for (const block of blocks) {
      const { width, height } = shapeOf(problem, plan, block);
      takeShape(problem, plan, block, { width: height, height: width });
    }
  });
}

function reshape(problem: ChipletProblem, before: Plan, _: Restrictions, block: number, width: number): Plan {
  return edited(problem, before, before.die[block], (plan) => {
    const wanted = Math.max(width, 1e-9);
    takeShape(problem, plan, block, { width: wanted, height: areaOf(shapeOf(problem, plan, block)) / wanted });
    if (plan.shape[block] !== before.shape[block]) return;
    const widths = problem.blocks[block].shapes[plan.die[block]].map((shape) => shape.width).sort((a, b) => a - b);
    const choices = widths.map((each) => formatNumber(each, 3)).join(', ');
    throw new InputError(`on this die ${quote(problem.netlist.blockNames[block])} can be ${choices} mm wide`);
  });
}

export const editing: Editing<ChipletProblem, Plan> = {
  canvas: ({ evenArea, dies }) => ({
    ...plainCanvas('mm', roundStep(4 * Math.sqrt(evenArea))),
    pageTitles: dies.length > 1 ? dies.map(dieLabel) : [],
  }),
  layout(problem, plan) {
    return { ...layoutOfBoxes(plan.x.length, (block) => blockBox(problem, plan, block)), pages: plan.die.slice() };
  },
  put(problem, before, placements) {
    const plan = structuredClone(before);
    for (const { block, box, page } of placements) {
      [plan.x[block], plan.y[block], plan.die[block]] = [box.x, box.y, page];
      const { width, height } = shapeOf(problem, plan, block);
      if (page !== before.die[block] || width !== box.width || height !== box.height)
        plan.shape[block] = nearestShape(problem.blocks[block], page, box);
    }
    return plan;
  },
  move,
  turn: { apply: turn, turns: ['rotate'] },
  reshape: { apply: reshape },
};
