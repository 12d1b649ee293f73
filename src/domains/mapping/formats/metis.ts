// The graph file of METIS: a header, and then a line for each vertex with its weights and neighbours.

import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Warn } from '../../../core/errors.ts';
import { IntList } from '../../../core/lists.ts';
import { accumulate } from '../../../core/netlist.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { LIMITS } from '../../../formats/limits.ts';
import { expectEnd, integerWithin, type Statement, unexpected } from '../../../formats/text/statements.ts';
import type { GraphFile, MappingParts } from '../model.ts';
import type { Graph } from '../topology/graph.ts';
import { checkEdgeEnds, countFilledLines, filledLinesOf, leadingNumbers, linesOf } from './lines.ts';
import { matrixMarket } from './matrix-market.ts';

type Header = ReturnType<typeof readHeader>;

function readHeader(source: TextFile, warn: Warn) {
  const { value: at } = filledLinesOf(source).next();
  if (!at) throw new InputError('expected the numbers of vertices and edges, found the end', { file: source.name });
  const taskCount = integerWithin(at, 0, 'a number of vertices', 1, LIMITS.blocks);
  const edgeCount = integerWithin(at, 1, 'a number of edges', 0);
  const flags = at.words[2] ?? '0';
  if (!/^[01]{1,3}$/.test(flags)) throw unexpected(at, 2, 'a format of up to three digits 0 or 1');
  const [hasSizes, hasWeights, hasVolumes] = Array.from(flags.padStart(3, '0'), (flag) => flag === '1');
  const stated = at.words.length > 3 ? integerWithin(at, 3, 'a number of weights', 0) : 0;
  if (stated > 0 && !hasWeights) throw unexpected(at, 2, 'a format with vertex weights, since their number follows');
  expectEnd(at, 4);
  if (hasSizes) warn('skipped the sizes of the vertices', at);
  return { at, taskCount, edgeCount, hasSizes, hasVolumes, weightCount: hasWeights ? Math.max(stated, 1) : 0 };
}

/**
 * A blank line is a vertex without neighbours. That cannot be so if vertices have weights or sizes, or if there are
 * enough other lines, and then blank lines are skipped.
 */
function* vertexLines(source: TextFile, header: Header): Generator<Statement, void, void> {
  const filled = countFilledLines(source) - 1;
  const skipsBlanks = filled >= header.taskCount || header.weightCount > 0 || header.hasSizes;
  for (const line of (skipsBlanks ? filledLinesOf : linesOf)(source)) if (line.line > header.at.line) yield line;
}

/** Throws unless each edge is listed once at each end, with one weight. */
function checkSymmetry({ taskCount, start, neighbours, volumes }: Graph, file: string, lineOfTask: Int32Array): void {
  // The transpose of the graph: for each vertex, the vertices that list it and the weights that they give.
  const firstMention = new Int32Array(taskCount + 1);
  for (const task of neighbours) firstMention[task + 1]++;
  const next = accumulate(firstMention).slice();
  const listedBy = new Int32Array(neighbours.length);
  const listedWeight = new Float64Array(neighbours.length);
  for (let task = 0; task < taskCount; task++) {
    for (let at = start[task]; at < start[task + 1]; at++) {
      listedBy[next[neighbours[at]]] = task;
      listedWeight[next[neighbours[at]]++] = volumes[at];
    }
  }
  const placeOf = new Int32Array(taskCount).fill(-1);
  const mistake = (task: number, message: string): InputError =>
    new InputError(`vertex ${task + 1} ${message}`, { file, line: lineOfTask[task] });
  for (let task = 0; task < taskCount; task++) {
    for (let at = start[task]; at < start[task + 1]; at++) {
      if (placeOf[neighbours[at]] >= start[task]) throw mistake(task, `lists ${neighbours[at] + 1} twice`);
      placeOf[neighbours[at]] = at;
    }
    for (let at = firstMention[task]; at < firstMention[task + 1]; at++) {
      const other = listedBy[at];
      if (placeOf[other] < start[task]) throw mistake(other, `lists ${task + 1}, which does not list it in turn`);
      const theirs = listedWeight[at];
      const own = volumes[placeOf[other]];
      if (own !== theirs)
        throw mistake(other, `gives its edge to ${task + 1} the weight ${theirs}, but that gives it ${own}`);
    }
  }
}

function readMetis(source: TextFile, warn: Warn): GraphFile {
  const header = readHeader(source, warn);
  const { taskCount, edgeCount, hasSizes, weightCount, hasVolumes } = header;
  const weights = new Float64Array(taskCount).fill(1);
  const lineOfTask = new Int32Array(taskCount);
  const start = new Int32Array(taskCount + 1);
  const ends = new IntList();
  const edgeWeights = new IntList();
  let task = 0;
  for (const line of vertexLines(source, header)) {
    if (task === taskCount && line.words.length === 0) continue;
    if (task === taskCount) throw unexpected(line, 0, `the end of the file after ${formatCount(taskCount)} vertices`);
    let index = Number(hasSizes);
    for (let weight = weightCount - 1; weight >= 0; weight--)
      weights[task] = integerWithin(line, index + weight, 'a vertex weight', 0);
    for (index += weightCount; index < line.words.length; index += hasVolumes ? 2 : 1) {
      const other = integerWithin(line, index, 'a neighbour', 1, taskCount) - 1;
      const volume = hasVolumes ? integerWithin(line, index + 1, 'an edge weight', 1) : 1;
      if (other === task) warn(`skipped the edge from vertex ${task + 1} to itself`, line);
      else {
        ends.push(other);
        edgeWeights.push(volume);
        checkEdgeEnds(ends.length, line);
      }
    }
    lineOfTask[task] = line.line;
    start[++task] = ends.length;
  }
  const { at } = header;
  const isComplete = ends.length === 2 * edgeCount;
  // Editors drop blank lines at the end, which stood for vertices without neighbours.
  if (task < taskCount && (!isComplete || weightCount > 0))
    throw new InputError(`expected lines for ${formatCount(taskCount)} vertices, found ${formatCount(task)}`, at);
  if (task < taskCount) warn(`took ${countOf(taskCount - task, 'missing line')} for vertices without edges`, at);
  start.fill(ends.length, task);
  const graph = {
    taskCount,
    weights,
    start,
    neighbours: ends.finish(),
    volumes: new Float64Array(edgeWeights.finish()),
  };
  checkSymmetry(graph, source.name, lineOfTask);
  if (!isComplete)
    warn(`the header states ${countOf(edgeCount, 'edge')}, but the file has ${formatCount(ends.length / 2)}`, at);
  const weighting = weightCount > 0 ? 'from the file' : 'all 1';
  return { file: source.name, graph, weighting, weightsPerTask: weightCount > 1 ? weightCount : undefined };
}

function sniff(head: string): boolean {
  if (matrixMarket.sniff(head)) return false;
  const [header] = leadingNumbers(head) ?? [];
  // A matrix without its banner also starts with three numbers, but its third is a count and not a format.
  return header?.length >= 2 && header.length <= 4 && /^[01]{1,3}$/.test(String(header[2] ?? 0));
}

export const metis: DesignFormat<MappingParts> = {
  id: 'metis',
  title: 'METIS graph',
  extensions: ['.graph', '.mgraph', '.metis'],
  sniff,
  read: (file, warn) => ({ 'task graph': readMetis(file, warn) }),
};
