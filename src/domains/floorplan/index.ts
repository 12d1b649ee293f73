import type { Domain } from '../../core/contracts/domain.ts';
import { firstStage } from '../../core/steps.ts';
import { bookshelfList } from '../../formats/bookshelf/list.ts';
import { bookshelfNets } from '../../formats/bookshelf/nets.ts';
import { bookshelfWeights } from '../../formats/bookshelf/weights.ts';
import { assemble } from './assemble.ts';
import { carrying } from './carry.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { packBottomLeft } from './engines/bottom-left.ts';
import { btree } from './engines/btree/index.ts';
import { interconnect, slicing } from './engines/slicing/index.ts';
import { plain, smart } from './engines/stack/index.ts';
import { taskOf } from './engines/task.ts';
import { evaluate, METRICS } from './evaluate.ts';
import { example } from './examples/index.ts';
import { blocks } from './formats/blocks.ts';
import { densities, flp, flpOfDesign, ptrace } from './formats/hotspot.ts';
import type { FloorplanParts } from './formats/parts.ts';
import { pl, plOfDesign } from './formats/pl.ts';
import { yal } from './formats/yal.ts';
import type { Floorplan, FloorplanProblem } from './model.ts';
import { scene } from './scene/index.ts';
import { type FloorplanSettings, floorplanSettings } from './settings.ts';

/** No block is turned here, because a lock that gives only a position takes the block's orientation from this plan. */
function placeholder(problem: FloorplanProblem): Floorplan {
  return packBottomLeft(taskOf({ ...problem, mayRotate: false }, { warn() {} }));
}

export const floorplan: Domain<FloorplanProblem, Floorplan, FloorplanParts, FloorplanSettings> = {
  settings: floorplanSettings,
  designFormats: [
    blocks,
    bookshelfNets,
    plOfDesign,
    bookshelfList('BlockPacking'),
    bookshelfWeights,
    yal,
    densities,
    flpOfDesign,
    ptrace,
  ],
  mainFormats: [blocks, yal, flpOfDesign],
  solutionFormats: [pl],
  outputFormats: [pl, flp],
  storedFormat: pl,
  editing,
  carrying,
  stages: [firstStage('Floorplanning', [btree, slicing, interconnect, smart, plain])],
  trainers: [],
  metrics: METRICS,
  goal: () => ['hpwl'],
  example,
  assemble,
  outline,
  initial: (problem) => ({
    kind: problem.given ? 'result' : 'placeholder',
    solution: () => problem.given ?? placeholder(problem),
  }),
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
