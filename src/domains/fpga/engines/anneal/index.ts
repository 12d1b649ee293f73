import type { Engine } from '../../../../core/contracts/engine.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { blendedCost } from '../objective.ts';
import { ANNEALING_SERIES } from '../progress.ts';
import { helpWithRounds, type Job } from './rounds.ts';
import { runAnneal } from './run.ts';
import { type AnnealSettings, annealSettings } from './settings.ts';

export const anneal: Engine<FpgaProblem, Placement, AnnealSettings> = {
  id: 'anneal',
  summary: 'An analytic start, then annealing with SIMD on all cores.',
  settings: annealSettings,
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honours: ['locks', 'regions', 'keep-outs'],
  cost: blendedCost,
  run: runAnneal,
  help: (job) => helpWithRounds(job as Job),
};
