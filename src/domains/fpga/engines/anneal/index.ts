import type { Engine } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { blendedGoal } from '../objective.ts';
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
  honours: ALL_RESTRICTIONS,
  goal: blendedGoal,
  run: runAnneal,
  help: (job) => helpWithRounds(job as Job),
};
