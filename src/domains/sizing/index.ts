import type { Domain } from '../../core/contracts/domain.ts';
import { firstStage } from '../../core/steps.ts';
import { assemble } from './assemble.ts';
import { carrying } from './carry.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { hgnnTrainer } from './engines/hgnn/trainer.ts';
import { lr } from './engines/index.ts';
import { evaluate, METRICS } from './evaluate.ts';
import { example } from './examples/index.ts';
import { designFormats, type SizingParts } from './formats/design.ts';
import { timingReport } from './formats/report.ts';
import { resizedVerilog } from './formats/resized-verilog.ts';
import { sizesFormat } from './formats/sizes.ts';
import { givenSizes, type Sizes, type SizingProblem } from './model.ts';
import { scene } from './scene/index.ts';
import { type SizingSettings, sizingSettings } from './settings.ts';

export const sizing: Domain<SizingProblem, Sizes, SizingParts, SizingSettings> = {
  settings: sizingSettings,
  designFormats,
  mainFormats: designFormats.filter(({ id }) => id === 'verilog'),
  solutionFormats: [sizesFormat],
  outputFormats: [sizesFormat, resizedVerilog, timingReport],
  storedFormat: sizesFormat,
  editing,
  carrying,
  stages: [firstStage('Sizing', [lr])],
  trainers: [hgnnTrainer],
  metrics: METRICS,
  goal: () => ['leakageMicrowatts'],
  example,
  assemble,
  outline,
  initial: (problem) => ({ kind: 'reference', solution: () => givenSizes(problem) }),
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
