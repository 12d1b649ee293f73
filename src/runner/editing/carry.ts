// Carries a draft over to another version of its design, which has other settings, companion files or another netlist.
// The domain takes the solution over. This file takes the constraints along, has the blocks that lost their places
// repaired, and says what could not stay as it was.

import { blockFlags, blockSet, hasBlock, withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Layout } from '../../core/contracts/editing.ts';
import { quoteSome, unlessFaulty } from '../../core/errors.ts';
import { isPlaced, placementOf } from '../../core/layout.ts';
import { positionsIn } from '../../core/lists.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { countOf } from '../../core/text.ts';
import { type Design, layoutOf, namesOf } from '../design.ts';
import { initialDraft } from '../open/initial.ts';
import { readSolution } from '../open/read.ts';
import { assess } from './assess.ts';
import { notesOnAreas, withAreasInside, withRegionsFollowing } from './carry-areas.ts';
import { type Constraints, type Draft, draftOf, isConstrained } from './draft.ts';
import { preplacedBlocks, stillPreplaced } from './preplaced.ts';
import { canRun, heldBy, released, repaired, withoutConflicts } from './repair.ts';

const CARRIED = ', carried over';

export interface Carried {
  readonly draft: Draft;
  /** Whole sentences on everything that could not be carried as it was. */
  readonly notes: string[];
  /** The names of the blocks that are new, and of those that are gone. */
  readonly came: string[];
  readonly went: string[];
  /** How many blocks kept their places. */
  readonly kept: number;
}

/** Two versions of a design, and which of their blocks are the same. */
class Versions {
  /** For each block of `to` its block in `from`, and the other way round. It is -1 for a block that has none. */
  readonly formers: Int32Array;
  readonly heirs: Int32Array;
  readonly formerLayout: Layout;
  /** The blocks that the new files fix, without those that the user has released or holds elsewhere. */
  readonly preplaced: Int32Array;

  constructor(
    readonly from: Design,
    readonly draft: Draft,
    readonly to: Design,
  ) {
    this.formers = to.domain.carrying.match(from.problem, to.problem);
    this.heirs = positionsIn(this.formers, from.netlist.blockCount);
    this.formerLayout = layoutOf(from, draft.solution);
    const untouched = stillPreplaced(from, this.formerLayout, draft.constraints.locked);
    const takenOver = withoutBlocks(withBlocks(preplacedBlocks(from), heldBy(draft.constraints)), untouched);
    this.preplaced = withoutBlocks(preplacedBlocks(to), this.renumbered(takenOver));
  }

  renumbered(blocks: Int32Array): Int32Array {
    return blockSet(blocks.map((block) => this.heirs[block]).filter((block) => block >= 0));
  }

  constraints(): Constraints {
    const { locked, pinned, regions, keepOuts } = this.draft.constraints;
    const renumbered = regions.map((region) => ({ ...region, blocks: this.renumbered(region.blocks) }));
    const own = {
      locked: withBlocks(this.renumbered(locked), this.preplaced),
      pinned: this.renumbered(pinned),
      regions: renumbered,
      keepOuts,
    };
    return withAreasInside(own, this.from, this.to);
  }

  /** The blocks that had a place before, split by whether a solution of `to` has them there. */
  compare(solution: unknown): { kept: Int32Array; moved: Int32Array } {
    const { from, to, formers, formerLayout } = this;
    const layout = layoutOf(to, solution);
    const { move, choose } = to.domain.editing;
    const isKept = (block: number): boolean => {
      const [now, then] = [placementOf(layout, block), placementOf(formerLayout, formers[block])];
      const isOnPage = now.page === then.page || to.pageTitles[now.page] === from.pageTitles[then.page];
      const isAtPlace = isOnPage && now.box.x === then.box.x && now.box.y === then.box.y;
      // Where blocks cannot be moved, their boxes are only a drawing.
      return (!move || isAtPlace) && now.orientation === then.orientation && (!choose || now.choice === then.choice);
    };
    const placed = indicesWhere(
      formers.length,
      (block) => formers[block] >= 0 && isPlaced(formerLayout, formers[block]),
    );
    const kept = placed.filter(isKept);
    return { kept, moved: withoutBlocks(placed, kept) };
  }
}

/**
 * The draft's file may say more under the new version than it did before: it may name a die that the design now has, or
 * belong to routes that have joined it. It is used if it moves no block.
 */
function reread(versions: Versions, carried: Draft): Draft {
  const { to, draft } = versions;
  const { file } = draft;
  const solution = file && unlessFaulty(() => readSolution(to, file, () => {}));
  if (solution === undefined || versions.compare(solution).moved.length > 0) return carried;
  const [own, others] = [solution, carried.solution].map((each) => assess(to, each, carried.constraints).violations);
  return own.length <= others.length ? { ...carried, solution, file } : carried;
}

