import type { Domain } from '../../core/contracts/domain.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { firstStage } from '../../core/steps.ts';
import { bookshelfList } from '../../formats/bookshelf/list.ts';
import { bookshelfNets } from '../../formats/bookshelf/nets.ts';
import { bookshelfWeights } from '../../formats/bookshelf/weights.ts';
import { lef } from '../../formats/lefdef/lef.ts';
import { weightsFormat } from '../../formats/weights.ts';
import { assemble, type MacroParts } from './assemble.ts';
import { carrying } from './carry.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { analytic, anneal, auto, wireMaskEngines } from './engines/index.ts';
import { legalized } from './engines/legalize.ts';
import { rl, rlTrainer } from './engines/rl/index.ts';
import { taskOf } from './engines/task.ts';
import { evaluate, METRICS, objectiveOf } from './evaluate.ts';
import { example } from './examples/index.ts';
import { nodes, route, scl, shapes } from './formats/bookshelf/members.ts';
import { pl, plOfDesign } from './formats/bookshelf/pl.ts';
import { graph } from './formats/circuit-training/graph.ts';
import { plc, plcOfDesign } from './formats/circuit-training/plc.ts';
import { def, defOfDesign } from './formats/lefdef/def.ts';
import { tcl } from './formats/lefdef/tcl.ts';
import { hasPlace, isBookshelf, type MacroProblem, type Placement } from './model.ts';
import { scene } from './scene/index.ts';
import { type MacroSettings, macroSettings } from './settings.ts';

const aux = bookshelfList('RowBasedPlacement');

/**
 * Bookshelf must give every node a position, so unplaced benchmarks stack their nodes on one point. Nodes that all lie
 * within this share of the core count as unplaced.
 */
const STACKED_SHARE = 0.01;

function givenPlacement(problem: MacroProblem): Placement | undefined {
  const { own, fixed, core, width, height } = problem;
  const placed = indicesWhere(fixed.length, (block) => !fixed[block] && hasPlace(own, block));
  if (placed.length === 0) return fixed.includes(0) ? undefined : own;
  const isStackedAt = (share: number): boolean =>
    placed.every((block) => {
      const across = own.x[block] + share * width[block] - own.x[placed[0]] - share * width[placed[0]];
      const up = own.y[block] + share * height[block] - own.y[placed[0]] - share * height[placed[0]];
      return Math.abs(across) < STACKED_SHARE * core.width && Math.abs(up) < STACKED_SHARE * core.height;
    });
  return isBookshelf(problem) && placed.length > 1 && (isStackedAt(0) || isStackedAt(0.5)) ? undefined : own;
}

export const macro: Domain<MacroProblem, Placement, MacroParts, MacroSettings> = {
  settings: macroSettings,
  designFormats: [
    aux,
    nodes,
    bookshelfNets,
    plOfDesign,
    scl,
    bookshelfWeights,
    shapes,
    route,
    defOfDesign,
    lef,
    graph,
    plcOfDesign,
    weightsFormat([rlTrainer.model]),
  ],
  mainFormats: [aux, nodes, defOfDesign, graph],
  solutionFormats: [pl, def, plc],
  outputFormats: [def, tcl, plc, pl],
  storedFormat: pl,
  editing,
  carrying,
  stages: [firstStage('Placement', [auto, analytic, anneal, ...wireMaskEngines, rl])],
  trainers: [rlTrainer],
  metrics: METRICS,
  goal: (problem) => [objectiveOf(problem)],
  example,
  assemble,
  outline,
  initial: (problem) => {
    const own = givenPlacement(problem);
    return { kind: own ? 'reference' : 'placeholder', solution: () => own ?? legalized(taskOf(problem, {}, false)) };
  },
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
