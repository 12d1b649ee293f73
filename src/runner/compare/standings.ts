import { quantileSorted } from 'd3-array';
import type { MetricInfo } from '../../core/contracts/domain.ts';
import type { Goal } from '../../core/contracts/engine.ts';
import { quote } from '../../core/errors.ts';
import { withFirst } from '../../core/evaluation.ts';
import { rank } from '../../core/rank.ts';
import { formatMetric, formatNumber } from '../../core/text.ts';
import type { DomainInfo } from '../catalog.ts';
import { differingSettings } from '../project/revision.ts';
import { type Conditions, isLegalResult, type Result } from '../results.ts';
import { type Comparison, type Contender, labelsOf, letterOf } from './comparison.ts';
import { holm, type RankTest, rankSumTest, signTest } from './rank-tests.ts';

const SIGNIFICANCE = 0.05;

export interface Spread {
  readonly min: number;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  readonly max: number;
}

/** How one contender did. Only its results without violations count for the metrics. */
export interface Standing {
  readonly letter: string;
  readonly label: string;
  readonly runs: number;
  readonly legal: number;
  readonly metrics: Readonly<Record<string, Spread | undefined>>;
  readonly seconds?: Spread;
}

/** Whether two contenders differ in rank. */
export interface Verdict {
  readonly first: string;
  readonly second: string;
  readonly test: 'rank-sum' | 'sign';
  /** The p-value, corrected for the number of pairs. */
  readonly p: number;
  /** The letter of the contender that is significantly better, if either is. */
  readonly better: string | null;
  readonly text: string;
}

function spreadOf(values: readonly number[]): Spread | undefined {
  if (values.length === 0) return undefined;
  const sorted = values.toSorted((a, b) => a - b);
  const [min, q1, median, q3, max] = [0, 0.25, 0.5, 0.75, 1].map((share) => quantileSorted(sorted, share) ?? 0);
  return { min, q1, median, q3, max };
}

export function legalValues(results: readonly Result[], metric: string): number[] {
  return results.flatMap(({ metrics, violationCount }) => (violationCount === 0 ? (metrics[metric] ?? []) : []));
}

export interface Ranking {
  /** The order of the results: what all the contenders' engines aim at, and then the design's goal. */
  readonly goal: readonly string[];
  /** All the metrics. The first is the one that tables and charts put forward. */
  readonly metrics: readonly MetricInfo[];
}

export function rankingOf(
  { contenders }: Comparison,
  { metrics, engines }: DomainInfo,
  designGoal: readonly string[],
): Ranking {
  const [aims = [], ...others] = engines
    .filter(({ id }) => contenders.some(({ recipe }) => recipe?.engine === id))
    .map(({ rankedBy }) => rankedBy);
  const legal = contenders.flatMap(({ results }) => results).filter(({ violationCount }) => violationCount === 0);
  const shared = aims.filter(
    (id) => others.every((own) => own.includes(id)) && legal.every((each) => id in each.metrics),
  );
  // A metric in which all results are equal tells nothing, so the next one is put forward.
  const candidates = [...shared, metrics[0].id];
  const first = candidates.find((id) => new Set(legalValues(legal, id)).size > 1) ?? candidates[0];
  return { goal: [...shared, ...designGoal], metrics: withFirst(metrics, first) };
}

/** The labels tell how a contender's conditions differ from `present`. */
export function standingsOf(comparison: Comparison, metrics: readonly MetricInfo[], present?: Conditions): Standing[] {
  const labels = labelsOf(comparison, present);
  return comparison.contenders.map((contender, index) => {
    const { results } = contender;
    return {
      letter: letterOf(index),
      label: labels[index],
      runs: results.length,
      legal: results.filter(isLegalResult).length,
      metrics: Object.fromEntries(metrics.map(({ id }) => [id, spreadOf(legalValues(results, id))])),
      seconds: spreadOf(results.flatMap(({ run }) => run?.seconds ?? [])),
    };
  });
}

/** For each contender, the place of each of its results among all. The tests need no more than this order. */
function placesOf(contenders: readonly Contender[], goal: Goal): number[][] {
  const sorted = contenders.flatMap(({ results }) => results).sort((a, b) => rank(goal, a, b));
  const places = new Map<Result, number>();
  // Results that tie share the place of the first of them.
  let place = 0;
  for (const [at, result] of sorted.entries()) {
    if (rank(goal, sorted[place], result) !== 0) place = at;
    places.set(result, place);
  }
  return contenders.map(({ results }) => results.map((result) => places.get(result) ?? 0));
}

