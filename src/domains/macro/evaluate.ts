import type { Evaluation, MetricInfo } from '../../core/contracts/domain.ts';
import { unmendableViolations, violationsOf } from './metrics/legality.ts';
import { DENSEST_SHARE, meanOfTop, proxyMetrics } from './metrics/proxy.ts';
import { macroWirelength, netBoxes, pinPlaces, RUDY_BINS, rudyMap, wirelength } from './metrics/wirelength.ts';
import type { MacroProblem, Placement } from './model.ts';
import { countOutsideGuides } from './regions.ts';

export const METRICS: readonly MetricInfo[] = [
  { id: 'hpwl', title: 'HPWL, all pins', description: 'Half-perimeter wirelength over the pins of every block.' },
  {
    id: 'macroHpwl',
    title: 'HPWL, macros only',
    description: 'Half-perimeter wirelength over the pins of macros and the I/O pins, as if there were no cells.',
  },
  {
    id: 'rudy',
    title: 'RUDY',
    description: `Wire a unit of area in the most congested tenth of ${RUDY_BINS} × ${RUDY_BINS} bins.`,
    decimals: 3,
    prominence: 'minor',
  },
  {
    id: 'proxyCost',
    title: 'Proxy cost',
    description: "Circuit Training's cost: its wirelength, and half each of its density and congestion.",
    decimals: 4,
    prominence: 'minor',
  },
  {
    id: 'proxyWirelength',
    title: 'Proxy wirelength',
    description: "The mean net's half-perimeter, over the die's.",
    decimals: 4,
    prominence: 'minor',
  },
  {
    id: 'proxyDensity',
    title: 'Proxy density',
    description: "Half the mean cover of the fullest tenth of the proxy's bins.",
    decimals: 4,
    prominence: 'minor',
  },
  {
    id: 'proxyCongestion',
    title: 'Proxy congestion',
    description: "The mean share of tracks in use, in the most congested twentieth of the proxy's bins and directions.",
    decimals: 4,
    prominence: 'minor',
  },
  {
    id: 'outsideGuides',
    title: 'Outside guides',
    description: 'The movable blocks that are not within the guide that the DEF assigns them to.',
    prominence: 'minor',
  },
];

export function metricsOf(problem: MacroProblem, placement: Placement): Evaluation['metrics'] {
  const pins = pinPlaces(problem, placement);
  const boxes = netBoxes(problem, pins);
  const hpwl = wirelength(problem, boxes);
  const hasGuides = problem.regions.some(({ kind }) => kind === 'guide');
  return {
    hpwl,
    macroHpwl: macroWirelength(problem, pins),
    rudy: meanOfTop(rudyMap(problem, boxes), DENSEST_SHARE),
    ...proxyMetrics(problem, placement, pins, hpwl),
    ...(hasGuides && { outsideGuides: countOutsideGuides(problem, placement) }),
  };
}

export function evaluate(problem: MacroProblem, placement: Placement): Evaluation {
  const violations = [...violationsOf(problem, placement), ...unmendableViolations(problem, placement)];
  return { metrics: metricsOf(problem, placement), violations, unchecked: problem.unchecked };
}

export function objectiveOf({ objective }: MacroProblem): string {
  return objective === 'proxy' ? 'proxyCost' : 'hpwl';
}
