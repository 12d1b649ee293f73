// The working draft of an open design, and every way in which it changes. Each change returns what the history records.

import type { Warn } from '../../core/errors.ts';
import { oncePer } from '../../core/memo.ts';
import { asSentence } from '../../core/text.ts';
import type { Design } from '../design.ts';
import { type Carried, carry } from '../editing/carry.ts';
import { applyCommand, type Command } from '../editing/commands.ts';
import { type Draft, draftOf } from '../editing/draft.ts';
import { carryOver } from '../editing/holds.ts';
import { readSolution } from '../open/read.ts';
import type { Entry, Snapshot, StoredDraft } from '../project/history.ts';
import { type Revision, sameFile } from '../project/revision.ts';
import {
  editEntry,
  isSame,
  readSnapshot,
  snapshotOf,
  withChanges,
  withStoredConstraints,
} from '../project/stored-draft.ts';
import { type Result, storedFile } from '../results.ts';
import { type DesignInfo, describeDesign } from './design-info.ts';
import { type Reading, Readings } from './readings.ts';

/** Undo often goes to and fro between a few snapshots, and a large one is slow to read. */
const MAX_SNAPSHOTS_KEPT = 4;

/** What the page knows of the working draft. The solution stays in the worker. */
export interface Working extends Pick<Draft, 'origin' | 'isPlaceholder' | 'constraints' | 'edited'> {
  /** It stays the same while only the constraints change, and so the page need not ask for another picture. */
  readonly solutionId: number;
}

let solutionCount = 0;
const idOf = oncePer((_: object) => ++solutionCount);

/** What the page knows of a revision that has been read. */
export interface Described extends Omit<Reading, 'design'> {
  readonly info: DesignInfo;
}

/** What a call has changed. The page must record every update, in the order in which they arrive. */
export interface Update {
  readonly working: Working;
  /** One for each new step of the history. An edit of a run's frame makes two: the frame, and the edit. */
  readonly entries: readonly Entry[];
  /** The design, if it is now of another revision. */
  readonly described?: Described;
  /** Results to keep. */
  readonly results: readonly Result[];
  /** Sentences for the user, on whatever did not go simply as asked. */
  readonly notes: readonly string[];
  /** The blocks that a new revision has gained and lost. */
  readonly turnover?: Pick<Carried, 'came' | 'went'>;
}

/** The part of a result that is needed to show or adopt it. Without `inputs`, it is of the present files. */
export type KeptSolution = Pick<Result, 'file' | 'origin' | 'settings' | 'inputs' | 'constraints'>;

export function describe({ design, ...rest }: Reading): Described {
  return { ...rest, info: describeDesign(design) };
}

export function noting(notes: string[]): Warn {
  return (message) => notes.push(asSentence(message));
}

export class Workbench {
  readonly readings = new Readings();
  draft: Draft;
  /** The working draft's own comes first. */
  private snapshots: { readonly design: Design; readonly snapshot: Snapshot; readonly draft: Draft }[] = [];

  /** `draft` is the stored one, if that has been read already. */
  constructor(
    public reading: Reading,
    { snapshot, changes }: StoredDraft,
    draft?: Draft,
  ) {
    const base = draft && changes.length === 0 ? draft : readSnapshot(this.design, snapshot, () => {});
    this.draft = draft ?? withChanges(this.design, base, changes, () => {});
    this.remember(snapshot, base);
    this.readings.add(reading);
  }

  get design(): Design {
    return this.reading.design;
  }

  get working(): Working {
    const { origin, isPlaceholder, constraints, edited, solution } = this.draft;
    return { origin, isPlaceholder, constraints, edited, solutionId: idOf(solution as object) };
  }

  read({
    inputs = this.reading.revision.inputs,
    settings,
  }: Pick<KeptSolution, 'inputs' | 'settings'>): Promise<Reading> {
    return this.readings.of(this.design.manifest.id, { inputs, settings });
  }

