import { blockSet } from '../../core/block-set.ts';
import type { Initial } from '../../core/contracts/domain.ts';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { decode, encode } from '../../formats/text/decode.ts';
import { type Design, namesOf, put } from '../design.ts';
import { readConstraints, type StatedConstraints, writeConstraints } from '../editing/constraint-file.ts';
import { type Draft, draftOf } from '../editing/draft.ts';
import { underHolds } from '../editing/holds.ts';
import { blockFinder, impose } from '../editing/impose.ts';
import { givenConstraints, underLocksOf } from '../editing/preplaced.ts';
import type { Project, StoredDraft } from '../project/project.ts';
import { storedFile } from '../results.ts';
import { type Recognized, readDesign, readSolution } from './read.ts';
import { readWithResult } from './with-result.ts';

const WITH_THE_DESIGN = 'Opened with the design';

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
}

export function storeDraft(design: Design, draft: Draft): StoredDraft {
  const { solution, origin, isPlaceholder, constraints, edited, file } = draft;
  return {
    origin,
    isPlaceholder,
    file: file ?? storedFile(design, solution),
    constraints: new TextEncoder().encode(writeConstraints(design, constraints)),
    edited: namesOf(design, edited),
  };
}

export function restoreDraft(design: Design, stored: StoredDraft, warn: Warn): Draft {
  const { origin, isPlaceholder, file, constraints, edited } = stored;
  const plain = { ...draftOf(readSolution(design, file, warn), origin, givenConstraints(design), file), isPlaceholder };
  const stated = readConstraints(decode({ name: "the project's constraints", bytes: constraints }));
  // The stored names were exact, but a change of settings may have removed some blocks. Their constraints are dropped.
  const gone: Warn = (message) => warn(`${message} any more, and is dropped`);
  const find = blockFinder(design, () => {});
  return {
    ...impose(design, plain, stated, gone),
    edited: blockSet(edited.flatMap((name) => [...find('edit', name)])),
  };
}

function initialDraft(design: Design, { kind, solution }: Initial<unknown>): Draft {
  const isPlaceholder = kind === 'placeholder';
  const origin = isPlaceholder ? 'Not yet optimized' : WITH_THE_DESIGN;
  return { ...draftOf(solution(), origin, givenConstraints(design)), isPlaceholder };
}

/** What a command line adds to the files. */
export interface Additions {
  /** This result replaces any other solution. */
  readonly from?: TextFile;
  readonly constraints?: readonly StatedConstraints[];
}

export function readWorkspace(
  recognized: Recognized,
  settings: GivenSettings,
  warn: Warn,
  additions: Additions = {},
): Workspace {
  const { project, solutionFile } = recognized;
  const file = additions.from ?? solutionFile;
  const { design, reading } = file
    ? readWithResult(recognized, settings, file, warn)
    : { design: readDesign(recognized, { ...recognized.settings, ...settings }, warn), reading: undefined };
  const initial = design.domain.initial(design.problem);
  const restored = project && restoreDraft(design, project.working, warn);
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
  return { design, draft, given: opened.solution, started, resumes, project };
}
