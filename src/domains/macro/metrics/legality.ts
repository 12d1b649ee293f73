import type { Violation } from '../../../core/contracts/domain.ts';
import { quote } from '../../../core/errors.ts';
import { groupViolation } from '../../../core/evaluation.ts';
import { type Box, contains, grown } from '../../../core/geometry.ts';
import { entryOf } from '../../../core/lists.ts';
import { oncePer } from '../../../core/memo.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { MIRRORED_Y, TURNED } from '../../../core/orientation.ts';
import {
  type Blockage,
  bodyOf,
  FILLER,
  firstRowFrom,
  hasPlace,
  isBookshelf,
  MACRO,
  type MacroProblem,
  type Placement,
  PORT,
  type Row,
  rowsTaken,
} from '../model.ts';
import { fencesBarring, isWithin, obeysRegions, regionOf } from '../regions.ts';
import { haloOf, mayStand, movingBlockages, piecesOf } from '../shapes.ts';
import { crowded, doOverlap, neighbourFinder, overlapFinder, shrunk } from './overlaps.ts';

const LONGEST_NAME = 48;
const OFF_SITES = 'off the rows or sites';

/** Shortens a name from the front, since hierarchical names differ at their ends. */
function shortName(name: string): string {
  return name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name;
}

/** Collects violations. All blocks that are illegal for the same reason are reported in one. */
class Violations {
  private readonly blocksByReason = new Map<string, number[]>();

  constructor(private readonly names: readonly string[]) {}

  /** `reason` must read well after "is" or "are". */
  add(block: number, reason: string): void {
    entryOf(this.blocksByReason, reason, () => []).push(block);
  }

  list(): Violation[] {
    const nameOfBlock = (block: number): string => shortName(this.names[block]);
    return [...this.blocksByReason].flatMap(([reason, blocks]) => groupViolation(blocks, nameOfBlock, reason));
  }
}

function nameOf({ netlist }: MacroProblem, block: number): string {
  return quote(shortName(netlist.blockNames[block]));
}

function isMultiple(length: number, step: number, tolerance: number): boolean {
  return Math.abs(length - Math.round(length / step) * step) <= tolerance;
}

/** Returns the first of the abutting rows at height `y` that together cover a span, if they do. */
function rowHolding({ rows, tolerance }: MacroProblem, x: number, y: number, width: number): Row | undefined {
  let first: Row | undefined;
  let reach = x;
  for (let at = firstRowFrom(rows, y - tolerance); at < rows.length && rows[at].y <= y + tolerance; at++) {
    const row = rows[at];
    if (row.x > reach + tolerance) break;
    if (row.x + row.width <= reach + tolerance) continue;
    first ??= row;
    reach = row.x + row.width;
    if (reach >= x + width - tolerance) return first;
  }
  return undefined;
}

function rowViolation(problem: MacroProblem, { x, y, width, height }: Box, orientation: number): string | undefined {
  const row = rowHolding(problem, x, y, width);
  const count = rowsTaken(problem, height);
  if (!row || orientation & TURNED || !isMultiple(x - row.x, row.pitch, problem.tolerance)) return OFF_SITES;
  for (let above = 1; above < count; above++)
    if (!rowHolding(problem, x, y + above * row.height, width)) return OFF_SITES;
  const flipped = (orientation & MIRRORED_Y) !== 0;
  return count % 2 === 1 && flipped !== (row.flipped ?? flipped) ? 'upside down for the row' : undefined;
}

export function isOnSites(problem: MacroProblem, box: Box): boolean {
  return rowViolation(problem, box, 0) !== OFF_SITES;
}

/** Says why a block is illegal regardless of the other blocks, if it is. */
function ownViolation(problem: MacroProblem, placement: Placement, block: number): string | undefined {
  const { own, core, tolerance, grid, kind } = problem;
  const body = bodyOf(problem, placement, block);
  if (problem.fixed[block]) {
    const turned = problem.solid[block] && placement.orientation[block] !== own.orientation[block];
    const moved = Math.abs(body.x - own.x[block]) > tolerance || Math.abs(body.y - own.y[block]) > tolerance;
    return moved || turned ? 'fixed by the design, but moved' : undefined;
  }
  if (!hasPlace(placement, block)) return kind[block] === FILLER ? undefined : 'not placed';
  const [x, y, width, height] = shrunk(body, tolerance);
  const leaves = x < core.x || y < core.y || x + width > core.x + core.width || y + height > core.y + core.height;
  if (leaves && !problem.isDieAssumed) return 'outside the core';
  if (problem.onRows[block]) return rowViolation(problem, body, placement.orientation[block]);
  if (!mayStand(problem, block, placement.orientation[block]))
    return "in an orientation that the master's SYMMETRY forbids";
  const onGrid = grid === undefined || (isMultiple(body.x, grid, tolerance) && isMultiple(body.y, grid, tolerance));
  return onGrid || !problem.solid[block] ? undefined : 'off the manufacturing grid';
}

function addBlockageViolations(problem: MacroProblem, placement: Placement, violations: Violations): void {
  const { fixed, kind } = problem;
  const blockages: (Blockage & { owner?: number })[] = [...problem.blockages, ...movingBlockages(problem, placement)];
  if (blockages.length === 0) return;
  const blockagesUnder = overlapFinder(problem, placement, blockages, (blockage) => [blockage]);
  for (let block = 0; block < kind.length; block++) {
    if (fixed[block] || !hasPlace(placement, block)) continue;
    const found = blockagesUnder(block).find(
      ({ barsMacros, barsCells, owner }) => owner !== block && (kind[block] === MACRO ? barsMacros : barsCells),
    );
    if (found?.owner !== undefined) violations.add(block, `on the blockage of ${nameOf(problem, found.owner)}`);
    else if (found) violations.add(block, 'on a blockage, or outside the die');
  }
}

