import type { Violation } from '../../../core/contracts/domain.ts';
import { quote, quoteSome } from '../../../core/errors.ts';
import { type Box, contains, grown } from '../../../core/geometry.ts';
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
import { fencesBarring, heedsRegions, isWithin, regionOf } from '../regions.ts';
import { haloOf, mayStand, movingBlockages, piecesOf } from '../shapes.ts';
import { doOverlap, neighbourFinder, Owners, shrunk } from './overlaps.ts';

const LONGEST_NAME = 48;

/** Hierarchical names differ at their ends. */
function shortName(name: string): string {
  return name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name;
}

/** Blocks with one fault make one violation, and so do those that are in one block's way. */
class Faults {
  private readonly blocksByFault = new Map<string, number[]>();

  constructor(private readonly names: readonly string[]) {}

  /** `fault` follows "is" or "are". */
  add(block: number, fault: string): void {
    if (!this.blocksByFault.get(fault)?.push(block)) this.blocksByFault.set(fault, [block]);
  }

  list(): Violation[] {
    return Array.from(this.blocksByFault, ([fault, blocks]) => {
      const names = quoteSome(blocks.map((block) => shortName(this.names[block])));
      return { message: `${names} ${blocks.length === 1 ? 'is' : 'are'} ${fault}`, blocks };
    });
  }
}

function isMultiple(length: number, step: number, tolerance: number): boolean {
  return Math.abs(length - Math.round(length / step) * step) <= tolerance;
}

/** The row at one height that holds a span, if any does. */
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

function rowFault(problem: MacroProblem, { x, y, width, height }: Box, orientation: number): string | undefined {
  const row = rowHolding(problem, x, y, width);
  const count = rowsTaken(problem, height);
  if (!row || orientation & TURNED || !isMultiple(x - row.x, row.pitch, problem.tolerance))
    return 'off the rows or sites';
  for (let above = 1; above < count; above++)
    if (!rowHolding(problem, x, y + above * row.height, width)) return 'off the rows or sites';
  const flipped = (orientation & MIRRORED_Y) !== 0;
  return count % 2 === 1 && flipped !== (row.flipped ?? flipped) ? 'upside down for the row' : undefined;
}

/** What is wrong with a block by itself. */
function ownFault(problem: MacroProblem, placement: Placement, block: number): string | undefined {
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
  if (problem.onRows[block]) return rowFault(problem, body, placement.orientation[block]);
  if (!mayStand(problem, block, placement.orientation[block]))
    return "in an orientation that the master's SYMMETRY forbids";
  const onGrid = grid === undefined || (isMultiple(body.x, grid, tolerance) && isMultiple(body.y, grid, tolerance));
  return onGrid || !problem.solid[block] ? undefined : 'off the manufacturing grid';
}

function addBlockageFaults(problem: MacroProblem, placement: Placement, faults: Faults): void {
  const { fixed, kind, netlist } = problem;
  const blockages: (Blockage & { owner?: number })[] = [...problem.blockages, ...movingBlockages(problem, placement)];
  if (blockages.length === 0) return;
  const index = new Owners(problem, placement, blockages, blockages);
  for (let block = 0; block < kind.length; block++) {
    if (fixed[block] || !hasPlace(placement, block)) continue;
    const found = index
      .under(block)
      .find(({ barsMacros, barsCells, owner }) => owner !== block && (kind[block] === MACRO ? barsMacros : barsCells));
    if (found?.owner !== undefined)
      faults.add(block, `on the blockage of ${quote(shortName(netlist.blockNames[found.owner]))}`);
    else if (found) faults.add(block, 'on a blockage, or outside the die');
  }
}

function addRegionFaults(problem: MacroProblem, placement: Placement, faults: Faults): void {
  const { regions, kind } = problem;
  if (regions.length === 0) return;
  const fences = regions.filter((region) => region.kind === 'fence');
  const owners = fences.flatMap((fence) => fence.boxes.map(() => fence));
  const index = new Owners(
    problem,
    placement,
    fences.flatMap(({ boxes }) => boxes),
    owners,
  );
  for (let block = 0; block < kind.length; block++) {
    if (!heedsRegions(problem, placement, block)) continue;
    const own = regionOf(problem, block);
    const foreign = index.under(block).find((fence) => fence !== own && fencesBarring(problem, block).includes(fence));
    if (own && own.kind !== 'guide' && !piecesOf(problem, placement, block).every((piece) => isWithin(own, piece)))
      faults.add(block, `outside the ${own.kind} ${quote(shortName(own.name))}`);
    else if (foreign) faults.add(block, `in the fence ${quote(shortName(foreign.name))}, which is for other blocks`);
  }
}

