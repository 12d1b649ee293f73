import type { Domain } from '../../core/contracts/domain.ts';
import { firstStage } from '../../core/steps.ts';
import { assemble, firstReleaseSettings } from './assemble.ts';
import { carrying } from './carry.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { anneal } from './engines/anneal/index.ts';
import { baseline } from './engines/baseline.ts';
import { milp } from './engines/milp/index.ts';
import { evaluate, METRICS } from './evaluate.ts';
import { example } from './examples/index.ts';
import { binding, bindingAsDesign } from './formats/binding.ts';
import { dot } from './formats/dot.ts';
import { type Binding, type CgrraParts, type CgrraProblem, copyOf } from './model.ts';
import { scene } from './scene/index.ts';
import { type CgrraSettings, cgrraSettings } from './settings.ts';

export const cgrra: Domain<CgrraProblem, Binding, CgrraParts, CgrraSettings> = {
  settings: cgrraSettings,
  designFormats: [dot, bindingAsDesign],
  mainFormats: [dot],
  solutionFormats: [binding],
  outputFormats: [binding],
  storedFormat: binding,
  editing,
  carrying,
  stages: [firstStage('Binding', [anneal, milp, baseline])],
  trainers: [],
  metrics: METRICS,
  goal: () => ['peakStress'],
  example,
  assemble,
  firstReleaseSettings,
  outline,
  initial: (problem) => ({
    kind: problem.imported ? 'result' : 'placeholder',
    solution: () => copyOf(problem.baseline),
  }),
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