function addRegionViolations(problem: MacroProblem, placement: Placement, violations: Violations): void {
  const { regions, kind } = problem;
  if (regions.length === 0) return;
  const fences = regions.filter((region) => region.kind === 'fence');
  const fencesUnder = overlapFinder(problem, placement, fences, ({ boxes }) => boxes);
  for (let block = 0; block < kind.length; block++) {
    if (!obeysRegions(problem, placement, block)) continue;
    const own = regionOf(problem, block);
    const foreign = fencesUnder(block).find((fence) => fence !== own && fencesBarring(problem, block).includes(fence));
    if (own && own.kind !== 'guide' && !piecesOf(problem, placement, block).every((piece) => isWithin(own, piece)))
      violations.add(block, `outside the ${own.kind} ${quote(shortName(own.name))}`);
    else if (foreign)
      violations.add(block, `in the fence ${quote(shortName(foreign.name))}, which is for other blocks`);
  }
}

/** Cells that are off the rows have been reported already, so they are left out here. */
function addOverlaps(problem: MacroProblem, placement: Placement, isOffRows: Uint8Array, violations: Violations): void {
  const { solid, fixed, onRows, halos } = problem;
  const placed = indicesWhere(solid.length, (block) => solid[block] > isOffRows[block] && hasPlace(placement, block));
  const blocks = crowded(problem, placement, placed);
  const neighboursOf = neighbourFinder(problem, placement, blocks, (block) =>
    (halos.get(block)?.soft === false ? haloOf : piecesOf)(problem, placement, block),
  );
  for (const block of blocks) {
    // A fixed block is only checked against the halos of movable blocks.
    if (fixed[block] && halos.size === 0) continue;
    let other = -1;
    for (const candidate of neighboursOf(block)) {
      if (fixed[block] && (fixed[candidate] || !halos.has(candidate))) continue;
      if (other < 0 || onRows[candidate] < onRows[other]) other = candidate;
    }
    if (other < 0) continue;
    const name = nameOf(problem, other);
    if (fixed[block]) {
      if (!doOverlap(problem, placement, block, other))
        violations.add(other, 'too near a fixed block, which is in the halo');
    } else if (!onRows[other]) violations.add(block, `in the way of ${name}${halos.has(other) ? ' or its halo' : ''}`);
    // When a macro overlaps cells, the cells are reported, so that a repair moves them and not the macro.
    else if (onRows[block]) violations.add(block, 'on other cells');
    else if (fixed[other]) violations.add(block, `in the way of ${name}`);
  }
}

/**
 * The violations among fixed blocks. Pads are left out, since the fillers of a pad ring overlap. Bookshelf designs are
 * left out too, since their terminals overlap to form shapes.
 */
const fixedViolations = oncePer((problem: MacroProblem): Violation[] => {
  const { solid, fixed, kind, own, onRows, netlist, die, tolerance } = problem;
  if (isBookshelf(problem)) return [];
  const violations = new Violations(netlist.blockNames);
  const blocks = indicesWhere(
    solid.length,
    (block) => solid[block] + fixed[block] === 2 && kind[block] !== PORT && hasPlace(own, block),
  );
  const neighboursOf = neighbourFinder(problem, own, blocks);
  for (const block of blocks) {
    // Each pair is reported once: through the cell, or else through the later block.
    const other = neighboursOf(block).find((each) => (onRows[block] - onRows[each] || block - each) > 0);
    if (other !== undefined)
      violations.add(block, onRows[other] ? 'fixed on other fixed cells' : `fixed on top of ${nameOf(problem, other)}`);
    const isInside = piecesOf(problem, own, block).every((piece) => contains(grown(die, tolerance), piece));
    if (!isInside && !problem.isDieAssumed) violations.add(block, 'fixed outside the die');
  }
  return violations.list();
});

/** The violations that no engine can repair: those of fixed blocks, and overlapping cells in a DEF without rows. */
export function unfixableViolations(problem: MacroProblem, placement: Placement): Violation[] {
  const { def, rows, kind, solid, netlist } = problem;
  if (!def || rows.length > 0) return fixedViolations(problem);
  const violations = new Violations(netlist.blockNames);
  const blocks = indicesWhere(kind.length, (block) => kind[block] !== PORT && hasPlace(placement, block));
  const neighboursOf = neighbourFinder(problem, placement, blocks);
  for (const block of blocks)
    if (!solid[block] && neighboursOf(block).length > 0) violations.add(block, 'on other blocks');
  return [...fixedViolations(problem), ...violations.list()];
}

/** The violations that an engine can repair by moving blocks. */
export function violationsOf(problem: MacroProblem, placement: Placement): Violation[] {
  const violations = new Violations(problem.netlist.blockNames);
  const isOffRows = new Uint8Array(problem.kind.length);
  for (let block = 0; block < isOffRows.length; block++) {
    const reason = ownViolation(problem, placement, block);
    if (reason === undefined) continue;
    violations.add(block, reason);
    isOffRows[block] = problem.onRows[block];
  }
  addBlockageViolations(problem, placement, violations);
  addRegionViolations(problem, placement, violations);
  addOverlaps(problem, placement, isOffRows, violations);
  return [...(placement.mismatches ?? []).map((message) => ({ message, blocks: [] })), ...violations.list()];
}
