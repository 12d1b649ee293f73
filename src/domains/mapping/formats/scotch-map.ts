// Scotch's mapping file: the number of pairs, and then each task with its processor.

import type { OutputFormat, Reading, SolutionFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Warn } from '../../../core/errors.ts';
import { lacking, readingOf } from '../../../core/reading.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { expectEnd, integerWithin } from '../../../formats/text/statements.ts';
import { type Mapping, type MappingProblem, UNMAPPED } from '../model.ts';
import { filledLinesOf, leadingNumbers } from './lines.ts';

/** Scotch numbers tasks from 0 or from 1, as its graph file does. The lowest or highest number tells which. */
function baseOf(file: TextFile, { graph, settings }: MappingProblem): number {
  let hasLast = false;
  for (const { words } of filledLinesOf(file)) {
    if (words.length < 2) continue;
    if (Number(words[0]) === 0) return 0;
    hasLast ||= Number(words[0]) === graph.taskCount;
  }
  return hasLast ? 1 : settings.mapBase;
}

function read(file: TextFile, problem: MappingProblem, warn: Warn): Reading<Mapping> {
  const { graph, target } = problem;
  const base = baseOf(file, problem);
  const lines = filledLinesOf(file);
  const { value: header } = lines.next();
  if (!header) throw new InputError('expected the number of tasks, found the end', { file: file.name });
  const stated = integerWithin(header, 0, 'a number of tasks', 0);
  expectEnd(header, 1);
  const processorOf = new Int32Array(graph.taskCount).fill(UNMAPPED);
  const lineOfTask = new Int32Array(graph.taskCount);
  const expected = `a processor of the target ${target.name}`;
  let count = 0;
  for (const line of lines) {
    const task = integerWithin(line, 0, 'a task of the design', base, graph.taskCount - 1 + base) - base;
    if (lineOfTask[task] > 0)
      throw new InputError(`task ${task + base} is mapped twice: here and on line ${lineOfTask[task]}`, line);
    // Scotch, too, writes -1 for a task that has no processor.
    if (line.words[1] !== String(UNMAPPED))
      processorOf[task] = integerWithin(line, 1, expected, 0, target.processorCount - 1);
    expectEnd(line, 2);
    lineOfTask[task] = line.line;
    count++;
  }
  const miscount = `the header states ${countOf(stated, 'task')}, but the file has ${formatCount(count)}`;
  if (count < Math.min(stated, graph.taskCount)) throw new InputError(`${miscount}; it may be cut off`, header);
  if (count !== stated) warn(miscount, header);
  const missing = problem.netlist.blockNames.filter((_, task) => lineOfTask[task] === 0);
  return readingOf({ processorOf }, { misfits: lacking(missing, graph.taskCount, 'task') });
}

function write({ settings }: MappingProblem, { processorOf }: Mapping): string {
  const lines = Array.from(processorOf, (processor, task) => `${task + settings.mapBase}\t${processor}\n`);
  return `${lines.length}\n${lines.join('')}`;
}

export const scotchMap: SolutionFormat<MappingProblem, Mapping> & OutputFormat<MappingProblem, Mapping> = {
  id: 'scotch-map',
  title: 'Scotch mapping',
  extensions: ['.map'],
  sniff(head) {
    const [header, ...pairs] = leadingNumbers(head) ?? [];
    return header?.length === 1 && pairs.length > 0 && pairs.every(({ length }) => length === 2);
  },
  read,
  write,
};
