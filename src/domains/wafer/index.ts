import type { Domain } from '../../core/contracts/domain.ts';
import { firstStage } from '../../core/steps.ts';
import { assemble } from './assemble.ts';
import { carrying } from './carry.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { auto } from './engines/auto/index.ts';
import { divide } from './engines/baselines/divide.ts';
import { tbsAnneal } from './engines/baselines/tbs-anneal.ts';
import { poker } from './engines/poker/index.ts';
import { initialPlacement } from './engines/poker/rows.ts';
import { evaluate, METRICS } from './evaluate.ts';
import { example } from './examples/index.ts';
import { kgraph, type WaferParts } from './formats/kgraph.ts';
import { paint } from './formats/paint.ts';
import type { Placement, WaferProblem } from './model.ts';
import { scene } from './scene/index.ts';
import { type WaferSettings, waferSettings } from './settings.ts';

export const wafer: Domain<WaferProblem, Placement, WaferParts, WaferSettings> = {
  settings: waferSettings,
  designFormats: [kgraph],
  mainFormats: [kgraph],
  solutionFormats: [paint],
  outputFormats: [paint],
  storedFormat: paint,
  editing,
  carrying,
  stages: [firstStage('Placement', [auto, poker, tbsAnneal, divide])],
  trainers: [],
  metrics: METRICS,
  goal: () => ['score'],
  example,
  assemble,
  outline,
  initial: (problem) => ({ kind: 'placeholder', solution: () => initialPlacement(problem) }),
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
