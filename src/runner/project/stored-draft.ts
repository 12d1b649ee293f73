// Turns drafts into the snapshots and changes of a history, and back.

import { blockSet, withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Placement } from '../../core/contracts/editing.ts';
import type { Warn } from '../../core/errors.ts';
import { isPlaced, placementOf } from '../../core/layout.ts';
import { oncePer } from '../../core/memo.ts';
import { decode, encode } from '../../formats/text/decode.ts';
import { blocksByName, type Design, layoutOf, namesOf } from '../design.ts';
import { changedBlocks } from '../editing/commands.ts';
import { readConstraints, writeConstraints } from '../editing/constraint-file.ts';
import { type Constraints, type Draft, draftOf, NO_BLOCKS } from '../editing/draft.ts';
import { impose } from '../editing/impose.ts';
import { givenConstraints } from '../editing/preplaced.ts';
import { readSolution } from '../open/read.ts';
import { storedFile } from '../results.ts';
import { type Change, type Entry, HOLDS, type Snapshot, type StoredDraft } from './history.ts';

const CONSTRAINTS_FILE = 'user.constraints';
/** An edit that moves more blocks than this is stored as a snapshot, which takes less room for each block. */
const MAX_PLACEMENTS = 20_000;

export function snapshotOf(design: Design, draft: Draft): Snapshot {
  const { solution, origin, isPlaceholder, constraints, edited, file } = draft;
  return {
    origin,
    isPlaceholder,
    file: file ?? storedFile(design, solution),
    constraints: encode({ name: CONSTRAINTS_FILE, text: writeConstraints(design, constraints) }),
    edited: namesOf(design, edited),
  };
}

function wholeEntry(design: Design, draft: Draft): Entry {
  return { snapshot: snapshotOf(design, draft), changes: [] };
}

/** Compares two solutions. They are plain data with large typed arrays, in which NaN stands for "not placed". */
export function isSame(one: unknown, other: unknown): boolean {
  if (Object.is(one, other)) return true;
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return false;
  if (ArrayBuffer.isView(one)) {
    const [ours, theirs] = [one, other] as Float64Array[];
    for (let at = 0; at < ours.length; at++)
      if (ours[at] !== theirs[at] && !Object.is(ours[at], theirs[at])) return false;
    return ours.length === theirs.length;
  }
  if (one instanceof Map || one instanceof Set)
    return other instanceof one.constructor && isSame([...one], [...(other as typeof one)]);
  const [ours, theirs] = [one, other] as Record<string, unknown>[];
  return Object.keys({ ...ours, ...theirs }).every((key) => isSame(ours[key], theirs[key]));
}

function areasText(design: Design, constraints: Constraints): string {
  return writeConstraints(design, { ...constraints, locked: NO_BLOCKS, pinned: NO_BLOCKS });
}

/** The entry for an edit by hand. It is a change if that gives back the edited solution exactly, and else a snapshot. */
export function editEntry(design: Design, before: Draft, after: Draft): Entry {
  let placements: Placement[] = [];
  if (before.solution !== after.solution) {
    const layout = layoutOf(design, after.solution);
    const changed = changedBlocks(design, before.solution, after.solution);
    if (changed.length > MAX_PLACEMENTS || !changed.every((block) => isPlaced(layout, block)))
      return wholeEntry(design, after);
    placements = Array.from(changed, (block) => placementOf(layout, block));
    const replayed = design.domain.editing.put(design.problem, before.solution, placements);
    if (!isSame(replayed, after.solution)) return wholeEntry(design, after);
  }
  const [was, now] = [before.constraints, after.constraints];
  const minus = (set: Int32Array, other: Int32Array): Int32Array =>
    set === other ? NO_BLOCKS : withoutBlocks(set, other);
  const released = withBlocks(minus(was.locked, now.locked), minus(was.pinned, now.pinned));
  const change: Change = {
    origin: after.origin,
    placements: placements.map(({ block, ...place }) => ({ name: design.netlist.blockNames[block], ...place })),
    holds: {
      locked: namesOf(design, minus(now.locked, was.locked)),
      pinned: namesOf(design, minus(now.pinned, was.pinned)),
      free: namesOf(design, withoutBlocks(withoutBlocks(released, now.locked), now.pinned)),
    },
    areas: was.regions === now.regions && was.keepOuts === now.keepOuts ? undefined : areasText(design, now),
  };
  return { changes: [change] };
}

