import { group } from 'd3-array';
import { firstWhere } from '../../../core/bisect.ts';
import type { Box } from '../../../core/geometry.ts';
import { firstRowFrom, type MacroProblem, orientationIn, type Placement, type Row, rowsTaken, tidy } from '../model.ts';
import { boundsOf, isRowCell, obstaclesOf, type Task, withClosedBoxes } from './task.ts';

/** A free run of sites. */
export interface Segment extends Pick<Row, 'x' | 'y' | 'pitch' | 'flipped'> {
  readonly sites: number;
}

/** The segments at one height, from left to right. */
export type Line = readonly Segment[];

const ROUNDING = 1e-6;

export function sitesFor(width: number, { pitch }: Segment): number {
  return Math.max(Math.ceil(width / pitch - ROUNDING), 1);
}

export function putOnSite(into: Placement, block: number, segment: Segment, site: number): void {
  into.x[block] = tidy(segment.x + site * segment.pitch);
  into.y[block] = segment.y;
  into.orientation[block] = orientationIn(segment, into.orientation[block]);
}

/** The index of the last line that is not above `y`, or else 0. */
export function lineBelow(lines: readonly Line[], y: number): number {
  return firstWhere(1, lines.length, (line) => lines[line][0].y > y) - 1;
}

/** The index of the last segment that does not start right of `x`, or else 0. */
export function segmentAt(line: Line, x: number): number {
  return firstWhere(1, line.length, (segment) => line[segment].x > x) - 1;
}

/** Splits the movable cells into classes of one area and one height. Those with the least choice come first. */
export function cellClasses(task: Task): Task[] {
  const { problem, areaOfBlock } = task;
  const cells = task.movable.filter((block) => isRowCell(problem, block));
  const rowsOf = (block: number): number =>
    Math.min(rowsTaken(problem, problem.height[block]), problem.rows.length + 1);
  const classes = group(cells, (block) => areaOfBlock[block] * (problem.rows.length + 2) + rowsOf(block));
  const roomOf = ([block]: readonly number[]): number => boundsOf(task, block).width * boundsOf(task, block).height;
  return [...classes]
    .sort(([a, these], [b, those]) => roomOf(these) - roomOf(those) || b - a)
    .map(([, blocks]) => withClosedBoxes(task, Int32Array.from(blocks)));
}

/** The rows at each height, with those that abut joined. */
function levelsOf({ rows, tolerance }: MacroProblem): Row[][] {
  const levels: Row[][] = [];
  for (const row of rows) {
    const level = levels.at(-1);
    const last = level?.at(-1);
    if (!level || !last || row.y > last.y + tolerance) levels.push([row]);
    else if (row.x > last.x + last.width + tolerance) level.push(row);
    else level[level.length - 1] = { ...last, width: Math.max(last.width, row.x + row.width - last.x) };
  }
  return levels;
}

/**
 * Groups abutting levels into stacks of `count`. An even stack starts on an upright row, so that the power rails match.
 */
function stacksOf(problem: MacroProblem, count: number, bounds: Box): Row[][][] {
  const { tolerance } = problem;
  const levels = levelsOf(problem);
  const hasUpright = levels.some(([{ flipped }]) => !flipped);
  const stacks: Row[][][] = [];
  for (let first = 0; first + count <= levels.length; first++) {
    const [{ y, height, flipped }] = levels[first];
    const abut = Math.abs(levels[first + count - 1][0].y - y - (count - 1) * height) <= tolerance;
    const inside = y >= bounds.y - tolerance && y + count * height <= bounds.y + bounds.height + tolerance;
    if (!abut || !inside || (count % 2 === 0 && flipped && hasUpright)) continue;
    stacks.push(levels.slice(first, first + count));
    first += count - 1;
  }
  return stacks;
}

function freeRuns(row: Row, barred: readonly (readonly [number, number])[]): Segment[] {
  const { pitch, y, flipped } = row;
  const segments: Segment[] = [];
  let from = row.x;
  for (const [left, right] of [...barred, [Number.POSITIVE_INFINITY, 0]]) {
    const first = Math.ceil((from - row.x) / pitch - ROUNDING);
    const sites = Math.floor((Math.min(left, row.x + row.width) - row.x) / pitch + ROUNDING) - first;
    if (sites > 0) segments.push({ x: tidy(row.x + first * pitch), y, pitch, flipped, sites });
    from = Math.max(from, right);
  }
  return segments;
}

/** Returns the free segments for the cells of one class, from the bottom up. */
export function linesFor(
  task: Task,
  count = rowsTaken(task.problem, task.problem.height[task.movable[0]]),
  bounds = boundsOf(task, task.movable[0]),
): Line[] {
  const { problem } = task;
  const { tolerance, rows } = problem;
  const stacks = stacksOf(problem, count, bounds);
  const barred = stacks.map(([, ...upper]): [number, number][] => [
    [Number.NEGATIVE_INFINITY, bounds.x],
    [bounds.x + bounds.width, Number.POSITIVE_INFINITY],
    ...upper.flatMap((level) =>
      [...level, undefined].map((row, at): [number, number] => [
        at > 0 ? level[at - 1].x + level[at - 1].width : Number.NEGATIVE_INFINITY,
        row?.x ?? Number.POSITIVE_INFINITY,
      ]),
    ),
  ]);
  const bottomRows = stacks.map(([[row]]) => row);
  const closed = problem.blockages.filter(({ barsCells, share }) => barsCells || share >= 1);
  for (const { x, y, width, height } of [...obstaclesOf(task), ...closed]) {
    const first = firstRowFrom(bottomRows, y - count * rows[0].height + 2 * tolerance);
    for (let stack = first; stack < bottomRows.length && bottomRows[stack].y < y + height - tolerance; stack++)
      barred[stack].push([x, x + width]);
  }
  return stacks
    .map(([level], stack) => {
      barred[stack].sort(([a], [b]) => (a === b ? 0 : a - b));
      return level.flatMap((row) => freeRuns(row, barred[stack]));
    })
    .filter((line) => line.length > 0);
}
