// Applies files that are dropped on an open design. All are read before anything changes, so a refusal costs nothing.

import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, isOtherDesign, quoteSome, type Warn } from '../../core/errors.ts';
import type { InputFile } from '../../formats/text/unpack.ts';
import { blocksByName, type Design } from '../design.ts';
import { carry } from '../editing/carry.ts';
import { readConstraints } from '../editing/constraint-file.ts';
import { type Draft, draftOf, UNCONSTRAINED } from '../editing/draft.ts';
import { carryOver } from '../editing/holds.ts';
import { impose } from '../editing/impose.ts';
import { releasing, underLocksOf } from '../editing/preplaced.ts';
import { type Drop, joinedInputs, sortDrop } from '../open/dropped.ts';
import { importResult, settingsForResult } from '../open/import-result.ts';
import { differingSettings, sameRevision } from '../project/revision.ts';
import { type Result, resultOf, storedFile } from '../results.ts';
import { collectWarnings } from '../warnings.ts';
import { type Reading, readRevision } from './readings.ts';
import { noting, type Update, type Workbench } from './workbench.ts';

/** A netlist that shares fewer of its block names with the open one is another design, even under the same file name. */
const MIN_SHARE_IN_COMMON = 0.1;

/** `revision` takes a netlist of any name as a new revision. `contenders` keeps results without working on them. */
export type DropPurpose = 'any' | 'revision' | 'contenders';

/** A result from elsewhere. Its draft has the locks that its file states, and its reading the settings that it needs. */
interface Imported {
  readonly reading: Reading;
  readonly draft: Draft;
  readonly released: Int32Array;
}

/** What dropped files hold. */
export interface Attachment {
  readonly drop: Drop;
  /** The design with the files that join it. It is the present reading if there are none. */
  readonly reading: Reading;
  readonly imported: readonly Imported[];
  readonly warnings: readonly string[];
}

function withConstraints(design: Design, draft: Draft, { constraints }: Drop): Draft {
  return constraints.reduce((earlier, file) => impose(design, earlier, readConstraints(file)), draft);
}

function isRelated(one: Design, other: Design): boolean {
  const { blockNames, blockCount } = other.netlist;
  return blockNames.filter((name) => blocksByName(one).has(name)).length >= MIN_SHARE_IN_COMMON * blockCount;
}

async function importAll(bench: Workbench, base: Reading, files: readonly TextFile[], warn: Warn): Promise<Imported[]> {
  const all: Imported[] = [];
  for (const file of files) {
    const last = all.at(-1) ?? bench;
    const presentIn = (reading: Reading): unknown => (last.reading === reading ? last.draft.solution : undefined);
    const settings = settingsForResult(base.design, file, presentIn(base));
    const reading = settings ? await bench.read({ ...base.revision, settings }) : base;
    const { solution, locked, released } = importResult(reading.design, file, warn, presentIn(reading));
    const draft = draftOf(solution, file.name, { ...UNCONSTRAINED, locked }, storedFile(reading.design, solution));
    all.push({ reading, draft, released });
  }
  return all;
}

/** Returns nothing if the files are another design. */
export async function readAttachment(
  bench: Workbench,
  files: readonly InputFile[],
  purpose: DropPurpose,
): Promise<Attachment | undefined> {
  const { design, revision } = bench.reading;
  const drop = await sortDrop(design, revision.inputs, files, purpose === 'revision');
  if (!drop) return undefined;
  let { reading } = bench;
  if (drop.joining.length > 0) {
    const joined = joinedInputs(design, revision.inputs, drop.joining);
    const isNewNetlist = drop.hasNetlist && !sameRevision({ ...revision, inputs: joined }, revision);
    const inputs = isNewNetlist
      ? joinedInputs(design, joined, design.domain.carrying.handOver(design.problem))
      : joined;
    const read = await readRevision(design.manifest.id, { ...revision, inputs }, true).catch((error: unknown) => {
      if (drop.isDoubtful && error instanceof InputError) return undefined;
      throw error;
    });
    if (!read) return undefined;
    if (!sameRevision(read.revision, revision)) reading = read;
    // An unchanged folder is dropped again to choose another of its designs.
    else if (drop.bundled) return undefined;
    if (drop.hasNetlist && purpose !== 'revision' && !isRelated(design, reading.design)) return undefined;
  }
  // Constraints that would be refused must not stop a run first.
  if (drop.joining.length + drop.results.length === 0) withConstraints(design, bench.draft, drop);
  const { warnings, warn } = collectWarnings();
  try {
    return { drop, reading, imported: await importAll(bench, reading, drop.results, warn), warnings };
  } catch (error) {
    if (isOtherDesign(error)) return undefined;
    throw error;
  }
}

export function resultsOf({ imported }: Attachment): Result[] {
  return imported.map(({ reading, draft }) => resultOf(reading.design, draft));
}

/** The last result becomes the working one. */
export async function applyAttachment(bench: Workbench, attachment: Attachment): Promise<Update> {
  const { drop, imported } = attachment;
  const last = imported.at(-1);
  const { reading } = last ?? attachment;
  const { design } = reading;
  const isRevised = reading !== bench.reading;
  const carried = isRevised ? await carry(bench, design) : undefined;
  const changed = differingSettings(design.settings, bench.design.settings).map(
    (key) => `${key}=${design.settings[key]}`,
  );
  const notes = changed.length > 0 ? [`The design settings are now those of the result: ${changed.join(', ')}.`] : [];
  if (carried && !last) notes.push(...carried.notes);
  const results = resultsOf(attachment);
  let draft = carried?.draft ?? bench.draft;

  if (last) {
    const locks = { locked: last.draft.constraints.locked, released: last.released };
    const adopt = (held: Draft): Draft => carryOver(design, held, last.draft, noting(notes));
    // A block that the file marks as fixed is locked where the file has it, even if it was locked elsewhere.
    draft = underLocksOf(design, releasing(draft, locks.locked), locks, adopt);
  }
  draft = withConstraints(design, draft, drop);

  const initial = design.domain.initial(design.problem);
  if (isRevised && drop.hasNetlist && initial.kind === 'result' && !draft.isPlaceholder) {
    const names = drop.joining.map(({ name }) => name);
    results.push(resultOf(design, draftOf(initial.solution(), names[0])));
    notes.push(`Your placement is kept. The one that came with ${quoteSome(names)} is under Results.`);
  }
  return bench.replace(
    draft,
    { results, notes, turnover: carried && { came: carried.came, went: carried.went } },
    reading,
  );
}
