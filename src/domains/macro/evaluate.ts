import type { Evaluation, MetricInfo } from '../../core/contracts/domain.ts';
import { metric, minorMetric } from '../../core/evaluation.ts';
import { unfixableViolations, violationsOf } from './metrics/legality.ts';
import { DENSEST_SHARE, meanOfTop, proxyMetrics } from './metrics/proxy.ts';
import { macroWirelength, netBoxes, pinPlaces, RUDY_BINS, rudyMap, wirelength } from './metrics/wirelength.ts';
import type { MacroProblem, Placement } from './model.ts';
import { asPlaced } from './preplaced.ts';
import { countOutsideGuides } from './regions.ts';

export const METRICS: readonly MetricInfo[] = [
  metric('hpwl', 'HPWL, all pins', 'Half-perimeter wirelength over the pins of every block.'),
  metric(
    'macroHpwl',
    'HPWL, macros only',
    'Half-perimeter wirelength over the pins of macros and the I/O pins, as if there were no cells.',
  ),
  minorMetric(
    'rudy',
    'RUDY',
    `Wire per unit of area in the most congested tenth of ${RUDY_BINS} × ${RUDY_BINS} bins.`,
    3,
  ),
  minorMetric(
    'proxyCost',
    'Proxy cost',
    "Circuit Training's cost: wirelength, plus half of density and congestion.",
    4,
  ),
  minorMetric('proxyWirelength', 'Proxy wirelength', "The mean net's half-perimeter, over the die's.", 4),
  minorMetric('proxyDensity', 'Proxy density', "Half the mean cover of the fullest tenth of the proxy's bins.", 4),
  minorMetric(
    'proxyCongestion',
    'Proxy congestion',
    "The mean share of tracks in use, in the most congested twentieth of the proxy's bins and directions.",
    4,
  ),
  minorMetric(
    'outsideGuides',
    'Outside guides',
    'The movable blocks that are not within the guide that the DEF assigns them to.',
  ),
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

export function evaluate(design: MacroProblem, placement: Placement): Evaluation {
  const problem = asPlaced(design, placement);
  const violations = [...violationsOf(problem, placement), ...unfixableViolations(problem, placement)];
  return { metrics: metricsOf(problem, placement), violations, unchecked: problem.unchecked };
}

export function objectiveOf({ objective }: MacroProblem): string {
  return objective === 'proxy' ? 'proxyCost' : 'hpwl';
}
