import type { Domain } from '../../core/contracts/domain.ts';
import { firstStage } from '../../core/steps.ts';
import { verilog, verilogHeader } from '../../formats/verilog/rtl/formats.ts';
import { weightsFormat } from '../../formats/weights.ts';
import { assemble, firstReleaseSettings } from './assemble.ts';
import { carrying } from './carry.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { auto, firstPlan, mincut, mmfpSa } from './engines/index.ts';
import { mmfpRl, mmfpRlTrainer } from './engines/rl/index.ts';
import { evaluate, METRICS } from './evaluate.ts';
import { example } from './examples/index.ts';
import { blockDefinitions, blockNetlist } from './formats/chipletpart.ts';
import { csvTables } from './formats/csv.ts';
import { jsonDesign } from './formats/json.ts';
import { csvResult, jsonResult } from './formats/results.ts';
import type { ChipletParts } from './formats/stated.ts';
import type { ChipletProblem, Plan } from './model.ts';
import { estimatesFormat } from './ppa/estimates.ts';
import { prepare } from './ppa/prepare.ts';
import { ppaTrainer } from './ppa/trainer.ts';
import { scene } from './scene/index.ts';
import { type ChipletSettings, chipletSettings } from './settings.ts';

export const chiplet: Domain<ChipletProblem, Plan, ChipletParts, ChipletSettings> = {
  settings: chipletSettings,
  designFormats: [
    jsonDesign,
    ...csvTables,
    blockDefinitions,
    blockNetlist,
    verilog,
    verilogHeader,
    estimatesFormat,
    weightsFormat([mmfpRlTrainer.model, ppaTrainer.model]),
  ],
  mainFormats: [jsonDesign, csvTables[0], blockDefinitions],
  solutionFormats: [jsonResult, csvResult],
  outputFormats: [jsonResult, csvResult],
  storedFormat: jsonResult,
  editing,
  carrying,
  stages: [firstStage('Floorplanning', [auto, mmfpSa, mincut, mmfpRl])],
  trainers: [mmfpRlTrainer, ppaTrainer],
  metrics: METRICS,
  goal: () => ['objective'],
  example,
  prepare,
  assemble,
  firstReleaseSettings,
  outline,
  initial: (problem) => ({ kind: 'placeholder', solution: () => firstPlan(problem) }),
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
