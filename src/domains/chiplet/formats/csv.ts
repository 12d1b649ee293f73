// Reads a design from up to four CSV tables, each recognized by its header.

import type { DesignFormat } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { withMistakes } from '../../../core/findings.ts';
import { entryOf } from '../../../core/lists.ts';
import { type CsvRow, hasCsvHeader, numberIn, readCsv } from '../../../formats/text/csv.ts';
import { FIGURES } from '../technologies.ts';
import type { ChipletParts, Option, StatedBlock, StatedDie, StatedNet, StatedTechnology } from './stated.ts';

export function textIn(row: CsvRow, column: string): string {
  const cell = row.cell(column);
  if (!cell) throw new InputError(`expected a ${column}, found an empty cell`, row);
  return cell;
}

export function optionalNumberIn(row: CsvRow, column: string): number | undefined {
  return row.cell(column) ? numberIn(row, column) : undefined;
}

export function flagIn(row: CsvRow, column: string): boolean {
  const cell = row.cell(column) ?? '';
  if (/^(1|true|yes|y|x)$/i.test(cell)) return true;
  if (/^(0|false|no|n|)$/i.test(cell)) return false;
  throw new InputError(`expected ${column} as yes or no, found ${quote(cell)}`, row);
}

const at = ({ file, line }: CsvRow): { file: string; line: number } => ({ file, line });
const wordsIn = (row: CsvRow, column: string): string[] => row.cell(column)?.match(/\S+/g) ?? [];

/** The rows with the same name are the options of one block. A flag in any of them holds for the whole block. */
function readBlocks(rows: readonly CsvRow[]): StatedBlock[] {
  const blocks = new Map<string, StatedBlock & { options: Option[] }>();
  for (const row of rows) {
    const name = textIn(row, 'block');
    const aspects = wordsIn(row, 'aspect').map((word) => numberIn({ ...row, cell: () => word }, 'aspect'));
    const earlier = entryOf(blocks, name, () => ({ ...at(row), name, options: [], memory: false, hard: false }));
    const [memory, hard] = [flagIn(row, 'memory') || earlier.memory, flagIn(row, 'hard') || earlier.hard];
    blocks.set(name, { ...earlier, memory, hard });
    earlier.options.push({
      ...at(row),
      technology: textIn(row, 'technology'),
      area: numberIn(row, 'area'),
      power: numberIn(row, 'power'),
      tns: optionalNumberIn(row, 'tns'),
      aspects: aspects.length > 0 ? aspects : undefined,
    });
  }
  return [...blocks.values()];
}

const FIGURE_COLUMNS = FIGURES.map((figure) => figure.replace(/[A-Z]/, (letter) => `_${letter.toLowerCase()}`));

function netIn(row: CsvRow): StatedNet {
  const name = textIn(row, 'net');
  return { ...at(row), name, blocks: wordsIn(row, 'blocks'), weight: optionalNumberIn(row, 'weight') ?? 1 };
}

function dieIn(row: CsvRow): StatedDie {
  return { at: at(row), name: textIn(row, 'die'), technology: textIn(row, 'technology') };
}

function technologyIn(row: CsvRow): StatedTechnology {
  const figures = FIGURES.map((figure, index) => [figure, optionalNumberIn(row, FIGURE_COLUMNS[index])]);
  return { ...Object.fromEntries(figures), at: at(row), name: textIn(row, 'technology') };
}

type RowsReader = (rows: readonly CsvRow[]) => ChipletParts[keyof ChipletParts];

function table(part: string, required: string[], optional: string[], read: RowsReader): DesignFormat<ChipletParts> {
  return {
    id: `chiplet-${part}`,
    title: `Table of ${part}`,
    extensions: ['.csv'],
    // Two columns are enough to recognize a table, so that the error can name a missing third. A result has such
    // columns too, and is ruled out.
    sniff: (head) =>
      [...required.slice(1), ...optional].some((column) => hasCsvHeader(head, [required[0], column])) &&
      !hasCsvHeader(head, ['block', 'die', 'x', 'y']),
    read: (file, warn) =>
      withMistakes(file.name, (onMistake) => ({
        [part]: read(readCsv(file, { required, optional }, warn, onMistake)),
      })),
  };
}

export const csvTables = [
  table('blocks', ['block', 'technology', 'area', 'power'], ['tns', 'aspect', 'memory', 'hard'], readBlocks),
  table('nets', ['net', 'blocks'], ['weight'], (rows) => rows.map(netIn)),
  table('dies', ['die', 'technology'], [], (rows) => rows.map(dieIn)),
  table('technologies', ['technology', 'wafer_cost'], FIGURE_COLUMNS, (rows) => rows.map(technologyIn)),
];
