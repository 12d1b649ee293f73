import type { Domain } from '../../core/contracts/domain.ts';
import type { SeriesInfo } from '../../core/contracts/engine.ts';
import type { ModelUser, Trainer } from '../../core/contracts/learning.ts';
import type { DomainManifest } from '../../core/contracts/manifest.ts';
import { InputError, quote } from '../../core/errors.ts';
import type { SettingInfo } from '../../core/settings/info.ts';
import { describeSettings } from '../../core/settings/schema.ts';
import { DOMAINS } from '../../domains/registry.ts';
import { WEIGHTS_EXTENSION } from '../../formats/weights-head.ts';

/** A trainer as plain data, for forms and help. */
export interface TrainerInfo {
  readonly model: string;
  readonly usedBy: ModelUser;
  readonly summary: string;
  readonly workUnit: string;
  readonly series: readonly SeriesInfo[];
  readonly settings: readonly SettingInfo[];
  readonly reads: readonly string[];
  readonly generatedOnly: boolean;
}

export function describeTrainers({ trainers }: Domain): TrainerInfo[] {
  return trainers.map(({ model, usedBy, summary, workUnit, series, settings, reads, method }) => ({
    model: model.id,
    usedBy,
    summary,
    workUnit,
    series,
    settings: describeSettings(settings),
    reads,
    generatedOnly: method === 'refits',
  }));
}

export interface Offer {
  readonly manifest: DomainManifest;
  readonly domain: Domain;
  readonly trainer: Trainer;
}

/** Loads only the domains that read weights. */
export async function findTrainer(model: string): Promise<Offer> {
  const known: string[] = [];
  for (const manifest of DOMAINS.filter(({ extensions }) => extensions.includes(WEIGHTS_EXTENSION))) {
    const domain = await manifest.load();
    for (const trainer of domain.trainers) {
      if (trainer.model.id === model) return { manifest, domain, trainer };
      known.push(trainer.model.id);
    }
  }
  throw new InputError(`unknown model ${quote(model)}; expected one of ${known.join(', ')}`);
}
