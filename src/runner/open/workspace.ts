import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { encode } from '../../formats/text/decode.ts';
import { type Design, put } from '../design.ts';
import { readConstraints, type StatedConstraints } from '../editing/constraint-file.ts';
import { type Draft, draftOf } from '../editing/draft.ts';
import { underHolds } from '../editing/holds.ts';
import { impose } from '../editing/impose.ts';
import { givenConstraints, underLocksOf } from '../editing/preplaced.ts';
import { beginHistory, type History, record, revisionOf } from '../project/history.ts';
import type { Project } from '../project/project.ts';
import { resume } from '../project/resume.ts';
import { sharingFiles } from '../project/revision.ts';
import { snapshotOf } from '../project/stored-draft.ts';
import { initialDraft, WITH_THE_DESIGN } from './initial.ts';
import { type Recognized, readDesign } from './read.ts';
import { readWithResult } from './with-result.ts';

/** A design with the draft that its files, or its project, give it. */
export interface Workspace {
  readonly design: Design;
  readonly draft: Draft;
  /** The solution as its file has it, before any constraint moved a block. */
  readonly given: unknown;
  /** Whether the draft's solution came from a file, rather than being only something to show. */
  readonly started: boolean;
  /** Whether a run goes on from the draft without being asked to. */
  readonly resumes: boolean;
  readonly project?: Project;
  /** The draft of that project's present step. */
  readonly stored?: Draft;
}

/** What a command line adds to the files. */
export interface Additions {
  /** This result replaces any other solution. */
  readonly from?: TextFile;
  readonly constraints?: readonly StatedConstraints[];
}

export async function readWorkspace(
  recognized: Recognized,
  settings: GivenSettings,
  warn: Warn,
  additions: Additions = {},
): Promise<Workspace> {
  const file = additions.from ?? recognized.solutionFile;
  const { design, reading } = file
    ? readWithResult(recognized, settings, file, warn)
    : { design: readDesign(recognized, { ...recognized.settings, ...settings }, warn), reading: undefined };
  const initial = design.domain.initial(design.problem);
  const { project, draft: restored } = recognized.project
    ? await resume(recognized, recognized.project, design, warn)
    : {};
  const origin = additions.from?.name ?? WITH_THE_DESIGN;
  const read = file && draftOf(reading?.solution, origin, undefined, encode(file));
  const opened = read ?? restored ?? initialDraft(design, initial);
  const started = !opened.isPlaceholder;
  let draft = opened;
  if (reading) {
    const working =
      restored ?? draftOf(put(design, opened.solution, design.preplaced), origin, givenConstraints(design));
    draft = underLocksOf(design, working, reading, (held) => underHolds(design, held, opened, warn));
  }
  for (const stated of [...recognized.constraintFiles.map(readConstraints), ...(additions.constraints ?? [])]) {
    const withoutPosition = started
      ? undefined
      : stated.holds.find(({ kind, position }) => kind !== 'release' && !position);
    if (withoutPosition) {
      const message = withoutPosition.at
        ? `a ${withoutPosition.kind} needs a position, or a result to start from`
        : '--lock needs --from, to say where the blocks are';
      throw new InputError(message, withoutPosition.at);
    }
    draft = impose(design, draft, stated);
  }
  const resumes = started && (initial.kind !== 'reference' || project !== undefined || read !== undefined);
  return { design, draft, given: opened.solution, started, resumes, project, stored: restored };
}

/** The history of a workspace. If its draft is not the one that its project had, that is a further step. */
export function historyOf(
  { files }: Recognized,
  { design, draft, project, stored }: Workspace,
  label: string,
): History {
  if (project && draft === stored) return project.history;
  const revision = { inputs: files.map(encode), settings: design.settings };
  const snapshot = snapshotOf(design, draft);
  if (!project) return beginHistory(revision, snapshot);
  return record(project.history, {
    label,
    revision: sharingFiles(revision, revisionOf(project.history)),
    snapshot,
    changes: [],
  });
}
