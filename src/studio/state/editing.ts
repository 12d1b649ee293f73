import { countOf } from '../../core/text.ts';
import type { Command, Constrain, Move } from '../../runner/editing/commands.ts';
import { revisionOf, storedDraftOf, travel } from '../../runner/project/history.ts';
import type { Result } from '../../runner/results.ts';
import { keepProject } from './autosave.ts';
import { ask, clearMessages, showNotice } from './calls.ts';
import { commitCommand, FRAME_STEP, inOrder, showUpdate, solutionOf } from './history.ts';
import { endJobs } from './jobs.ts';
import { forgetRun, markBranched } from './running.ts';
import { getState, isActive, isMoving, setState, subjectOf } from './store.ts';
import { whileReading } from './worker.ts';

/** Edits what is on the canvas. If that is a state of a run, the run ends and that state is kept first. */
function edit(label: string, commandNow: () => Command): Promise<boolean> {
  const serial = getState().design?.serial;
  return inOrder(async () => {
    const [state, command] = [getState(), commandNow()];
    // The command names blocks by number, and another revision may number them differently.
    const obstacle =
      state.design?.serial !== serial
        ? 'The design has changed, so that edit was not made.'
        : isMoving(state) && 'Pause the run to edit it.';
    if (obstacle) {
      showNotice([obstacle]);
      return false;
    }
    const update = await ask(`Could not ${label}`, (session) => session.edit(subjectOf(state), command));
    if (!update) return false;
    if (update.entries.length > 1 || isActive(getState().run)) markBranched();
    commitCommand(label, update);
    return true;
  });
}

export function moveBlocks(verb: string, move: Move): Promise<boolean> {
  const pin = getState().pinMoved;
  return edit(`${verb} ${countOf(move.blocks.length, 'block')}`, () => ({ move, pin }));
}

export function moveToPage(blocks: Int32Array, page?: number): Promise<boolean> {
  return moveBlocks('move', { kind: 'shift', blocks, x: 0, y: 0, page });
}

export function constrain(label: string, change: Constrain): Promise<boolean> {
  return edit(label, () => ({ constrain: change }));
}

/** The nudge that is waiting for its turn. A key that is held down adds to it, so that no backlog builds up. */
let waiting: { readonly key: readonly unknown[]; count: number; done?: Promise<unknown> } | undefined;

/** Moves the selected blocks, or the selected area, by whole steps. */
export function nudge(right: number, up: number): Promise<unknown> {
  const { selection, design, pinMoved: pin } = getState();
  const key = [selection, pin, right, up];
  if (waiting?.key.every((part, at) => part === key[at])) {
    waiting.count++;
    return Promise.resolve(waiting.done);
  }
  const { area: name, blocks } = selection;
  const step = design?.info.editing.step ?? 1;
  const own: NonNullable<typeof waiting> = { key, count: 1 };
  const done = edit(name === undefined ? `nudge ${countOf(blocks.length, 'block')}` : `move ${name}`, () => {
    if (waiting === own) waiting = undefined;
    const [across, along] = [right * own.count, up * own.count];
    return name === undefined
      ? { move: { kind: 'nudge', blocks, right: across, up: along }, pin }
      : { constrain: { kind: 'shift-area', name, x: across * step, y: along * step } };
  });
  waiting = Object.assign(own, { done });
  return done;
}

export function removeArea(name: string): Promise<boolean> {
  return constrain(`remove ${name}`, { kind: 'remove-area', name });
}

/** Makes the state of the run that is shown the working one. */
export function branch(): Promise<void> {
  return inOrder(async () => {
    const update = await ask('Could not use this frame', (session) => session.branch(subjectOf(getState())));
    if (!update) return;
    markBranched();
    commitCommand(FRAME_STEP, update);
  });
}

export function adoptResult(result: Result): Promise<void> {
  return inOrder(async () => {
    const update = await ask(`Could not use ${result.origin}`, (session) => session.adopt(solutionOf(result)));
    if (!update) return;
    forgetRun();
    commitCommand(result.origin, update);
    setState({ screen: 'edit' });
  });
}

/** Undo (-1) or redo (1). Undo first stops a run under way, so that redo can bring back what it had found. */
export function stepHistory(direction: -1 | 1): Promise<void> {
  return inOrder(async () => {
    const { history: before, run } = getState();
    if (direction > 0 && isActive(run)) return;
    if (isActive(run)) await ask('Could not stop the run', (session) => session.settle());
    const { history } = getState();
    const next = history && travel(history, direction);
    if (!history || !next || next === history || (isActive(run) && history === before)) return;
    const revision = revisionOf(next) === revisionOf(history) ? undefined : revisionOf(next);
    const { snapshot, changes } = storedDraftOf(next);
    const isKnown = !revision && snapshot === storedDraftOf(history).snapshot;
    const restore = () =>
      ask(direction < 0 ? 'Could not undo' : 'Could not redo', (session) =>
        session.restore(isKnown ? { changes } : { snapshot, changes }, revision),
      );
    const update = await (revision ? whileReading('Reading the design again', restore) : restore());
    if (!update) return;
    forgetRun();
    clearMessages();
    showUpdate(next, revision ? { ...update, notes: [...endJobs(), ...update.notes] } : update);
    keepProject();
  });
}
