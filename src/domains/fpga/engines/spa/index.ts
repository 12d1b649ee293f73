// The Structured Parallel Annealer of Fobel, Grewal and Stacey. docs/domains/spa.md lists the departures.

import type { Engine } from '../../../../core/contracts/engine.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { blendedGoal } from '../objective.ts';
import { ANNEALING_SERIES } from '../progress.ts';
import { runSpa } from './run.ts';
import { type SpaSettings, spaSettings } from './settings.ts';
import { helpWithSwaps, type Job } from './threads/backend.ts';

export const spa: Engine<FpgaProblem, Placement, SpaSettings> = {
  id: 'spa',
  summary: 'Tries a swap for every block at once, on the GPU or on all cores.',
  paper:
    'Fobel, Grewal and Stacey, A Scalable, Serially-Equivalent, High-Quality Parallel Placement Methodology Suitable for Modern Multicore and GPU Architectures',
  settings: spaSettings,
  series: ANNEALING_SERIES,
  workUnit: 'swaps',
  honours: ALL_RESTRICTIONS,
  goal: blendedGoal,
  run: runSpa,
  help: (job) => helpWithSwaps(job as Job),
};
