import { InputError, quote, quoteSome } from '../../../core/errors.ts';
import type { Named } from '../../../core/findings.ts';
import type { Point } from '../../../core/geometry.ts';
import { indexByName } from '../../../core/lists.ts';
import { countOf } from '../../../core/text.ts';
import { blankPlacement, type MacroProblem, type Placement } from '../model.ts';

/** Where a file puts a block's lower left corner. */
export interface Position extends Named, Point {
  readonly orientation: number;
}

/**
 * `names` are the design's blocks as this format spells them. `isAltered` tells whether a position gives its block
 * another master or size, which a placement cannot express.
 */
export function placementOf<Row extends Position>(
  problem: MacroProblem,
  names: readonly string[],
  positions: readonly Row[],
  file: string,
  isAltered?: (position: Row, block: number) => boolean,
): Placement {
  const blockByName = indexByName(names);
  const placement = blankPlacement(problem);
  const lines = new Int32Array(names.length);
  const unknown: string[] = [];
  const altered: string[] = [];
  for (const position of positions) {
    const block = blockByName.get(position.name);
    if (block === undefined) {
      unknown.push(position.name);
      continue;
    }
    if (lines[block])
      throw new InputError(`${quote(position.name)} is placed twice: here and on line ${lines[block]}`, position);
    lines[block] = position.line ?? 1;
    if (isAltered?.(position, block)) altered.push(position.name);
    placement.x[block] = position.x;
    placement.y[block] = position.y;
    placement.orientation[block] = position.orientation;
  }
  if (unknown.length + altered.length === 0) return placement;
  if (unknown.length === positions.length)
    throw new InputError(`expected blocks of ${problem.name}, found only ${quoteSome(unknown)}`, { file });
  const mismatches = [
    unknown.length > 0 && `names ${countOf(unknown.length, 'block')} not in the design: ${quoteSome(unknown)}`,
    altered.length > 0 && `has another master or size than the design for ${quoteSome(altered)}`,
  ];
  return { ...placement, mismatches: mismatches.flatMap((error) => (error ? `the placement ${error}` : [])) };
}
