import { closest } from 'fastest-levenshtein';
import { blockSet, hasBlock, withBlocks, withoutBlocks } from '../../core/block-set.ts';
import type { Area, Region } from '../../core/contracts/constraints.ts';
import type { Target } from '../../core/contracts/editing.ts';
import { attempt, InputError, type Location, quote, type Warn } from '../../core/errors.ts';
import { isPlaced, placementOf } from '../../core/layout.ts';
import { indicesWhere } from '../../core/netlist.ts';
import { TURNED } from '../../core/orientation.ts';
import { countOf, globMatcher } from '../../core/text.ts';
import { blocksByName, type Design, layoutOf, put } from '../design.ts';
import { targetOf } from './arrange.ts';
import { changedBlocks, checkLocksKept, edited, moveTo, restrictionsOf } from './commands.ts';
import type { StatedArea, StatedConstraints, StatedHold, StatedPosition } from './constraint-file.ts';
import { type Constraints, type Draft, NO_BLOCKS } from './draft.ts';
import { releasing } from './preplaced.ts';

type Finder = (kind: string, pattern: string, at?: Location) => Int32Array;

/** The name that the user most likely meant. Letter case is the commonest slip, so it counts least. */
function nearestName(pattern: string, names: readonly string[]): string {
  const lower = names.map((name) => name.toLowerCase());
  return names[lower.indexOf(closest(pattern.toLowerCase(), lower))];
}

/**
 * Makes a function that finds blocks by pattern. A block's exact name matches only that block, even if it contains `*`
 * or `?`. A pattern that matches nothing is refused, because the block it was meant for would move. If `onMissing` is
 * given, it is called instead.
 */
export function blockFinder(design: Design, onMissing?: Warn): Finder {
  const { blockNames, blockCount } = design.netlist;
  return (kind, pattern, at) => {
    const exact = blocksByName(design).get(pattern);
    if (exact !== undefined) return Int32Array.of(exact);
    const matches = globMatcher(pattern);
    const blocks = /[*?]/.test(pattern) ? indicesWhere(blockCount, (block) => matches(blockNames[block])) : NO_BLOCKS;
    if (blocks.length > 0) return blocks;
    const message = `the ${kind} ${quote(pattern)} matches no block`;
    if (!onMissing)
      throw new InputError(`${message}; the nearest name is ${quote(nearestName(pattern, blockNames))}`, at);
    onMissing(message, at);
    return blocks;
  };
}

function joined(lists: readonly Int32Array[]): Int32Array {
  return blockSet(lists.flatMap((blocks) => [...blocks]));
}

function checkPage({ pageTitles }: Design, page?: number, at?: Location): void {
  const count = Math.max(pageTitles.length, 1);
  if (page !== undefined && page >= count)
    throw new InputError(`there is no page ${page + 1}: the design has ${countOf(count, 'page')}`, at);
}

/** A new area replaces an earlier one of the same name, and a new region takes its blocks away from earlier regions. */
function withAreas(design: Design, earlier: Constraints, areas: readonly StatedArea[], find: Finder): Constraints {
  const regions: Region[] = [];
  const keepOuts: Area[] = [];
  const names = new Set<string>();
  const regionOfBlock = new Map<number, string>();
  for (const { patterns, at, ...area } of areas) {
    checkPage(design, area.page, at);
    const blocks = joined((patterns ?? []).map((pattern) => find('region', pattern, at)));
    for (const block of blocks) {
      const rival = regionOfBlock.get(block);
      if (rival !== undefined) {
        const name = quote(design.netlist.blockNames[block]);
        throw new InputError(`${name} is in two regions: ${quote(rival)} and ${quote(area.name)}`, at);
      }
      regionOfBlock.set(block, area.name);
    }
    if (names.has(area.name)) throw new InputError(`another area is named ${quote(area.name)}`, at);
    names.add(area.name);
    if (patterns) regions.push({ ...area, blocks });
    else keepOuts.push(area);
  }
  const stays = ({ name }: Area): boolean => !names.has(name);
  const older = earlier.regions
    .filter(stays)
    .map((region) => ({ ...region, blocks: region.blocks.filter((block) => !regionOfBlock.has(block)) }));
  return { ...earlier, regions: [...older, ...regions], keepOuts: [...earlier.keepOuts.filter(stays), ...keepOuts] };
}

