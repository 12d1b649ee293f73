// The graph file of METIS: a header, and then a line for each vertex with its weights and neighbours.

import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Warn } from '../../../core/errors.ts';
import { LIMITS } from '../../../core/limits.ts';
import { accumulate } from '../../../core/netlist.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { expectEnd, integerWithin, type Statement, unexpected } from '../../../formats/text/statements.ts';
import type { Graph } from '../graph.ts';
import type { GraphFile, MappingParts } from '../model.ts';
import { checkEdgeEnds, filledLinesOf, leadingNumbers, linesOf } from './lines.ts';
import { matrixMarket } from './matrix-market.ts';

interface Header {
  readonly at: Statement;
  readonly taskCount: number;
  readonly edgeCount: number;
  readonly hasSizes: boolean;
  readonly weightCount: number;
  readonly hasVolumes: boolean;
}

function readHeader(source: TextFile, warn: Warn): Header {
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

/** A blank line is a vertex without neighbours, unless all vertices have other lines or must have weights. */
function* vertexLines(source: TextFile, header: Header): Generator<Statement, void, void> {
  let filled = -1;
  for (const _ of filledLinesOf(source)) filled++;
  const skipsBlanks = filled >= header.taskCount || header.weightCount > 0 || header.hasSizes;
  for (const line of (skipsBlanks ? filledLinesOf : linesOf)(source)) if (line.line > header.at.line) yield line;
}

/** Throws unless each edge is listed once at each end, with one weight. */
function checkSymmetry({ taskCount, start, neighbours, volumes }: Graph, file: string, lineOfTask: Int32Array): void {
  const firstMention = new Int32Array(taskCount + 1);
  for (const task of neighbours) firstMention[task + 1]++;
  const next = accumulate(firstMention).slice();
  const mentioner = new Int32Array(neighbours.length);
  const mentioned = new Float64Array(neighbours.length);
  for (let task = 0; task < taskCount; task++) {
    for (let at = start[task]; at < start[task + 1]; at++) {
      mentioner[next[neighbours[at]]] = task;
      mentioned[next[neighbours[at]]++] = volumes[at];
    }
  }
  const placeOf = new Int32Array(taskCount).fill(-1);
  const fault = (task: number, message: string): InputError =>
    new InputError(`vertex ${task + 1} ${message}`, { file, line: lineOfTask[task] });
  for (let task = 0; task < taskCount; task++) {
    for (let at = start[task]; at < start[task + 1]; at++) {
      if (placeOf[neighbours[at]] >= start[task]) throw fault(task, `lists ${neighbours[at] + 1} twice`);
      placeOf[neighbours[at]] = at;
    }
    for (let at = firstMention[task]; at < firstMention[task + 1]; at++) {
      const other = mentioner[at];
      if (placeOf[other] < start[task]) throw fault(other, `lists ${task + 1}, which does not list it in turn`);
      const own = volumes[placeOf[other]];
      if (own !== mentioned[at])
        throw fault(other, `gives its edge to ${task + 1} the weight ${mentioned[at]}, but that gives it ${own}`);
    }
  }
}

function readMetis(source: TextFile, warn: Warn): GraphFile {
  const header = readHeader(source, warn);
  const { taskCount, edgeCount, hasSizes, weightCount, hasVolumes } = header;
  const weights = new Float64Array(taskCount).fill(1);
  const lineOfTask = new Int32Array(taskCount);
  const start = new Int32Array(taskCount + 1);
  const neighbours: number[] = [];
  const volumes: number[] = [];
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
      else checkEdgeEnds(Math.max(neighbours.push(other), volumes.push(volume)), line);
    }
    lineOfTask[task] = line.line;
    start[++task] = neighbours.length;
  }
  const isComplete = neighbours.length === 2 * edgeCount;
  // Editors drop blank lines at the end, which stood for vertices without neighbours.
  if (task < taskCount && (!isComplete || weightCount > 0))
    throw new InputError(
      `expected lines for ${formatCount(taskCount)} vertices, found ${formatCount(task)}`,
      header.at,
    );
  if (task < taskCount) warn(`took ${countOf(taskCount - task, 'missing line')} for vertices without edges`, header.at);
  start.fill(neighbours.length, task);
  const graph = {
    taskCount,
    weights,
    start,
    neighbours: Int32Array.from(neighbours),
    volumes: Float64Array.from(volumes),
  };
  checkSymmetry(graph, source.name, lineOfTask);
  if (!isComplete)
    warn(
      `the header states ${countOf(edgeCount, 'edge')}, but the file has ${formatCount(neighbours.length / 2)}`,
      header.at,
    );
  return {
    file: source.name,
    graph,
    weighting: weightCount > 0 ? 'from the file' : 'all 1',
    weightsPerTask: weightCount > 1 ? weightCount : undefined,
  };
}

function sniff(head: string): boolean {
  if (matrixMarket.sniff(head)) return false;
  const [header] = leadingNumbers(head) ?? [];
  // A matrix without its banner starts with two equal numbers and a count.
  return header?.length >= 2 && header.length <= 4 && /^[01]{1,3}$/.test(String(header[2] ?? 0));
}

export const metis: DesignFormat<MappingParts> = {
  id: 'metis',
  title: 'METIS graph',
  extensions: ['.graph', '.mgraph', '.metis'],
  sniff,
  read: (file, warn) => ({ 'task graph': readMetis(file, warn) }),
};
