// A design as up to four tables, each known by its header.

import type { DesignFormat } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { withMistakes } from '../../../core/findings.ts';
import { type CsvRow, hasCsvHeader, numberIn, readCsv } from '../../../formats/text/csv.ts';
import { FIGURES } from '../technologies.ts';
import type { ChipletParts, Option, StatedBlock } from './stated.ts';

export function textIn(row: CsvRow, column: string): string {
  const cell = row.cell(column);
  if (!cell) throw new InputError(`expected a ${column}, found an empty cell`, row);
  return cell;
}

export function optionalNumberIn(row: CsvRow, column: string): number | undefined {
  return row.cell(column) ? numberIn(row, column) : undefined;
}

function flagIn(row: CsvRow, column: string): boolean {
  const cell = row.cell(column) ?? '';
  if (/^(1|true|yes|y|x)$/i.test(cell)) return true;
  if (/^(0|false|no|n|)$/i.test(cell)) return false;
  throw new InputError(`expected ${column} as yes or no, found ${quote(cell)}`, row);
}

const at = ({ file, line }: CsvRow): { file: string; line: number } => ({ file, line });
const wordsIn = (row: CsvRow, column: string): string[] => row.cell(column)?.match(/\S+/g) ?? [];

interface Table {
  readonly part: keyof ChipletParts;
  readonly required: readonly string[];
  readonly optional: readonly string[];
  read(rows: readonly CsvRow[]): ChipletParts[keyof ChipletParts];
}

/** The rows of one name are its options. A flag in any of them holds for the block. */
function readBlocks(rows: readonly CsvRow[]): StatedBlock[] {
  const blocks = new Map<string, StatedBlock & { options: Option[] }>();
  for (const row of rows) {
    const name = textIn(row, 'block');
    const aspects = wordsIn(row, 'aspect').map((word) => numberIn({ ...row, cell: () => word }, 'aspect'));
    const earlier = blocks.get(name) ?? { ...at(row), name, options: [], memory: false, hard: false };
    const block = {
      ...earlier,
      memory: flagIn(row, 'memory') || earlier.memory,
      hard: flagIn(row, 'hard') || earlier.hard,
    };
    blocks.set(name, block);
    block.options.push({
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

const TABLES: readonly Table[] = [
  {
    part: 'blocks',
    required: ['block', 'technology', 'area', 'power'],
    optional: ['tns', 'aspect', 'memory', 'hard'],
    read: readBlocks,
  },
  {
    part: 'nets',
    required: ['net', 'blocks'],
    optional: ['weight'],
    read: (rows) =>
      rows.map((row) => ({
        ...at(row),
        name: textIn(row, 'net'),
        blocks: wordsIn(row, 'blocks'),
        weight: optionalNumberIn(row, 'weight') ?? 1,
      })),
  },
  {
    part: 'dies',
    required: ['die', 'technology'],
    optional: [],
    read: (rows) =>
      rows.map((row) => ({ at: at(row), name: textIn(row, 'die'), technology: textIn(row, 'technology') })),
  },
  {
    part: 'technologies',
    required: ['technology', 'wafer_cost'],
    optional: FIGURE_COLUMNS,
    read: (rows) =>
      rows.map((row) => ({
        ...Object.fromEntries(FIGURES.map((figure, index) => [figure, optionalNumberIn(row, FIGURE_COLUMNS[index])])),
        at: at(row),
        name: textIn(row, 'technology'),
      })),
  },
];

export const csvTables: DesignFormat<ChipletParts>[] = TABLES.map((table) => ({
  id: `chiplet-${table.part}`,
  title: `Table of ${table.part}`,
  extensions: ['.csv'],
  // Two columns are enough, so that a missing third is named. A result has them too.
  sniff: (head) =>
    [...table.required.slice(1), ...table.optional].some((column) => hasCsvHeader(head, [table.required[0], column])) &&
    !hasCsvHeader(head, ['block', 'die', 'x', 'y']),
  read: (file, warn) =>
    withMistakes(file.name, (onMistake) => ({ [table.part]: table.read(readCsv(file, table, warn, onMistake)) })),
}));