/** Gives blocks the orientations, sizes and forms that their locks state, so that they then fit their positions. */
function withForms(
  design: Design,
  draft: Draft,
  wanted: readonly (Target & StatedPosition & { at?: Location })[],
): unknown {
  const { domain, problem } = design;
  let { solution } = draft;
  const start = layoutOf(design, solution);
  for (const { block, choice, at } of wanted) {
    if (choice === undefined || choice === start.choices[block]) continue;
    const chosen = attempt(() =>
      domain.editing.choose?.apply(problem, solution, restrictionsOf(design, draft.constraints), block, choice),
    );
    if (chosen instanceof InputError) throw new InputError(chosen.message, at);
    if (chosen === undefined) throw new InputError('the blocks of this design have no forms', at);
    solution = chosen;
  }
  const layout = solution === draft.solution ? start : layoutOf(design, solution);
  const placements = wanted.flatMap(({ block, x, y, page, size, ...stated }) => {
    const own = placementOf(layout, block);
    const { orientation = own.orientation } = stated;
    if ((!size && orientation === own.orientation) || hasBlock(design.fixed, block)) return [];
    const { width, height } = own.box;
    const turned = (orientation ^ own.orientation) & TURNED ? { width: height, height: width } : { width, height };
    return { ...own, page, orientation, box: { x, y, ...(size ?? turned) } };
  });
  return put(design, solution, placements);
}

/** Moves the blocks whose lock or pin gives a position. A block that cannot go exactly there is an error. */
function withPositions(design: Design, draft: Draft, holds: readonly (StatedHold & { blocks: Int32Array })[]): Draft {
  const { netlist } = design;
  const before = layoutOf(design, draft.solution);
  const wanted = new Map<number, Target & StatedPosition & { at?: Location }>();
  for (const { position, blocks, pattern, at } of holds) {
    if (!position || blocks.length === 0) continue;
    const [block] = blocks;
    if (blocks.length > 1)
      throw new InputError(`${quote(pattern)} matches ${countOf(blocks.length, 'block')}, but has one position`, at);
    if (wanted.has(block)) throw new InputError(`${quote(netlist.blockNames[block])} is given a position twice`, at);
    checkPage(design, position.page, at);
    wanted.set(block, { block, ...position, page: position.page ?? before.pages[block], at });
  }
  if (wanted.size === 0) return draft;
  // Areas are ignored for this move. If a block was saved outside its region, it should reopen there, with a
  // violation.
  const locked = withoutBlocks(draft.constraints.locked, blockSet([...wanted.keys()]));
  const constraints = { ...draft.constraints, locked, regions: [], keepOuts: [] };
  const formed = withForms(design, { ...draft, constraints }, [...wanted.values()]);
  const solution = moveTo(design, { ...draft, solution: formed, constraints }, [...wanted.values()]);
  const after = layoutOf(design, solution);
  for (const { block, x, y, page, at } of wanted.values()) {
    const reached = targetOf(after, block);
    if (reached.x === x && reached.y === y && reached.page === page) continue;
    const name = quote(netlist.blockNames[block]);
    throw new InputError(
      `${name} cannot be at (${x}, ${y}); the nearest open place is (${reached.x}, ${reached.y})`,
      at,
    );
  }
  const changed = changedBlocks(design, draft.solution, solution);
  checkLocksKept(design, locked, before, after);
  return changed.length === 0 ? draft : edited(draft, solution, changed);
}

/** Refuses a lock or pin that would hold nothing, because none of its blocks has a place in the start. */
function checkPlaced(design: Design, draft: Draft, holds: readonly (StatedHold & { blocks: Int32Array })[]): void {
  const inPlace = holds.filter(({ kind, position }) => kind !== 'release' && !position);
  if (inPlace.length === 0) return;
  const layout = layoutOf(design, draft.solution);
  const idle = inPlace.find(({ blocks }) => !blocks.some((block) => isPlaced(layout, block)));
  if (idle)
    throw new InputError(
      `the ${idle.kind} ${quote(idle.pattern)} needs a position, since the start gives it none`,
      idle.at,
    );
}

/** Adds stated constraints to a draft's. A pattern that matches nothing is refused, unless `onMissing` is given. */
export function impose(design: Design, draft: Draft, stated: StatedConstraints, onMissing?: Warn): Draft {
  if (stated.holds.length + stated.areas.length === 0) return draft;
  const find = blockFinder(design, onMissing);
  const holds = stated.holds.map((hold) => ({ ...hold, blocks: find(hold.kind, hold.pattern, hold.at) }));
  if (!onMissing) checkPlaced(design, draft, holds);
  const held = (kind: StatedHold['kind']): Int32Array =>
    joined(holds.filter((hold) => hold.kind === kind).map(({ blocks }) => blocks));
  const earlier = releasing(draft, held('release')).constraints;
  const locked = withBlocks(earlier.locked, held('lock'));
  const pinned = withoutBlocks(withBlocks(earlier.pinned, held('pin')), locked);
  const constraints = { ...withAreas(design, draft.constraints, stated.areas, find), locked, pinned };
  return withPositions(design, { ...draft, constraints }, holds);
}
