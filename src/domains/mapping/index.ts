import type { Domain } from '../../core/contracts/domain.ts';
import { firstStage } from '../../core/steps.ts';
import { assemble, inFileOrder } from './assemble.ts';
import { carrying } from './carry.ts';
import { inspectBlock, inspectNet, outline } from './describe.ts';
import { editing } from './edit.ts';
import { anneal } from './engines/anneal.ts';
import { kl } from './engines/kl/index.ts';
import { mfa, mfaGeneral } from './engines/mfa/index.ts';
import { multilevel } from './engines/multilevel/index.ts';
import { evaluate, METRICS } from './evaluate.ts';
import { example } from './examples/index.ts';
import { matrixMarket } from './formats/matrix-market.ts';
import { metis } from './formats/metis.ts';
import { scotchMap } from './formats/scotch-map.ts';
import type { Mapping, MappingParts, MappingProblem } from './model.ts';
import { scene } from './scene/index.ts';
import { type MappingSettings, mappingSettings } from './settings.ts';

export const mapping: Domain<MappingProblem, Mapping, MappingParts, MappingSettings> = {
  settings: mappingSettings,
  designFormats: [matrixMarket, metis],
  mainFormats: [matrixMarket, metis],
  solutionFormats: [scotchMap],
  outputFormats: [scotchMap],
  storedFormat: scotchMap,
  editing,
  carrying,
  stages: [firstStage('Mapping', [multilevel, mfa, mfaGeneral, kl, anneal])],
  trainers: [],
  metrics: METRICS,
  goal: () => ['excessLoad', 'communicationCost'],
  example,
  assemble,
  outline,
  initial: (problem) => ({ kind: 'placeholder', solution: () => inFileOrder(problem) }),
  evaluate,
  scene,
  inspectBlock,
  inspectNet,
};
