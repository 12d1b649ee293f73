import * as z from 'zod/mini';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { decimal, described } from '../../../../core/settings/schema.ts';
import { timingSetting } from '../../place/objective.ts';
import { byEffort, optionalCount } from '../../settings.ts';

interface EffortPreset {
  /** Analytic layouts to choose from, and the passes of each. */
  readonly layouts: number;
  readonly passes: number;
  readonly sweeps: number;
  readonly sweepsPerRound: number;
  /** The first temperature, as a multiple of the layout's wire per block. Longer runs can afford to melt more. */
  readonly heat: number;
}

const PRESETS: Readonly<Record<Effort, EffortPreset>> = {
  fast: { layouts: 1, passes: 20, sweeps: 500, sweepsPerRound: 16, heat: 0.35 },
  default: { layouts: 4, passes: 24, sweeps: 8500, sweepsPerRound: 32, heat: 0.7 },
  best: { layouts: 12, passes: 40, sweeps: 120_000, sweepsPerRound: 48, heat: 1.2 },
};

export interface Preset extends EffortPreset {
  readonly aimedShare: number;
  readonly acceptance: number;
  readonly coolings: number;
}

const SINGLE_LUTS = { aimedShare: 0.15, acceptance: 0.18, coolings: 1 };
/** Most blocks of a clustered design are pads. They freeze last, and keep the acceptance high until then. */
const CLUSTERS = { aimedShare: 0.4, acceptance: 0.4, heatFactor: 3 };
/**
 * A design of few clusters can freeze into many different shapes. It is cooled again until its coolings times its pins
 * reach this.
 */
const PINS_TO_COOL = 64_000;
const MAX_COOLINGS: Readonly<Record<Effort, number>> = { fast: 1, default: 12, best: 6 };

/** `clusterPins` is given for a clustered design. */
export function presetFor(effort: Effort, clusterPins?: number): Preset {
  const preset = PRESETS[effort];
  if (clusterPins === undefined) return { ...preset, ...SINGLE_LUTS };
  const coolings = clamp(Math.round(PINS_TO_COOL / clusterPins), 1, MAX_COOLINGS[effort]);
  return { ...preset, ...CLUSTERS, coolings, heat: preset.heat * (coolings > 1 ? CLUSTERS.heatFactor : 1) };
}

export const annealSettings = z.object({
  timing: timingSetting,
  sweeps: described(
    optionalCount(10_000_000),
    'Sweeps',
    `Moves offered to each block. Unset: ${byEffort((effort) => PRESETS[effort].sweeps)}.`,
  ),
  begin: described(
    z._default(z.enum(['analytic', 'random']), 'analytic'),
    'Begin from',
    'analytic lays the design out first and anneals it warm; random anneals it from a melt, which is worse on large designs.',
  ),
  aimedShare: described(
    z.optional(decimal(0, 0.9)),
    'Aimed moves',
    `The share of moves that aim at the median of a block's nets instead of near where it is. Unset: ${SINGLE_LUTS.aimedShare}, or ${CLUSTERS.aimedShare} for clusters.`,
  ),
  acceptance: described(
    z.optional(decimal(0.01, 0.9)),
    'Target acceptance',
    `The range limit is steered so that this share of random moves is accepted. Unset: ${SINGLE_LUTS.acceptance}, or ${CLUSTERS.acceptance} for clusters.`,
  ),
});
export type AnnealSettings = z.infer<typeof annealSettings>;