  /** A result as it was made: on its own revision of the design, and under its own constraints. */
  async open(result: KeptSolution): Promise<{ design: Design; draft: Draft }> {
    const { design } = await this.read(result);
    const ignore = (): void => {};
    const draft = draftOf(readSolution(design, result.file, ignore), result.origin, undefined, result.file);
    return { design, draft: withStoredConstraints(design, draft, result.constraints ?? '', ignore) };
  }

  /** Makes a whole draft the working one. It is of the present revision, unless another reading is given. */
  replace(draft: Draft, more: Partial<Update> = {}, reading = this.reading): Update {
    const { design } = reading;
    const stored = { ...draft, file: draft.file ?? storedFile(design, draft.solution) };
    const snapshot = snapshotOf(design, stored);
    const described = reading === this.reading ? undefined : describe(reading);
    if (described) this.readings.add(reading);
    this.reading = reading;
    this.draft = stored;
    this.remember(snapshot, stored);
    return { working: this.working, entries: [{ snapshot, changes: [] }], described, results: [], notes: [], ...more };
  }

  /** `base` is the working draft, or a frame of a run that takes its place first. Returns nothing if nothing changes. */
  edit(base: Draft, command: Command, notes: string[]): Update | undefined {
    const draft = applyCommand(this.design, base, command);
    if (draft === base) return undefined;
    const entry = editEntry(this.design, base, draft);
    const before = base === this.draft ? [] : this.replace(base).entries;
    this.draft = draft;
    if (entry.snapshot) this.remember(entry.snapshot, draft);
    return { working: this.working, entries: [...before, entry], results: [], notes };
  }

  /** Puts a result under the present revision and constraints. */
  async adapt(result: KeptSolution, notes: string[]): Promise<Draft> {
    const own = await this.open(result);
    const carried = own.design === this.design ? { ...own, notes: [] } : await carry(own, this.design);
    notes.push(...carried.notes);
    return carryOver(this.design, this.draft, carried.draft, noting(notes));
  }

  /** Carries the working draft over to another revision. */
  async revise(reading: Reading): Promise<Update> {
    const { draft, notes, came, went } = await carry(this, reading.design);
    return this.replace(draft, { notes, turnover: { came, went } }, reading);
  }

  /**
   * Goes to a draft of the history, of the present revision unless another is given. A snapshot is large, so the page
   * leaves it out if it is the one that the working draft is built on.
   */
  async restore({ snapshot = this.snapshots[0].snapshot, changes }: Entry, revision?: Revision): Promise<Update> {
    const reading = revision ? await this.read(revision) : this.reading;
    const { design } = reading;
    const notes: string[] = [];
    const known = this.snapshots.find((each) => each.design === design && isSameSnapshot(each.snapshot, snapshot));
    const base = known?.draft ?? readSnapshot(design, snapshot, () => {});
    const draft = withChanges(design, base, changes, noting(notes));
    // Undoing a lock moves nothing. Keeping the solution then keeps its picture and its evaluation.
    const { solution } = this.draft;
    const stays = known === this.snapshots[0] && isSame(solution, draft.solution);
    this.draft = stays ? { ...draft, solution } : draft;
    this.reading = reading;
    this.snapshots = this.snapshots.filter((each) => each !== known);
    this.remember(snapshot, base);
    return { working: this.working, entries: [], results: [], notes, described: revision && describe(reading) };
  }

  private remember(snapshot: Snapshot, draft: Draft): void {
    this.snapshots = [{ design: this.design, snapshot, draft }, ...this.snapshots].slice(0, MAX_SNAPSHOTS_KEPT);
  }
}

function isSameSnapshot(one: Snapshot, other: Snapshot): boolean {
  if (one === other) return true;
  return (
    one.origin === other.origin &&
    one.isPlaceholder === other.isPlaceholder &&
    one.edited.length === other.edited.length &&
    sameFile(one.constraints, other.constraints) &&
    sameFile(one.file, other.file)
  );
}
