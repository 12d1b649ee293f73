import type { Domain, MetricInfo } from '../core/contracts/domain.ts';
import type { Engine, SeriesInfo } from '../core/contracts/engine.ts';
import type { ExampleInfo } from '../core/contracts/manifest.ts';
import type { SettingInfo } from '../core/settings/info.ts';
import { describeSettings, parseSettings } from '../core/settings/schema.ts';
import { DOMAINS } from '../domains/registry.ts';
import type { Design } from './design.ts';
import { enginesOf, goalOf, stageOf } from './engines.ts';
import { describeTrainers, type TrainerInfo } from './training/catalog.ts';

export interface EngineInfo {
  readonly id: string;
  readonly summary: string;
  readonly paper?: string;
  readonly stage: string;
  readonly default: boolean;
  readonly workUnit: string;
  readonly series: readonly SeriesInfo[];
  readonly settings: readonly SettingInfo[];
  readonly honours: readonly string[];
  /** The metrics that rank its results ahead of the design's goal. */
  readonly rankedBy: readonly string[];
  /** The values of its setting `backend`, which the studio can measure against each other. */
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

function describeEngine(domain: Domain, engine: Engine): EngineInfo {
  const { id, summary, paper, workUnit, series, honours } = engine;
  const stage = stageOf(domain, engine);
  const settings = describeSettings(engine.settings);
  const goal = goalOf(domain, engine, parseSettings(engine.settings, {}), []);
  return {
    id,
    summary,
    paper,
    stage: stage.title,
    default: engine === domain.stages[0].engines[0],
    workUnit,
    series,
    settings,
    honours,
    rankedBy: [...new Set([...goal, ...stage.goal])].filter((criterion) => typeof criterion === 'string'),
    backends: settings.find(({ key }) => key === 'backend')?.choices?.filter((choice) => choice !== 'auto'),
  };
}

export function describeDomain({ manifest, domain }: Pick<Design, 'manifest' | 'domain'>): DomainInfo {
  return {
    id: manifest.id,
    title: manifest.title,
    reads: manifest.extensions,
    writes: domain.outputFormats.flatMap(({ extensions }) => extensions),
    metrics: domain.metrics,
    settings: describeSettings(domain.settings),
    engines: enginesOf(domain).map((engine) => describeEngine(domain, engine)),
    trainers: describeTrainers(domain),
    examples: manifest.examples,
  };
}

export function describeDomains(): Promise<DomainInfo[]> {
  return Promise.all(DOMAINS.map(async (manifest) => describeDomain({ manifest, domain: await manifest.load() })));
}
