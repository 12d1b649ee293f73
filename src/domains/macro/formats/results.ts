import { blockSet } from '../../../core/block-set.ts';
import type { Reading, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote, quoteSome } from '../../../core/errors.ts';
import type { Named } from '../../../core/findings.ts';
import type { Point } from '../../../core/geometry.ts';
import { indexByName } from '../../../core/lists.ts';
import { lacking, readingOf } from '../../../core/reading.ts';
import { countOf } from '../../../core/text.ts';
import { releasesIn } from '../../../formats/text/releases.ts';
import { blankPlacement, FILLER, hasMoved, hasPlace, type MacroProblem, type Placement } from '../model.ts';
import { allReleased } from '../preplaced.ts';

/** Where a file puts a block's lower left corner. Its x and y are NaN if the file lists the block as not placed. */
export interface Position extends Named, Point {
  readonly orientation: number;
  readonly fixed: boolean;
}

/**
 * `names` are the design's blocks as this format spells them. `isAltered` tells whether a position gives its block
 * another master or size, which a placement cannot express.
 */
export function readingOfPositions<Row extends Position>(
  problem: MacroProblem,
  names: readonly string[],
  positions: readonly Row[],
  file: TextFile,
  isAltered?: (position: Row, block: number) => boolean,
): Reading<Placement> {
  const blockByName = indexByName(names);
  const placement = blankPlacement(problem);
  const lines = new Int32Array(names.length);
  const unknown: string[] = [];
  const altered: string[] = [];
  const locked: number[] = [];
  for (const position of positions) {
    const block = blockByName.get(position.name);
    if (block === undefined) {
      if (!Number.isNaN(position.x)) unknown.push(position.name);
      continue;
    }
    if (lines[block])
      throw new InputError(`${quote(position.name)} is placed twice: here and on line ${lines[block]}`, position);
    lines[block] = position.line ?? 1;
    if (Number.isNaN(position.x)) continue;
    if (position.fixed) locked.push(block);
    if (isAltered?.(position, block)) altered.push(position.name);
    placement.x[block] = position.x;
    placement.y[block] = position.y;
    placement.orientation[block] = position.orientation;
  }
  // A lock holds a place exactly, so the rounding of a file must not seem to have moved a preplaced block.
  for (const block of problem.preplaced)
    if (!hasMoved(problem, placement, block))
      [placement.x[block], placement.y[block]] = [problem.own.x[block], problem.own.y[block]];
  if (unknown.length > 0 && lines.every((line) => line === 0))
    throw new InputError(`expected blocks of ${problem.name}, found only ${quoteSome(unknown)}`, { file: file.name });
  const mismatches = [
    unknown.length > 0 && `names ${countOf(unknown.length, 'block')} not in the design: ${quoteSome(unknown)}`,
    altered.length > 0 && `has another master or size than the design for ${quoteSome(altered)}`,
  ].flatMap((error) => (error ? `the placement ${error}` : []));
  const { fixed } = allReleased(problem);
  const needed = [...names.keys()].filter((block) => !fixed[block] && problem.kind[block] !== FILLER);
  // A file may list some blocks as not placed, as a DEF does after macro placement. One that places none is no result.
  const placesAny = needed.some((block) => lines[block] > 0 && hasPlace(placement, block));
  const missing = needed.filter((block) => !placesAny || lines[block] === 0).map((block) => names[block]);
  const misfits = [...lacking(missing, needed.length), ...mismatches];
  const solution = mismatches.length > 0 ? { ...placement, mismatches } : placement;
  return readingOf(solution, { misfits, locked: blockSet(locked), released: releasesIn(file, names) });
}
