import * as z from 'zod/mini';
import { GPU_APIS } from '../../../../compute/gpu.ts';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { described } from '../../../../core/settings/schema.ts';
import { timingSetting } from '../../place/objective.ts';
import { innerNumSetting } from '../../place/schedule.ts';
import { COST_MODELS } from './cells.ts';

export const INNER_NUM: Readonly<Record<Effort, number>> = { fast: 1, default: 10, best: 60 };

export const spaSettings = z.object({
  timing: timingSetting,
  backend: described(
    z._default(z.enum(['auto', ...GPU_APIS, 'threads']), 'auto'),
    'Back end',
    'Where the rounds run. auto times a few on each and takes the fastest. The command line has only threads.',
  ),
  costModel: described(
    z._default(z.enum(COST_MODELS), 'bounding-box'),
    'Cost model',
    "star+ is the paper's. bounding-box is VPR's, and gives the same result on every back end.",
  ),
  innerNum: innerNumSetting(INNER_NUM),
});
export type SpaSettings = z.infer<typeof spaSettings>;
