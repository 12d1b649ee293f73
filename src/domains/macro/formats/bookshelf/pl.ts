import type { DesignFormat, Locks, OutputFormat, SolutionFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError } from '../../../../core/errors.ts';
import { ORIENTATION_NAMES } from '../../../../core/orientation.ts';
import { bookshelfFormat, bookshelfLines, coordinateAt } from '../../../../formats/bookshelf/syntax.ts';
import { withReleases } from '../../../../formats/text/releases.ts';
import { unexpected } from '../../../../formats/text/statements.ts';
import { hasPlace, isBookshelf, type MacroProblem, type Placement } from '../../model.ts';
import { allReleased, markTest } from '../../preplaced.ts';
import { type Position, readingOfPositions } from '../results.ts';

export interface PlRow extends Position {
  /** A `FIXED_NI` node is fixed, and other nodes may overlap it. */
  readonly mark?: 'FIXED' | 'FIXED_NI';
  readonly size?: readonly number[];
}

/** Marks the files that we write, which are valid even if they place nothing. */
const SIGNATURE = '# Placed by Floorwright';

/** Capo gives the largest double for a node that has no place. */
const NOWHERE = /^1\.797\d*e\+?308$/i;
const SIZE_ROUNDING = 1e-5;

/** `NAME X Y [DIMS = (W, H)] [: ORIENTATION] [/FIXED]` */
function readRows(file: TextFile): PlRow[] {
  return Array.from(bookshelfLines(file), (statement) => {
    const { words, line } = statement;
    if (NOWHERE.test(words[1] ?? '')) return [];
    const x = coordinateAt(statement, 1, "the block's x");
    const y = coordinateAt(statement, 2, "the block's y");
    let orientation = 0;
    let mark: PlRow['mark'];
    let size: PlRow['size'];
    for (let at = 3; at < words.length; at++) {
      const word = words[at].toUpperCase().replace(/^\//, '');
      if (word === 'FIXED' || word === 'FIXED_NI') mark = word;
      else if (ORIENTATION_NAMES.includes(word)) orientation = ORIENTATION_NAMES.indexOf(word);
      else if (word === 'DIMS') size = [++at, ++at].map((index) => coordinateAt(statement, index, 'a size'));
      else if (word !== '') throw unexpected(statement, at, 'an orientation or /FIXED');
    }
    return { name: words[0], file: file.name, line, x, y, orientation, mark, size, fixed: mark !== undefined };
  }).flat();
}

/** Whether a line gives its node another size than its own, either way round. */
export function resizes({ size }: PlRow, width: number, height: number): boolean {
  const isSize = (across: number, up: number): boolean =>
    !size || Math.abs(size[0] - across) + Math.abs(size[1] - up) <= SIZE_ROUNDING * (across + up);
  return !isSize(width, height) && !isSize(height, width);
}

/** A name from another format may hold characters that end a word in Bookshelf or make it look like a header. */
function namesIn(problem: MacroProblem): readonly string[] {
  const { netlist } = problem;
  if (isBookshelf(problem)) return netlist.blockNames;
  return netlist.blockNames.map((name) => name.replace(/[\s#%:]/g, encodeURIComponent));
}

function write(problem: MacroProblem, placement: Placement, locks: Locks): string {
  const [names, isMarked] = [namesIn(problem), markTest(problem, placement, locks)];
  const { fixed } = allReleased(problem);
  const { x, y, orientation } = placement;
  const rows = names.map((name, block) => {
    const isBodiless = problem.markedBodiless?.has(block) ?? (fixed[block] && !problem.solid[block]);
    const mark = isMarked(block) ? (isBodiless ? ' /FIXED_NI' : ' /FIXED') : '';
    const place = `${x[block]}\t${y[block]}\t: ${ORIENTATION_NAMES[orientation[block]]}`;
    return hasPlace(placement, block) ? `${name}\t${place}${mark}\n` : '';
  });
  return withReleases(`UCLA pl 1.0\n${SIGNATURE}\n\n${rows.join('')}`, names, locks.released);
}

const FORMAT = bookshelfFormat('pl', 'placement');

export const plOfDesign: DesignFormat<{ readonly positions: readonly PlRow[] }> = {
  ...FORMAT,
  read: (file) => ({ positions: readRows(file) }),
};

export const pl: SolutionFormat<MacroProblem, Placement> & OutputFormat<MacroProblem, Placement> = {
  ...FORMAT,
  read(file, problem) {
    const rows = readRows(file);
    if (rows.length === 0 && !file.text.includes(SIGNATURE))
      throw new InputError(`expected blocks of ${problem.name}, found none`, { file: file.name });
    const isAltered = (row: PlRow, block: number): boolean => resizes(row, problem.width[block], problem.height[block]);
    return readingOfPositions(problem, namesIn(problem), rows, file, isAltered);
  },
  write,
};
