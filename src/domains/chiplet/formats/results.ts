import { ascending } from 'd3-array';
import { csvFormatRows } from 'd3-dsv';
import * as z from 'zod/mini';
import { blockSet, hasBlock } from '../../../core/block-set.ts';
import type { OutputFormat, Reading, SolutionFormat } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote, quoteSome } from '../../../core/errors.ts';
import { areaOf } from '../../../core/geometry.ts';
import { escapeFormula } from '../../../core/picture/markup.ts';
import { lacking, readingOf } from '../../../core/reading.ts';
import type { GivenSettings } from '../../../core/settings/info.ts';
import { countOf } from '../../../core/text.ts';
import { hasCsvHeader, numberIn, readCsv } from '../../../formats/text/csv.ts';
import { readJson } from '../../../formats/text/json.ts';
import { evaluate } from '../evaluate.ts';
import { goodDieDollars, yieldOf } from '../metrics/cost.ts';
import { blockBox, type ChipletProblem, dieBoxes, emptyPlan, nearestShape, type Plan, shapeOf } from '../model.ts';
import { builtIn, FIGURES, technologyName } from '../technologies.ts';
import { flagIn, optionalNumberIn, textIn } from './csv.ts';
import { technology } from './json.ts';
import { type SavedDie, savedSettings } from './saved-settings.ts';
import { checkRange } from './stated.ts';

type ResultFormat = SolutionFormat<ChipletProblem, Plan> & OutputFormat<ChipletProblem, Plan>;

const number = z.number();
const place = { x: number, y: number, width: number, height: number, dieX: number, dieY: number };
const row = z.object({ block: z.string(), die: z.string(), ...place, locked: z.optional(z.boolean()) });
/** Only these fields are read, and only `placed` is required. All else that is written follows from them. */
const result = z.object({
  dies: z.catch(z.optional(z.array(z.object({ name: z.string(), technology: z.string() }))), undefined),
  technologies: z.catch(z.optional(z.array(technology)), undefined),
  placed: z.array(row),
});
type Row = z.infer<typeof row>;

/** Sizes that differ by less than this share are the same, since a spreadsheet keeps fewer digits. */
const SAME_SIZE = 1e-3;
const MAX_COORDINATE = 1e6;

/** Finds a name as it is, or as it is escaped in a CSV file. */
function finder(names: readonly string[]): (name: string) => number | undefined {
  const indices = new Map([escapeFormula, String].flatMap((spelt) => names.map((name, index) => [spelt(name), index])));
  return (name) => indices.get(name);
}

function readRows(
  problem: ChipletProblem,
  rows: readonly (Row & Location)[],
  file: string,
  settings: GivenSettings,
): Reading<Plan> {
  const findBlock = finder(problem.netlist.blockNames);
  const findDie = finder(problem.dies.map(({ name }) => name));
  const plan = emptyPlan(problem);
  const [unknown, lost, resized]: string[][] = [[], [], []];
  const seen = new Set<number>();
  for (const row of rows) {
    for (const key of ['x', 'y', 'dieX', 'dieY'] as const)
      checkRange(row[key], key, -MAX_COORDINATE, MAX_COORDINATE, row);
    for (const key of ['width', 'height'] as const) checkRange(row[key], `a ${key}`, 1e-9, MAX_COORDINATE, row);
    const [block, die] = [findBlock(row.block), findDie(row.die)];
    if (block === undefined) unknown.push(row.block);
    else if (!Number.isNaN(plan.x[block])) throw new InputError(`${quote(row.block)} is placed twice`, row);
    else if (die === undefined) lost.push(row.die);
    else {
      if (seen.has(die) && (plan.dieX[die] !== row.dieX || plan.dieY[die] !== row.dieY))
        throw new InputError(`the die ${quote(row.die)} has another origin here than before`, row);
      seen.add(die);
      [plan.die[block], plan.x[block], plan.y[block]] = [die, row.x, row.y];
      [plan.dieX[die], plan.dieY[die]] = [row.dieX, row.dieY];
      plan.shape[block] = nearestShape(problem.blocks[block], die, row);
      const { width, height } = shapeOf(problem, plan, block);
      if (Math.abs(row.width / width - 1) + Math.abs(row.height / height - 1) > SAME_SIZE) resized.push(row.block);
    }
  }
  if (unknown.length > 0 && unknown.length === rows.length)
    throw new InputError(`expected blocks of ${problem.name}, found only ${quoteSome(unknown)}`, { file });
  const mismatches = [
    unknown.length > 0 &&
      `the result names ${countOf(unknown.length, 'block')} not in the design: ${quoteSome(unknown)}`,
    lost.length > 0 &&
      `the result puts blocks on ${quoteSome([...new Set(lost)])}, which is no die of the design; the setting "dies" lists them`,
    resized.length > 0 && `the result has a size that the design does not allow for ${quoteSome(resized)}`,
  ].filter((message) => message !== false);
  const listed = new Set(rows.map(({ block }) => findBlock(block)));
  const missing = problem.netlist.blockNames.filter((_, block) => !listed.has(block));
  return readingOf(mismatches.length > 0 ? { ...plan, mismatches } : plan, {
    locked: blockSet(rows.flatMap(({ block, locked }) => (locked ? (findBlock(block) ?? []) : []))),
    settings: unknown.length + missing.length > 0 ? {} : settings,
    misfits: [...lacking(missing, problem.blocks.length), ...mismatches],
  });
}

