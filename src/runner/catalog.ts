import type { Domain, ExampleInfo, MetricInfo } from '../core/contracts/domain.ts';
import type { SeriesInfo } from '../core/contracts/engine.ts';
import type { SettingInfo } from '../core/settings/info.ts';
import { describeSettings } from '../core/settings/schema.ts';
import { DOMAINS } from '../domains/registry.ts';
import type { Design } from './design.ts';
import { describeTrainers, type TrainerInfo } from './training/catalog.ts';

export interface EngineInfo {
  readonly id: string;
  readonly summary: string;
  readonly paper?: string;
  readonly default: boolean;
  readonly workUnit: string;
  readonly series: readonly SeriesInfo[];
  readonly settings: readonly SettingInfo[];
  readonly honours: readonly string[];
  /** The metrics that it aims at, where those are not the design's first. */
  readonly rankedBy: readonly string[];
  readonly backends?: readonly string[];
}

/** A domain as plain data, for forms and help. */
export interface DomainInfo {
  readonly id: string;
  readonly title: string;
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  readonly metrics: readonly MetricInfo[];
  readonly settings: readonly SettingInfo[];
  readonly engines: readonly EngineInfo[];
  readonly trainers: readonly TrainerInfo[];
  readonly examples: readonly ExampleInfo[];
}

function describeEngines({ engines }: Domain): EngineInfo[] {
  return engines.map(
    ({ id, summary, paper, workUnit, series, settings, honours, objective, rankedBy, backends }, index) => ({
      id,
      summary,
      paper,
      default: index === 0,
      workUnit,
      series,
      settings: describeSettings(settings),
      honours,
      rankedBy: rankedBy ?? (objective ? [objective] : []),
      backends,
    }),
  );
}

export function describeDomain({ manifest, domain }: Pick<Design, 'manifest' | 'domain'>): DomainInfo {
  return {
    id: manifest.id,
    title: manifest.title,
    reads: manifest.extensions,
    writes: domain.outputFormats.flatMap(({ extensions }) => extensions),
    metrics: domain.metrics,
    settings: describeSettings(domain.settings),
    engines: describeEngines(domain),
    trainers: describeTrainers(domain),
    examples: manifest.examples,
  };
}

export function describeDomains(): Promise<DomainInfo[]> {
  return Promise.all(DOMAINS.map(async (manifest) => describeDomain({ manifest, domain: await manifest.load() })));
}