/** The names were exact when they were stored, but a later release may read the design differently. */
function blocksNamed(design: Design, names: readonly string[]): Int32Array {
  return blockSet(names.flatMap((name) => blocksByName(design).get(name) ?? []));
}

/** Adds stored constraints to a draft, without moving any block to the position that a lock or pin states. */
export function withStoredConstraints(design: Design, draft: Draft, text: string, warn: Warn): Draft {
  const { holds, areas } = readConstraints({ name: "the project's constraints", text });
  const inPlace = holds.map(({ kind, pattern, at }) => ({ kind, pattern, at }));
  return impose(design, draft, { holds: inPlace, areas }, (message) => warn(`${message} any more, and is dropped`));
}

/** Opening a project reads its snapshot, and so would the first undo. */
const readBefore = oncePer((_: Design) => new WeakMap<Snapshot, Draft>());

export function readSnapshot(design: Design, snapshot: Snapshot, warn: Warn): Draft {
  const known = readBefore(design).get(snapshot);
  if (known) return known;
  const { origin, isPlaceholder, file, constraints, edited } = snapshot;
  const plain = { ...draftOf(readSolution(design, file, warn), origin, givenConstraints(design), file), isPlaceholder };
  const draft = {
    ...withStoredConstraints(design, plain, decode(constraints).text, warn),
    edited: blocksNamed(design, edited),
  };
  readBefore(design).set(snapshot, draft);
  return draft;
}

/** Only the last word on each block counts, so a long list of changes is applied in one pass. */
export function withChanges(design: Design, draft: Draft, changes: readonly Change[], warn: Warn): Draft {
  const last = changes.at(-1);
  if (!last) return draft;
  const holdOf = new Map(
    changes.flatMap(({ holds }) => HOLDS.flatMap((hold) => holds[hold].map((name) => [name, hold] as const))),
  );
  const names = [...holdOf.keys()];
  const touched = blocksNamed(design, names);
  const held = (hold: 'locked' | 'pinned'): Int32Array =>
    withBlocks(
      withoutBlocks(draft.constraints[hold], touched),
      blocksNamed(
        design,
        names.filter((name) => holdOf.get(name) === hold),
      ),
    );
  const areas = changes.findLast((change) => change.areas !== undefined)?.areas;
  const { regions, keepOuts } = (
    areas === undefined ? draft : withStoredConstraints(design, draftOf(draft.solution, ''), areas, warn)
  ).constraints;
  const constrained = {
    ...draft,
    origin: last.origin,
    constraints: { locked: held('locked'), pinned: held('pinned'), regions, keepOuts },
  };

  const placeOf = new Map(
    changes.flatMap(({ placements }) => placements.map(({ name, ...place }) => [name, place] as const)),
  );
  const placements = [...placeOf].flatMap(([name, place]) => {
    const block = blocksByName(design).get(name);
    return block === undefined ? [] : { block, ...place };
  });
  if (placements.length === 0) return constrained;
  return {
    ...constrained,
    solution: design.domain.editing.put(design.problem, draft.solution, placements),
    edited: withBlocks(
      draft.edited,
      Int32Array.from(placements, ({ block }) => block),
    ),
    file: undefined,
    before: undefined,
  };
}

export function restoreDraft(design: Design, { snapshot, changes }: StoredDraft, warn: Warn): Draft {
  return withChanges(design, readSnapshot(design, snapshot, warn), changes, warn);
}
