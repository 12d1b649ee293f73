import { modelOfText } from '../../formats/weights-head.ts';
import { describeDomain } from '../catalog.ts';
import { DEFAULT_CONFIG, type RunConfig } from '../recipe.ts';
import { usingModels } from '../training/use.ts';
import type { Recognized } from './read.ts';

/** What a run of these files takes unless it is told otherwise. Weights among them call for the engine that uses them. */
export function configOfFiles(recognized: Recognized): RunConfig {
  const models = recognized.files.flatMap((file) => modelOfText(file) ?? []);
  // Describing a domain's settings takes a while, which a run without weights is spared.
  return models.length > 0 ? usingModels(DEFAULT_CONFIG, describeDomain(recognized), models) : DEFAULT_CONFIG;
}
