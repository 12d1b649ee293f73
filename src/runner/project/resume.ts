// Takes up the work of a stored project.

import type { Warn } from '../../core/errors.ts';
import { settingsOf } from '../../core/settings/schema.ts';
import { encode } from '../../formats/text/decode.ts';
import type { Design } from '../design.ts';
import { carry } from '../editing/carry.ts';
import type { Draft } from '../editing/draft.ts';
import { enginesOf } from '../engines.ts';
import { type Recognized, readDesign, recognize } from '../open/read.ts';
import { record, revisionOf, storedDraftOf } from './history.ts';
import { mapResults, type Project } from './project.ts';
import { differingSettings, sharingFiles } from './revision.ts';
import { restoreDraft, snapshotOf } from './stored-draft.ts';

/**
 * Release 0.1.0 assumed some settings without storing them, and `design` has those. It also let the settings of one
 * domain's engine reach its namesake in another, which then refused to run.
 */
function upgraded(project: Project, design: Design): Project {
  const { history, config } = project;
  const revision = revisionOf(history);
  const known = enginesOf(design.domain).filter(({ id }) => id in config.settings);
  const settings = Object.fromEntries(
    known.map((engine) => [engine.id, settingsOf(engine, config.settings[engine.id])]),
  );
  const repaired = { ...project, release: undefined, config: { ...config, settings } };
  const assumed = Object.fromEntries(Object.entries(design.settings).filter(([key]) => !(key in revision.settings)));
  if (Object.keys(assumed).length === 0) return repaired;
  const steps = [{ ...history.steps[0], revision: { ...revision, settings: design.settings } }];
  return mapResults({ ...repaired, history: { steps, at: 0 } }, (result) => ({
    ...result,
    settings: { ...assumed, ...result.settings },
  }));
}

/** If `design` has other settings or more files than the project, the work is carried over, as a step of its history. */
export async function resume(
  recognized: Recognized,
  stored: Project,
  design: Design,
  warn: Warn,
): Promise<{ project: Project; draft: Draft }> {
  const revision = revisionOf(stored.history);
  const isAsStored = ({ settings }: Pick<Design, 'settings'>): boolean =>
    differingSettings(settings, design.settings).length === 0 && recognized.sources.length <= revision.inputs.length;
  const readAsStored = async (): Promise<Design> => {
    const ignore = (): void => {};
    const own = await recognize({ files: revision.inputs, reopened: stored }, ignore, revision.settings);
    return readDesign({ ...own, project: stored }, revision.settings, ignore);
  };
  const earlier = isAsStored(revision) ? design : await readAsStored();
  const project = upgraded(stored, earlier);
  if (isAsStored(earlier)) return { project, draft: restoreDraft(design, storedDraftOf(project.history), warn) };

  const { draft, notes } = await carry(
    { design: earlier, draft: restoreDraft(earlier, storedDraftOf(project.history), warn) },
    design,
  );
  for (const note of notes) warn(note);
  const next = sharingFiles({ inputs: recognized.files.map(encode), settings: design.settings }, revision);
  const step = { label: 'change the design', revision: next, snapshot: snapshotOf(design, draft), changes: [] };
  return { project: { ...project, history: record(project.history, step) }, draft };
}
