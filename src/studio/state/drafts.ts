import { clamp } from '../../core/geometry.ts';
import type { Draft } from '../../runner/editing/draft.ts';
import { type History, present, record } from '../../runner/editing/history.ts';
import { TaskQueue } from '../../runner/session/task-queue.ts';
import { ask } from './calls.ts';
import { getState, type Snapshot, setState } from './store.ts';

/** A limit on the number of steps times the number of blocks, which bounds the memory that undo takes. */
const HISTORY_BUDGET = 20_000_000;
const MIN_STEPS = 20;
const MAX_STEPS = 1000;

/** Makes the present state of a history the working one, here and in the worker. */
export function showHistory(history: History<Snapshot>): void {
  const { draft } = present(history);
  void ask('Could not change the placement', (session) => session.setDraft(draft));
  setState({ history, working: draft, scrub: undefined });
}

/** Makes a draft the working one, as one step of undo. */
export function commit(label: string, draft: Draft): void {
  const { design, history } = getState();
  if (!design || !history) return;
  const limit = clamp(Math.floor(HISTORY_BUDGET / design.info.netlist.blockCount), MIN_STEPS, MAX_STEPS);
  showHistory(record(history, label, { draft, settings: design.settings }, limit));
}

const changes = new TaskQueue();

/** Each change waits for the one before, so that quick key presses build on each other. */
export function inOrder<Result>(change: () => Promise<Result> | Result): Promise<Result> {
  return changes.run(change);
}
