// The one place where the history of the open design changes. The worker makes each change, and the page records it.

import { isSameList } from '../../core/lists.ts';
import { areSameNames } from '../../core/name-table.ts';
import { distinctName } from '../../core/text.ts';
import { modelOf } from '../../formats/weights-head.ts';
import { areasOf } from '../../runner/editing/draft.ts';
import { type History, record, revisionOf } from '../../runner/project/history.ts';
import { type Revision, sharingFiles } from '../../runner/project/revision.ts';
import type { Result } from '../../runner/results.ts';
import { TaskQueue } from '../../runner/session/task-queue.ts';
import type { KeptSolution, Update } from '../../runner/session/workbench.ts';
import { keepProject } from './autosave.ts';
import { clearMessages, showNotice } from './calls.ts';
import { getState, NOTHING, type OpenDesign, setState, setWarnings } from './store.ts';

export const FRAME_STEP = 'the run so far';

const changes = new TaskQueue();

/** Each change waits for the one before, so that quick key presses build on each other. */
export function inOrder<Value>(change: () => Promise<Value> | Value): Promise<Value> {
  return changes.run(change);
}

/** A result as the worker takes it. The worker has the present files, so those are not sent again. */
export function solutionOf({ file, origin, settings, constraints, inputs }: Result): KeptSolution {
  const present = getState().design?.inputs ?? [];
  const isPresent = inputs && isSameList(inputs, present);
  return { file, origin, settings, constraints, inputs: isPresent ? undefined : inputs };
}

/** Adds results to the project, each under a name of its own. `inputs` are the files that they are of. */
export function keepResults(added: readonly Result[], { inputs }: Pick<Revision, 'inputs'>): Result[] {
  const { results } = getState();
  const names = results.map(({ origin }) => origin);
  const kept = added.map((result) => {
    names.push(distinctName(result.origin, names));
    return { ...result, inputs, origin: names[names.length - 1] };
  });
  if (kept.length > 0) setState({ results: [...results, ...kept] });
  return kept;
}

/** Other weights change nothing on the screen until the next run, so the user is told of them. */
function notesOnWeights(before: Revision, after: Revision): string[] {
  const changed = [...before.inputs, ...after.inputs].filter(
    (file) => before.inputs.includes(file) !== after.inputs.includes(file),
  );
  return [...new Set(changed.flatMap((file) => modelOf(file) ?? []))].map((model) => {
    const own = after.inputs.find((file) => modelOf(file) === model);
    return `${model} now uses ${own ? `the weights of ${own.name}` : 'its pre-trained weights'}.`;
  });
}

/** Shows the draft of an update, which is the present one of `history`. */
export function showUpdate(history: History, { working, described, notes }: Update): void {
  const { design, selection, race } = getState();
  const news = described && design ? notesOnWeights(design, revisionOf(history)) : [];
  if (described && design) {
    const revised: OpenDesign = { ...design, ...revisionOf(history), info: described.info, serial: design.serial + 1 };
    // The selection stays only if the blocks are numbered as before, as they are after a halo was edited.
    // The old picture's figures go in any case.
    const isAlike = areSameNames(design.info.blockNames, revised.info.blockNames);
    setState({
      design: revised,
      selection: isAlike ? { blocks: selection.blocks } : NOTHING,
      shown: undefined,
      run: undefined,
      tool: 'select',
    });
    setWarnings('design', described.warnings);
  } else if (selection.area && !areasOf(working.constraints).some(({ name }) => name === selection.area)) {
    setState({ selection: NOTHING });
  }
  setState({ history, working, scrub: undefined, ...(!race && { paneFaults: new Map() }) });
  if (news.length + notes.length > 0) showNotice([...news, ...notes]);
}

/** Records an update as a step that can be undone. Returns the results that it brought. */
export function commit(label: string, update: Update): Result[] {
  const { history } = getState();
  if (!history) return [];
  const { entries, described, results } = update;
  const revision = described ? sharingFiles(described.revision, revisionOf(history)) : revisionOf(history);
  const steps = entries.map((entry, at) => ({
    ...entry,
    revision,
    label: at < entries.length - 1 ? FRAME_STEP : label,
  }));
  if (steps.length > 0) showUpdate(steps.reduce(record, history), update);
  return keepResults(results, revision);
}

/** The same for what the user has just asked for. From then on the project is saved. */
export function commitCommand(label: string, update: Update): Result[] {
  clearMessages();
  const results = commit(label, update);
  keepProject();
  return results;
}
