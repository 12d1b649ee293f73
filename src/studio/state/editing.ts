import { countOf } from '../../core/text.ts';
import type { Command, Constrain, Move } from '../../runner/editing/commands.ts';
import { areasOf } from '../../runner/editing/draft.ts';
import { present, travel } from '../../runner/editing/history.ts';
import type { Result } from '../../runner/results.ts';
import type { Subject } from '../../runner/session/session.ts';
import { keepProject } from './autosave.ts';
import { ask, asNotice } from './calls.ts';
import { commit, inOrder, showHistory } from './drafts.ts';
import { reopen } from './reopening.ts';
import { branchRun, discardRun } from './running.ts';
import { getState, isActive, isMoving, NOTHING, setState, subjectOf } from './store.ts';

const FRAME_STEP = 'the run so far';

/** Edits what is on the canvas. If that is a state of a run, the run ends and that state is kept first. */
function edit(label: string, command: Command): Promise<boolean> {
  return inOrder(async () => {
    if (isMoving(getState())) {
      setState({ notice: 'Pause the run to edit it.' });
      return false;
    }
    const change = await ask(`Could not ${label}`, (session) => session.edit(subjectOf(getState()), command));
    if (!change) return false;
    if (change.base || isActive(getState().run)) branchRun();
    if (change.base) commit(FRAME_STEP, change.base);
    commit(label, change.draft);
    keepProject();
    setState({ error: undefined, notice: asNotice(change.warnings) });
    return true;
  });
}

export function moveBlocks(verb: string, move: Move): Promise<boolean> {
  return edit(`${verb} ${countOf(move.blocks.length, 'block')}`, { move, pin: getState().pinMoved });
}

export function moveToPage(blocks: Int32Array, page?: number): Promise<boolean> {
  return moveBlocks('move', { kind: 'shift', blocks, x: 0, y: 0, page });
}

export function constrain(label: string, change: Constrain): Promise<boolean> {
  return edit(label, { constrain: change });
}

/** Moves the selected blocks, or the selected area, by whole steps. */
export function nudge(right: number, up: number): Promise<unknown> {
  const { selection, design } = getState();
  const step = design?.info.editing.step ?? 1;
  const { area: name, blocks } = selection;
  if (name === undefined) return moveBlocks('nudge', { kind: 'shift', blocks, x: right * step, y: up * step });
  return constrain(`move ${name}`, { kind: 'shift-area', name, x: right * step, y: up * step });
}

export async function removeArea(name: string): Promise<void> {
  if ((await constrain(`remove ${name}`, { kind: 'remove-area', name })) && getState().selection.area === name)
    setState({ selection: NOTHING });
}

function adopt(subject: Subject, label: string, leaveRun: () => void): Promise<void> {
  return inOrder(async () => {
    const adopted = await ask(`Could not use ${label}`, (session) => session.adopt(subject));
    if (!adopted) return;
    leaveRun();
    commit(label, adopted.draft);
    keepProject();
    setState({ screen: 'edit', notice: asNotice(adopted.warnings) });
  });
}

/** Makes the state of the run that is shown the working one. */
export function branch(): Promise<void> {
  return adopt(subjectOf(getState()), FRAME_STEP, branchRun);
}

export function adoptResult({ file, origin }: Result): Promise<void> {
  return adopt({ file, origin }, origin, discardRun);
}

/** Undo (-1) or redo (1). A run under way is one step, so undo drops it. */
export function stepHistory(direction: -1 | 1): Promise<void> {
  return inOrder(async () => {
    const { history, design, run, selection } = getState();
    if (!history || !design) return;
    const wasRunning = isActive(run);
    discardRun();
    if (wasRunning && direction < 0) return;
    const next = travel(history, direction);
    const { settings, draft } = present(next);
    if (settings !== design.settings && !(await reopen(settings, async () => draft))) return;
    showHistory(next);
    keepProject();
    if (selection.area && !areasOf(draft.constraints).some(({ name }) => name === selection.area))
      setState({ selection: NOTHING });
  });
}
