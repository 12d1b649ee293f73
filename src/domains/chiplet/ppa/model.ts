// The model that estimates a module's area, power and delay with boosted trees. Trees cannot extrapolate, and real
// blocks are far larger than the modules of a training. So each forest predicts the logarithm of a ratio to a textbook
// figure, from features that do not grow with the module.
import { sum } from 'd3-array';
import { type Forest, forestFlaw, predict } from '../../../algorithms/learning/boosted-trees.ts';
import type { Model, Tensors } from '../../../core/contracts/learning.ts';
import { quote } from '../../../core/errors.ts';
import { exp } from '../../../core/portable-math.ts';
import { depthOf, GATES_PER_BIT, gatesOf, OPERATORS, type Profile, totalNegativeSlack } from './profile.ts';

/** How a module is to be built. */
export interface Build {
  readonly periodNs: number;
  readonly aspect: number;
  /** The share of its area that cells take. */
  readonly utilization: number;
}

export const DEFAULT_UTILIZATION = 0.7;

/** The targets are in mm², W and ns. `delay` is that of the longest path. */
export const TARGETS = ['area', 'power', 'delay'] as const;
export type Target = (typeof TARGETS)[number];
export type Figures = Readonly<Record<Target | 'tns', number>>;
export type Forests = Readonly<Record<Target, Forest>>;

const PARTS = ['features', 'thresholds', 'leaves'] as const;
const FEATURE_COUNT = OPERATORS.length + 7;

export function featuresOf(profile: Profile, { periodNs, aspect, utilization }: Build, target: Target): number[] {
  const { bits, depths, arithmetic } = profile;
  const [gates, depth] = [gatesOf(profile), depthOf(profile)];
  const ends = sum(depths, ([, count]) => count);
  return [
    ...OPERATORS.map((operator) => (bits[operator] * GATES_PER_BIT[operator]) / gates),
    depth,
    sum(depths, ([own, count]) => (own * count) / ends) / depth,
    arithmetic,
    gates / Math.max(ends, 1),
    // The delay is the least that mapping can reach, so it must not depend on the clock. Otherwise a slower clock could
    // get less slack.
    target === 'delay' ? 0 : periodNs / depth,
    Math.max(aspect, 1 / aspect),
    utilization,
  ];
}

/** The textbook figures, to which the targets are roughly proportional. */
export function scalesOf(profile: Profile, { periodNs, utilization }: Build): Record<Target, number> {
  const gates = gatesOf(profile);
  return { area: gates / utilization, power: gates / periodNs, delay: depthOf(profile) };
}

export function estimate(forests: Forests, profile: Profile, build: Build): Figures {
  const scales = scalesOf(profile, build);
  const [area, power, delay] = TARGETS.map(
    (target) => scales[target] * exp(predict(forests[target], featuresOf(profile, build, target))),
  );
  return { area, power, delay, tns: totalNegativeSlack(profile, delay, build.periodNs) };
}

/** The tensors that hold a technology's forests, with the target and the part of its forest that each is. */
function tensorsFor(technology: string): { name: string; target: Target; part: keyof Forest }[] {
  return TARGETS.flatMap((target) => PARTS.map((part) => ({ name: `${technology}:${target}.${part}`, target, part })));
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
  return Object.fromEntries(tensorsFor(technology).map(({ name, target, part }) => [name, forests[target][part]]));
}

function flawIn(tensors: Tensors): string | undefined {
  const technologies = technologiesIn(tensors);
  if (technologies.length === 0) return 'they hold no technology';
  for (const technology of technologies) {
    const missing = tensorsFor(technology).find(({ name }) => !Object.hasOwn(tensors, name));
    if (missing) return `expected the tensor ${quote(missing.name)}, found none`;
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
