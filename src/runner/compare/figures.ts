import type { DomainInfo } from '../catalog.ts';
import { boxPlot, curveChart, type Size, type Trace } from './charts.ts';
import type { Comparison } from './comparison.ts';
import { legalValues, rankingOf, standingsOf } from './standings.ts';

export interface Figure {
  readonly title: string;
  draw(size: Size): string;
}

/** The charts of a comparison. The curves of `seed` stand out, and `live` adds those of trials under way. */
export function figuresOf(comparison: Comparison, domain: DomainInfo, seed = 1, live: readonly Trace[] = []): Figure[] {
  const { contenders } = comparison;
  const [objective] = rankingOf(comparison, domain, []).metrics;
  const finished = contenders.flatMap(({ recipe, results }, contender) =>
    results.map(({ run, metrics }): Trace => {
      if (recipe) return { contender, curve: run?.curve, chosen: run?.seed === seed };
      return { contender, level: metrics[domain.metrics[0].id], chosen: true };
    }),
  );
  const traces = [...finished, ...live];
  const engines = domain.engines.filter(({ id }) => contenders.some(({ recipe }) => recipe?.engine === id));
  const units = [...new Set(engines.map(({ workUnit }) => workUnit))].join(' or ') || 'work';
  const values = contenders.map(({ results }) => legalValues(results, objective.id));
  const standings = standingsOf(comparison, domain.metrics);
  const titles = ['Cost against seconds', `Cost against ${units}`, `${objective.title} by seed`];
  return [
    { title: titles[0], draw: (size) => curveChart(traces, 0, titles[0], size) },
    { title: titles[1], draw: (size) => curveChart(traces, 1, titles[1], size) },
    { title: titles[2], draw: (size) => boxPlot(standings, objective.id, values, titles[2], size) },
  ];
}
