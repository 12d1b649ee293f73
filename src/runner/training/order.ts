// Sorts the files and settings of a training into a design, weights to go on from, and the trainer's own.

import type { Effort } from '../../core/contracts/engine.ts';
import type { TextFile } from '../../core/contracts/format.ts';
import type { Trainer, Weights } from '../../core/contracts/learning.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { checkOwned, parseSettings, settingsOf } from '../../core/settings/schema.ts';
import { decode } from '../../formats/text/decode.ts';
import { hasExtension, withoutGz } from '../../formats/text/paths.ts';
import { unpack } from '../../formats/text/unpack.ts';
import { readWeights, weightsFor } from '../../formats/weights.ts';
import { isWeights, modelOfText, WEIGHTS_EXTENSION } from '../../formats/weights-head.ts';
import { type InputFile, readDesign, recognize, type Source } from '../open/read.ts';
import type { Offer } from './catalog.ts';

export interface TrainingOrder {
  /** It may hold a design, weights to go on from, and files that the trainer reads. */
  readonly source: Source;
  /** The settings of both the trainer and the design. */
  readonly settings: GivenSettings;
  readonly seed: number;
  readonly effort: Effort;
  /** Begin with random weights, instead of the given or the shipped ones. */
  readonly afresh?: boolean;
  readonly timeLimitSeconds?: number;
}

export interface Materials {
  readonly trainer: Trainer;
  readonly problem?: unknown;
  readonly files: readonly TextFile[];
  readonly start?: Weights;
  readonly settings: unknown;
}

async function openDesign(
  { manifest, trainer }: Offer,
  source: Source,
  settings: GivenSettings,
  warn: Warn,
): Promise<{ problem: unknown; files: readonly TextFile[] }> {
  const { id } = trainer.model;
  if (trainer.method === 'refits') {
    const kinds = [...trainer.reads, WEIGHTS_EXTENSION].join(', ');
    throw new InputError(`${id} trains on designs that it generates; expected only files ending in ${kinds}`);
  }
  const recognized = await recognize(source, warn, settings);
  if (recognized.manifest !== manifest)
    throw new InputError(`${id} trains on ${manifest.id} designs, and this is one of ${recognized.manifest.id}`);
  const own = { ...recognized.settings, ...settingsOf(recognized.domain, settings) };
  return { problem: readDesign(recognized, own, warn).problem, files: recognized.files };
}

export async function gather(offer: Offer, order: TrainingOrder, warn: Warn): Promise<Materials> {
  const { domain, trainer } = offer;
  const { source, settings, afresh } = order;
  const isRead = ({ name }: InputFile): boolean => hasExtension(withoutGz(name), trainer.reads);
  const weights = await unpack(source.files.filter(isWeights));
  const others = source.files.filter((file) => !isWeights(file));
  const hasDesign = source.example !== undefined || !others.every(isRead);

  checkOwned(settings, hasDesign ? [trainer, domain] : [trainer]);
  const parsed = parseSettings(trainer.settings, settingsOf(trainer, settings));

  const ofDesign = { ...source, files: source.files.filter((file) => !isRead(file)) };
  const design = hasDesign ? await openDesign(offer, ofDesign, settings, warn) : undefined;
  // A design may hold weights for the domain's other models too, and its reader has checked them all.
  const texts = design?.files.filter((file) => modelOfText(file) === trainer.model.id);
  const given = (texts ?? weights.map(decode)).map((file) => ({
    ...readWeights(file, [trainer.model], warn),
    file: file.name,
  }));
  return {
    trainer,
    problem: design?.problem,
    files: (await unpack(others.filter(isRead))).map(decode),
    start: afresh ? undefined : await weightsFor(trainer.model, given),
    settings: parsed,
  };
}