/** Cells that are off the rows are at fault already, and are left out here. */
function addOverlaps(problem: MacroProblem, placement: Placement, adrift: Uint8Array, faults: Faults): void {
  const { solid, fixed, onRows, halos, netlist } = problem;
  const blocks = indicesWhere(solid.length, (block) => solid[block] > adrift[block] && hasPlace(placement, block));
  const neighboursOf = neighbourFinder(problem, placement, blocks, (block) =>
    (halos.get(block)?.soft === false ? haloOf : piecesOf)(problem, placement, block),
  );
  for (const block of blocks) {
    // A fixed block is looked at only for the halos that it may be in.
    if (fixed[block] && halos.size === 0) continue;
    let other = -1;
    for (const candidate of neighboursOf(block)) {
      if (fixed[block] && (fixed[candidate] || !halos.has(candidate))) continue;
      if (other < 0 || onRows[candidate] < onRows[other]) other = candidate;
    }
    if (other < 0) continue;
    const name = quote(shortName(netlist.blockNames[other]));
    if (fixed[block]) {
      if (!doOverlap(problem, placement, block, other))
        faults.add(other, 'too near a fixed block, which is in the halo');
    } else if (!onRows[other]) faults.add(block, `in the way of ${name}${halos.has(other) ? ' or its halo' : ''}`);
    // A macro on cells is reported through them, so that mending moves the cells.
    else if (onRows[block]) faults.add(block, 'on other cells');
    else if (fixed[other]) faults.add(block, `in the way of ${name}`);
  }
}

/** Pads are left out, since the fillers of a ring overlap. So is Bookshelf, whose terminals overlap to make up shapes. */
const fixedFaults = oncePer((problem: MacroProblem): Violation[] => {
  const { solid, fixed, kind, own, onRows, netlist, die, tolerance } = problem;
  if (isBookshelf(problem)) return [];
  const faults = new Faults(netlist.blockNames);
  const blocks = indicesWhere(
    solid.length,
    (block) => solid[block] + fixed[block] === 2 && kind[block] !== PORT && hasPlace(own, block),
  );
  const neighboursOf = neighbourFinder(problem, own, blocks, (block) => piecesOf(problem, own, block));
  for (const block of blocks) {
    // Each pair is reported once: through the cell, or else through the later block.
    const other = neighboursOf(block).find((each) => (onRows[block] - onRows[each] || block - each) > 0);
    if (other !== undefined)
      faults.add(
        block,
        onRows[other] ? 'fixed on other fixed cells' : `fixed on top of ${quote(shortName(netlist.blockNames[other]))}`,
      );
    const isInside = piecesOf(problem, own, block).every((piece) => contains(grown(die, tolerance), piece));
    if (!isInside && !problem.isDieAssumed) faults.add(block, 'fixed outside the die');
  }
  return faults.list();
});

/** What no engine can mend: the faults of fixed blocks, and the overlaps of a DEF's cells where it has no rows for them. */
export function unmendableViolations(problem: MacroProblem, placement: Placement): Violation[] {
  const { def, rows, kind, solid, netlist } = problem;
  if (!def || rows.length > 0) return fixedFaults(problem);
  const faults = new Faults(netlist.blockNames);
  const blocks = indicesWhere(kind.length, (block) => kind[block] !== PORT && hasPlace(placement, block));
  const neighboursOf = neighbourFinder(problem, placement, blocks, (block) => piecesOf(problem, placement, block));
  for (const block of blocks) if (!solid[block] && neighboursOf(block).length > 0) faults.add(block, 'on other blocks');
  return [...fixedFaults(problem), ...faults.list()];
}

/** What is wrong with the places of the movable blocks, as far as an engine can mend it. */
export function violationsOf(problem: MacroProblem, placement: Placement): Violation[] {
  const faults = new Faults(problem.netlist.blockNames);
  const adrift = new Uint8Array(problem.kind.length);
  for (let block = 0; block < adrift.length; block++) {
    const fault = ownFault(problem, placement, block);
    if (fault === undefined) continue;
    faults.add(block, fault);
    adrift[block] = problem.onRows[block];
  }
  addBlockageFaults(problem, placement, faults);
  addRegionFaults(problem, placement, faults);
  addOverlaps(problem, placement, adrift, faults);
  return [...(placement.mismatches ?? []).map((message) => ({ message, blocks: [] })), ...faults.list()];
}