/** A given result is one fixed value and not a sample, so it gets the sign test. */
function testPair(first: Contender, second: Contender, one: number[], other: number[]): RankTest {
  if (first.recipe && second.recipe) return rankSumTest(one, other);
  if (first.recipe) return signTest(one, other[0]);
  const { p, direction } = signTest(other, one[0]);
  return { p, direction: -direction };
}

function margin(winner: Contender, loser: Contender, { goal, metrics }: Ranking): string {
  for (const id of goal) {
    const [low, high] = [winner, loser].map(({ results }) => spreadOf(legalValues(results, id))?.median);
    if (low === undefined || high === undefined || low > high) break;
    if (low === high) continue;
    const metric = id === metrics[0].id ? '' : ` in ${quote(metrics.find((each) => each.id === id)?.title ?? id)}`;
    return ` by ${formatNumber(100 * (1 - low / high), 2)}%${metric}`;
  }
  const legalShare = ({ results }: Contender): number => legalValues(results, metrics[0].id).length / results.length;
  return legalShare(winner) > legalShare(loser) ? ', being legal more often' : '';
}

export function verdictsOf({ contenders }: Comparison, ranking: Ranking): Verdict[] {
  const places = placesOf(contenders, ranking.goal);
  const ready = [...contenders.keys()].filter((index) => contenders[index].results.length > 0);
  const pairs = ready
    .flatMap((a) => ready.filter((b) => b > a).map((b) => [a, b] as const))
    .filter(([a, b]) => contenders[a].recipe || contenders[b].recipe);
  const tests = pairs.map(([a, b]) => {
    const [one, other] = [places[a], places[b]];
    // Samples that do not overlap at all give the lowest p-value that is possible with this many seeds.
    const apart = [one.map((_, place) => place), other.map((_, place) => one.length + place)] as const;
    return {
      ...testPair(contenders[a], contenders[b], one, other),
      least: testPair(contenders[a], contenders[b], ...apart).p,
    };
  });
  const corrected = holm(tests.map(({ p }) => p));
  return pairs.map(([a, b], index) => {
    const p = corrected[index];
    const [first, second] = [letterOf(a), letterOf(b)];
    const [winner, loser] = tests[index].direction < 0 ? [a, b] : [b, a];
    const real = p < SIGNIFICANCE;
    const tooFew = tests[index].least * pairs.length >= SIGNIFICANCE;
    const finding = real
      ? `${letterOf(winner)} is better than ${letterOf(loser)}${margin(contenders[winner], contenders[loser], ranking)}`
      : `${first} and ${second}: ${tooFew ? 'too few seeds to tell' : 'the difference could be chance'}`;
    const test = contenders[a].recipe && contenders[b].recipe ? 'rank-sum' : 'sign';
    const chance = p < 0.001 ? 'p < 0.001' : `p = ${formatNumber(p, 2)}`;
    // A setting may change what a metric means, as a weight of the cost does.
    const unlike = differingSettings(contenders[a].results[0].settings, contenders[b].results[0].settings);
    const caveat = unlike.length > 0 ? `, but they were scored under different settings: ${unlike.join(', ')}` : '';
    return { first, second, test, p, better: real ? letterOf(winner) : null, text: `${finding} (${chance})${caveat}` };
  });
}

/** The standings as rows of text under a header row. Each metric is a median, and the first has its spread too. */
export function standingsTable(standings: readonly Standing[], metrics: readonly MetricInfo[]): string[][] {
  const figure = (value?: number, decimals?: number): string => formatMetric(value, decimals, 5);
  const [objective, ...rest] = metrics;
  const others = rest.filter(({ id }) => standings.some((standing) => standing.metrics[id]));
  const rows = standings.map(({ letter, label, runs, legal, metrics: spreads, seconds }) => {
    const cost = spreads[objective.id];
    return [
      `${letter}  ${label}`,
      figure(cost?.median),
      cost && (legal > 1 || cost.min < cost.max) ? `${figure(cost.q1)} – ${figure(cost.q3)}` : '–',
      figure(cost?.min),
      ...others.map(({ id, decimals }) => figure(spreads[id]?.median, decimals)),
      formatMetric(seconds?.median, undefined, 3),
      runs > 0 ? `${legal} of ${runs}` : '–',
    ];
  });
  const titles = others.map(({ title }) => title);
  return [['Contender', objective.title, 'Quartiles', 'Best', ...titles, 'Seconds', 'Legal'], ...rows];
}