function notesOnBlocks(versions: Versions, draft: Draft, moved: Int32Array): string[] {
  const { from, to, heirs } = versions;
  const formerlyHeld = heldBy(versions.draft.constraints);
  const [held, holds] = [heldBy(draft.constraints), versions.renumbered(formerlyHeld)];
  const [verb, nearest] = to.domain.editing.move ? ['Moved', 'place'] : ['Changed', 'form'];
  const gone = formerlyHeld.filter((block) => heirs[block] < 0);
  const movable = withoutBlocks(moved, withBlocks(to.fixed, versions.preplaced));
  const refixed = moved.filter((block) => hasBlock(versions.preplaced, block));
  const lists: [Design, Int32Array, (count: number) => string][] = [
    [to, withoutBlocks(movable, held), (count) => `${verb} ${countOf(count, 'block')} that could not stay as before`],
    [
      to,
      movable.filter((block) => hasBlock(held, block)),
      (count) => `${verb} ${countOf(count, 'locked or pinned block')} to the nearest ${nearest} that is left`,
    ],
    [to, refixed, (count) => `Moved ${countOf(count, 'block')} that the files now fix elsewhere`],
    [to, withoutBlocks(holds, held), (count) => `Released ${countOf(count, 'block')} whose lock or pin cannot be kept`],
    [from, gone, (count) => `Dropped the lock or pin of ${countOf(count, 'block')} that the design no longer has`],
  ];
  return lists.flatMap(([design, blocks, say]) =>
    blocks.length > 0 ? `${say(blocks.length)}: ${quoteSome(namesOf(design, blocks))}.` : [],
  );
}

/** The draft as the domain takes it over, with the blocks that still need a place. */
function transferred(versions: Versions): { draft: Draft; loose: Int32Array; notes: readonly string[] } {
  const { from, to, formers } = versions;
  const { origin, isPlaceholder, edited } = versions.draft;
  const wanted = versions.constraints();
  const { solution, loose, notes } = to.domain.carrying.carry(
    to.problem,
    { problem: from.problem, solution: versions.draft.solution, blocks: formers, preplaced: versions.preplaced },
    { ...wanted, locked: blockFlags(formers.length, heldBy(wanted)) },
  );
  const { moved } = versions.compare(solution);
  const settled = withoutBlocks(moved, loose);
  const constraints = withRegionsFollowing(to, released(wanted, loose), layoutOf(to, solution), { moved, settled });
  const draft = { ...draftOf(solution, origin, constraints), isPlaceholder, edited: versions.renumbered(edited) };
  return { draft, loose, notes };
}

function violationsOf(design: Design, { solution, constraints }: Draft): string[] {
  return assess(design, solution, constraints).violations.map(({ message }) => message);
}

function notesOnViolations([first, ...others]: readonly string[]): string[] {
  if (first === undefined) return [];
  if (others.length === 0) return [`This leaves a violation: ${first}.`];
  return [`This leaves ${countOf(others.length + 1, 'violation')}, the first of which is that ${first}.`];
}

export async function carry(from: { design: Design; draft: Draft }, to: Design): Promise<Carried> {
  const versions = new Versions(from.design, from.draft, to);
  const { isPlaceholder, edited, constraints } = from.draft;
  const came = to.netlist.blockNames.filter((_, block) => versions.formers[block] < 0);
  const went = from.design.netlist.blockNames.filter((_, block) => versions.heirs[block] < 0);
  const isAsOpened =
    !isConstrained(released(constraints, preplacedBlocks(from.design))) &&
    constraints.locked.length === from.design.preplaced.length;
  if (isPlaceholder && edited.length === 0 && isAsOpened) {
    const draft = initialDraft(to, to.domain.initial(to.problem));
    return { draft, notes: [], came, went, kept: versions.compare(draft.solution).kept.length };
  }

  const taken = transferred(versions);
  let { draft } = taken;
  if (taken.loose.length > 0) draft = await repaired(to, draft, taken.loose);
  else if (came.length + went.length === 0) draft = reread(versions, draft);
  const violations = violationsOf(to, draft);
  const known = new Set(violations.length > 0 ? violationsOf(from.design, from.draft) : []);
  const arisen = violations.filter((message) => !known.has(message));
  // A conflict that the user's constraints had before is for the user to settle.
  if (!(await canRun(to, draft)) && (arisen.length > 0 || (await canRun(from.design, from.draft))))
    draft = await withoutConflicts(to, draft);
  const { kept, moved } = versions.compare(draft.solution);
  const notes = [
    ...notesOnBlocks(versions, draft, moved),
    ...notesOnAreas(from.design, constraints, to, draft.constraints),
    ...taken.notes,
    ...notesOnViolations(arisen),
  ];
  // Its name must not pass it off as the result that it was made from.
  const isOwn = moved.length + came.length + went.length === 0 || draft.origin.includes(CARRIED);
  return { draft: isOwn ? draft : { ...draft, origin: draft.origin + CARRIED }, notes, came, went, kept: kept.length };
}