type WrittenRow = Row & { technology: string; power: number; tns?: number };

function rowsOf(problem: ChipletProblem, plan: Plan, locked: Int32Array): WrittenRow[] {
  return problem.netlist.blockNames.flatMap((name, block) => {
    if (Number.isNaN(plan.x[block])) return [];
    const die = plan.die[block];
    const { power, tns } = shapeOf(problem, plan, block);
    const names = { block: name, die: problem.dies[die].name, technology: problem.dies[die].technology.name };
    const place = { ...blockBox(problem, plan, block), dieX: plan.dieX[die], dieY: plan.dieY[die] };
    const figures = { power, tns: problem.blocks[block].hasTiming ? tns : undefined };
    return { ...names, ...place, ...figures, ...(locked.length > 0 && { locked: hasBlock(locked, block) }) };
  });
}

export const jsonResult: ResultFormat = {
  id: 'chiplet-result',
  title: 'Floorplan as JSON',
  extensions: ['.json'],
  sniff: (head) => /^\s*[{/]/.test(head) && /"placed"\s*:/.test(head),
  read(file, problem, warn) {
    const { value, locate } = readJson(file, result, warn);
    const rows = value.placed.map((row, index) => ({ ...row, ...locate('placed', index) }));
    return readRows(problem, rows, file.name, savedSettings(problem, value.dies ?? [], value.technologies));
  },
  write(problem, plan, { locked }) {
    const dies = dieBoxes(problem, plan).map((box, die) => {
      const { name, technology } = problem.dies[die];
      const area = box && areaOf(box);
      const figures = area !== undefined && {
        area,
        yield: yieldOf(technology, area),
        dollars: goodDieDollars(technology, area),
      };
      return { name, technology: technology.name, ...box, ...figures };
    });
    const { metrics } = evaluate(problem, plan);
    const own = problem.technologies.filter((each) => FIGURES.some((key) => each[key] !== builtIn(each.name)?.[key]));
    const technologies = own.length > 0 ? own : undefined;
    const content = { design: problem.name, metrics, dies, technologies, placed: rowsOf(problem, plan, locked) };
    return `${JSON.stringify(content, undefined, 1)}\n`;
  },
};

const REQUIRED = ['block', 'die', 'x', 'y', 'width', 'height'];
const COLUMNS = ['block', 'die', 'technology', 'x', 'y', 'width', 'height', 'die_x', 'die_y', 'power', 'tns'];

/** A table does not show a die that is empty. So it speaks for other dies only if it has one that the design lacks. */
function diesNamedIn({ dies }: ChipletProblem, rows: readonly { die: string; technology?: string }[]): SavedDie[] {
  const findDie = finder(dies.map(({ name }) => name));
  const named = Array.from(new Map(rows.map((row) => [row.die, row.technology])), ([name, technology]) => {
    const die = findDie(name) ?? dies.length;
    return { die, name: dies[die]?.name ?? name, technology: technology || dies[die]?.technology.name };
  });
  const isOther = named.some(({ die, technology }) => technologyName(technology ?? '') !== dies[die]?.technology.name);
  if (!isOther || named.some(({ technology }) => !technology)) return [];
  return named.sort((a, b) => a.die - b.die || a.name.length - b.name.length || ascending(a.name, b.name));
}

export const csvResult: ResultFormat = {
  id: 'chiplet-table',
  title: 'Floorplan as CSV',
  extensions: ['.csv'],
  sniff: (head) => hasCsvHeader(head, REQUIRED.slice(0, 4)),
  read(file, problem, warn) {
    const rows = readCsv(file, { required: REQUIRED, optional: [...COLUMNS, 'locked'] }, warn).map((row) => {
      const [x, y, width, height] = REQUIRED.slice(2).map((column) => numberIn(row, column));
      const [dieX, dieY] = ['die_x', 'die_y'].map((column) => optionalNumberIn(row, column) ?? 0);
      const names = { block: textIn(row, 'block'), die: textIn(row, 'die'), technology: row.cell('technology') };
      return { ...row, ...names, x, y, width, height, dieX, dieY, locked: flagIn(row, 'locked') };
    });
    return readRows(problem, rows, file.name, savedSettings(problem, diesNamedIn(problem, rows)));
  },
  write(problem, plan, { locked }) {
    const rows = rowsOf(problem, plan, locked).map((row) =>
      Object.values(row).map((cell) => (typeof cell === 'string' ? escapeFormula(cell) : String(cell ?? ''))),
    );
    return `${csvFormatRows([locked.length > 0 ? [...COLUMNS, 'locked'] : COLUMNS, ...rows])}\n`;
  },
};
