// The history of a design, as plain data that outlasts the page and this release.
//
// It is a journal. A run or an import stores a whole snapshot, and an edit stores only what it changed, so that an edit
// costs little however large the design is. Everything refers to blocks by name.

import type { Box } from '../../core/geometry.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import type { Revision } from './revision.ts';

/** A whole draft, with its solution in the domain's stored format and its constraints as a file of constraints. */
export interface Snapshot {
  readonly origin: string;
  readonly isPlaceholder: boolean;
  readonly file: RawFile;
  readonly constraints: RawFile;
  readonly edited: readonly string[];
}

export interface NamedPlacement {
  readonly name: string;
  readonly box: Box;
  readonly page: number;
  readonly orientation: number;
  readonly choice: string;
}

export const HOLDS = ['locked', 'pinned', 'free'] as const;

/** What one edit changed. */
export interface Change {
  readonly origin: string;
  readonly placements: readonly NamedPlacement[];
  /** The blocks that it locked, pinned and set free. */
  readonly holds: Readonly<Record<(typeof HOLDS)[number], readonly string[]>>;
  /** All the regions and keep-outs, as a file of constraints, if it changed any. */
  readonly areas?: string;
}

/** A draft as a snapshot and the edits that followed it. */
export interface StoredDraft {
  readonly snapshot: Snapshot;
  readonly changes: readonly Change[];
}

/** Without a snapshot, the changes apply to the draft of the step before. */
export interface Entry {
  readonly snapshot?: Snapshot;
  readonly changes: readonly Change[];
}

export interface HistoryStep extends Entry {
  /** What the user did, such as "move 2 blocks". */
  readonly label: string;
  readonly revision: Revision;
}

/** The first step has a snapshot. A history is immutable, so each function here returns a new one. */
export interface History {
  readonly steps: readonly HistoryStep[];
  readonly at: number;
}

const MIN_STEPS = 20;
const MAX_STEPS = 1000;
/** Old steps are dropped this many at a time, because dropping any rewrites the first step that stays. */
const SPARE_STEPS = 100;
const MAX_SNAPSHOT_BYTES = 128 * 2 ** 20;

export function beginHistory(revision: Revision, snapshot: Snapshot): History {
  return { steps: [{ label: 'open the design', revision, snapshot, changes: [] }], at: 0 };
}

export function revisionOf({ steps, at }: History): Revision {
  return steps[at].revision;
}

export function storedDraftOf({ steps, at }: History): StoredDraft {
  const first = steps.findLastIndex(({ snapshot }, index) => snapshot && index <= at);
  const changes = steps.slice(first, at + 1).flatMap((step) => step.changes);
  return { snapshot: steps[first].snapshot as Snapshot, changes };
}

function firstKept(steps: readonly HistoryStep[]): number {
  let bytes = 0;
  const lastOverBudget = steps.findLastIndex(({ snapshot }) => {
    bytes += snapshot?.file.bytes.length ?? 0;
    return bytes > MAX_SNAPSHOT_BYTES;
  });
  const byBytes = steps.findIndex(({ snapshot }, index) => snapshot && index > lastOverBudget);
  const byCount = steps.length > MAX_STEPS + SPARE_STEPS ? SPARE_STEPS : 0;
  return Math.max(Math.min(byBytes, steps.length - 1 - MIN_STEPS), byCount, 0);
}

/** Adds a step. It drops what could have been redone, and the oldest steps if there are too many. */
export function record(history: History, step: HistoryStep): History {
  const all = [...history.steps.slice(0, history.at + 1), step];
  const first = firstKept(all);
  const oldest = all[first].snapshot ? all[first] : { ...all[first], ...storedDraftOf({ steps: all, at: first }) };
  const steps = [oldest, ...all.slice(first + 1)];
  return { steps, at: steps.length - 1 };
}

/** The same history, with its present draft given as one snapshot. */
export function withSnapshot({ steps, at }: History, snapshot: Snapshot): History {
  return { steps: steps.with(at, { ...steps[at], snapshot, changes: [] }), at };
}

/** The label of the step that undo (-1) or redo (1) would cross, if there is one. */
export function stepLabel({ steps, at }: History, direction: -1 | 1): string | undefined {
  return steps[at + direction] && steps[Math.max(at, at + direction)].label;
}

export function travel(history: History, direction: -1 | 1): History {
  return history.steps[history.at + direction] ? { ...history, at: history.at + direction } : history;
}
