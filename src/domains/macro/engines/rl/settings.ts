import * as z from 'zod/mini';
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { Choice } from '../../../../core/contracts/scene.ts';
import { decimal, described, whole } from '../../../../core/settings/schema.ts';
import { clustersSetting, commonSettings } from '../settings.ts';

export const POLICY_MAP: Choice = { id: 'policy', title: 'Policy map' };

const LAST_RATE_SHARE = 0.2;

export const learningSettings = z.object({
  episodes: described(
    z.optional(whole(1, 1e9)),
    'Episodes',
    'How many placements the policy learns from. Unset: by the effort.',
  ),
  rate: described(
    z._default(decimal(1e-6, 0.1), 0.002),
    'Learning rate',
    "Adam's first step size. It falls to a fifth.",
  ),
  clusters: clustersSetting,
});
export type LearningSettings = z.infer<typeof learningSettings>;

export const rlSettings = z.extend(commonSettings, {
  ...learningSettings.shape,
  pretrained: described(
    z._default(z.boolean(), true),
    'Pre-trained',
    'Whether the policy begins with trained weights, or from scratch.',
  ),
});
export type RlSettings = z.infer<typeof rlSettings>;

export function rateAt({ rate }: LearningSettings, progress: number): number {
  return geometric(rate, LAST_RATE_SHARE * rate, progress);
}
