import { bucket, bucketsOf } from '../../../core/buckets.ts';
import type { Mapping, MappingProblem } from '../model.ts';
import type { Floor } from '../topology/floor.ts';

/** The room for links on each side of a processor, in cells. */
export const MARGIN = 0.14;
export const BODY = 1 - 2 * MARGIN;
/** A processor has its load bar at the bottom, and its tasks above that. */
export const PADDING = 0.035;
export const BAR = 0.06;
export const TASK_AREA = {
  x: MARGIN + PADDING,
  y: MARGIN + 2 * PADDING + BAR,
  width: BODY - 2 * PADDING,
  height: BODY - 3 * PADDING - BAR,
};
const FILLED = 0.84;
const MIN_TASKS_PER_ROW = 3;

export function bodyOf({ x, y }: Floor, processor: number): number[] {
  return [x[processor] + MARGIN, y[processor] + MARGIN, BODY, BODY];
}

/** For each task, how many more of its edges lead forward than backward along one axis of the floor. */
function pullsOf({ graph }: MappingProblem, processorOf: Int32Array, places: Int32Array): Float32Array {
  const { start, neighbours } = graph;
  return Float32Array.from(processorOf, (processor, task) => {
    let pull = 0;
    for (let at = start[task]; at < start[task + 1]; at++)
      pull += Math.sign(places[processorOf[neighbours[at]]] - places[processor]) || 0;
    return pull;
  });
}

/** A rectangle for each mapped task within its processor, on the side that its edges lead to. */
export function taskRects(problem: MappingProblem, { processorOf }: Mapping): Float32Array {
  const { floor, target } = problem;
  const tasks = bucketsOf(processorOf, target.processorCount);
  const [across, up] = [floor.x, floor.y].map((places) => pullsOf(problem, processorOf, places));
  const usual = Math.max(MIN_TASKS_PER_ROW, Math.ceil(Math.sqrt(processorOf.length / target.processorCount)));
  const rects = new Float32Array(4 * processorOf.length);
  for (let processor = 0; processor < target.processorCount; processor++) {
    const own = bucket(tasks, processor).sort((a, b) => up[a] - up[b] || a - b);
    const perRow = Math.max(usual, Math.ceil(Math.sqrt(own.length)));
    const [width, height] = [TASK_AREA.width / perRow, TASK_AREA.height / perRow];
    for (let row = 0; row * perRow < own.length; row++) {
      const inRow = own.subarray(row * perRow, (row + 1) * perRow).sort((a, b) => across[a] - across[b] || a - b);
      inRow.forEach((task, column) => {
        rects[4 * task] = floor.x[processor] + TASK_AREA.x + (column + (1 - FILLED) / 2) * width;
        rects[4 * task + 1] = floor.y[processor] + TASK_AREA.y + (row + (1 - FILLED) / 2) * height;
        rects[4 * task + 2] = FILLED * width;
        rects[4 * task + 3] = FILLED * height;
      });
    }
  }
  return rects;
}
