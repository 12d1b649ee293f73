// Trees cannot reach beyond what they have seen, and blocks are far larger than the modules of a training. So each forest
// predicts the logarithm of a ratio to a textbook figure, from features that do not grow with a module.
import { type Forest, forestFlaw, predict } from '../../../algorithms/learning/boosted-trees.ts';
import type { Model, Tensors } from '../../../core/contracts/learning.ts';
import { quote } from '../../../core/errors.ts';
import { exp } from '../../../core/portable-math.ts';
import { depthOf, GATES_A_BIT, gatesOf, OPERATORS, type Profile, totalLateness } from './profile.ts';

/** How a module is to be built. */
export interface Build {
  readonly periodNs: number;
  readonly aspect: number;
  /** The share of its area that cells take. */
  readonly utilization: number;
}

export const USUAL_UTILIZATION = 0.7;

/** In mm², W and ns. `delay` is that of the longest path. */
export const TARGETS = ['area', 'power', 'delay'] as const;
export type Target = (typeof TARGETS)[number];
export type Figures = Readonly<Record<Target | 'tns', number>>;
export type Forests = Readonly<Record<Target, Forest>>;

const PARTS = ['features', 'thresholds', 'leaves'] as const;
const FEATURE_COUNT = OPERATORS.length + 7;

export function featuresOf(profile: Profile, { periodNs, aspect, utilization }: Build, target: Target): number[] {
  const { bits, depths, arithmetic } = profile;
  const [gates, depth] = [gatesOf(profile), depthOf(profile)];
  const ends = depths.reduce((sum, [, count]) => sum + count, 0);
  return [
    ...OPERATORS.map((operator) => (bits[operator] * GATES_A_BIT[operator]) / gates),
    depth,
    depths.reduce((sum, [own, count]) => sum + (own * count) / ends, 0) / depth,
    arithmetic,
    gates / Math.max(ends, 1),
    // The delay is the least that mapping reaches. Without the clock in it, a slower clock never has less slack.
    target === 'delay' ? 0 : periodNs / depth,
    Math.max(aspect, 1 / aspect),
    utilization,
  ];
}

/** What each target is about proportional to. */
export function scalesOf(profile: Profile, { periodNs, utilization }: Build): Record<Target, number> {
  const gates = gatesOf(profile);
  return { area: gates / utilization, power: gates / periodNs, delay: depthOf(profile) };
}

export function estimate(forests: Forests, profile: Profile, build: Build): Figures {
  const scales = scalesOf(profile, build);
  const [area, power, delay] = TARGETS.map(
    (target) => scales[target] * exp(predict(forests[target], featuresOf(profile, build, target))),
  );
  return { area, power, delay, tns: totalLateness(profile, delay, build.periodNs) };
}

function namesOf(technology: string): string[] {
  return TARGETS.flatMap((target) => PARTS.map((part) => `${technology}:${target}.${part}`));
}

export function technologiesIn(tensors: Tensors): string[] {
  return [...new Set(Object.keys(tensors).map((name) => name.split(':')[0]))];
}

export function forestsIn(tensors: Tensors, technology: string): Forests {
  const [area, power, delay] = TARGETS.map((target) => {
    const [features, thresholds, leaves] = PARTS.map((part) => tensors[`${technology}:${target}.${part}`]);
    return { features, thresholds, leaves };
  });
  return { area, power, delay };
}

export function tensorsOf(forests: Forests, technology: string): Tensors {
  const all = TARGETS.flatMap((target) => PARTS.map((part) => forests[target][part]));
  return Object.fromEntries(namesOf(technology).map((name, at) => [name, all[at]]));
}

function flawIn(tensors: Tensors): string | undefined {
  const technologies = technologiesIn(tensors);
  if (technologies.length === 0) return 'they hold no technology';
  for (const technology of technologies) {
    const missing = namesOf(technology).find((name) => !Object.hasOwn(tensors, name));
    if (missing) return `expected the tensor ${quote(missing)}, found none`;
    for (const [target, forest] of Object.entries(forestsIn(tensors, technology))) {
      const flaw = forestFlaw(forest, FEATURE_COUNT);
      if (flaw) return `in the forest of ${target} for ${quote(technology)}, ${flaw}`;
    }
  }
  return undefined;
}

export const PPA_MODEL: Model = {
  id: 'ppa',
  revision: 1,
  upgrades: {},
  flawIn,
  shipped: async () => (await import('./ppa.weights?raw')).default,
};
