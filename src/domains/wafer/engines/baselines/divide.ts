// Divide and conquer. The data path is halved by area until single kernels remain. On the way back up, the shape curves
// of two halves are combined side by side and stacked, as in a slicing floorplan, and dominated boxes are dropped.
//
// Source: algorithm 3 of the CU.POKer paper, where it is a baseline. The paper leaves the rest open. Here the target
// time comes from the search that `poker` uses, the box with the shortest wires is chosen, and each group is mirrored
// where that shortens its wires.

import { cumsum, least } from 'd3-array';
import type { Engine } from '../../../../core/contracts/engine.ts';
import { type Box, type Size, union } from '../../../../core/geometry.ts';
import { linkTerms } from '../../evaluate.ts';
import { type Fabric, type PlacedShape, type Placement, placeAt, type Shape, type WaferProblem } from '../../model.ts';
import { minArea, optimalAmong, shapesOfKernels } from '../../placement/shapes.ts';
import { COMMON, PAPER, Search } from '../search.ts';
import { type SearchSettings, searchHelper, searchSettings, searchTargets } from '../target-search.ts';

/** The bounding box of two boxes, which lie side by side or with the second on top of the first. */
interface Pair extends Size {
  readonly parts: readonly [Bounding, Bounding];
  readonly isStacked: boolean;
}
type Bounding = Pair | Shape;

/** A stretch of the data path, with the boxes that can hold it, by rising height and falling width. */
interface Group {
  readonly kernels: readonly number[];
  readonly boxes: readonly Bounding[];
  readonly halves?: readonly [Group, Group];
}

/** Stockmeyer's merge of two shape curves. Only advancing the part that sets the shared side can give a better box. */
function combined(first: readonly Bounding[], second: readonly Bounding[], isStacked: boolean): Pair[] {
  const [ones, others] = isStacked ? [first, second] : [first.toReversed(), second.toReversed()];
  const shared = isStacked ? 'width' : 'height';
  const pairs: Pair[] = [];
  for (let i = 0, j = 0; i < ones.length && j < others.length; ) {
    const [a, b] = [ones[i], others[j]];
    const width = isStacked ? Math.max(a.width, b.width) : a.width + b.width;
    const height = isStacked ? a.height + b.height : Math.max(a.height, b.height);
    pairs.push({ width, height, parts: [a, b], isStacked });
    if (a[shared] >= b[shared]) i++;
    if (b[shared] >= a[shared]) j++;
  }
  return pairs;
}

function groupOf(kernels: readonly number[], shapes: readonly Shape[][], fabric: Fabric): Group {
  if (kernels.length === 1) return { kernels, boxes: shapes[kernels[0]] };
  const sums = [...cumsum(kernels, (kernel: number) => minArea(shapes[kernel]))];
  const imbalances = sums.slice(0, -1).map((before) => Math.abs(2 * before - sums[sums.length - 1]));
  const middle = imbalances.indexOf(Math.min(...imbalances)) + 1;
  const first = groupOf(kernels.slice(0, middle), shapes, fabric);
  const second = groupOf(kernels.slice(middle), shapes, fabric);
  const all = [false, true].flatMap((isStacked) => combined(first.boxes, second.boxes, isStacked));
  return { kernels, boxes: optimalAmong(all, fabric), halves: [first, second] };
}

/** Places the kernels of a group. Each half is centred along the side that the halves share. */
function placeGroup(group: Group, box: Bounding, x: number, y: number, placement: PlacedShape[]): void {
  if (!('parts' in box) || !group.halves) placement[group.kernels[0]] = placeAt(box as Shape, x, y);
  else {
    for (const [at, part] of box.parts.entries()) {
      const [spareX, spareY] = [box.width - part.width, box.height - part.height];
      const [right, up] = box.isStacked ? [spareX >> 1, at * spareY] : [at * spareX, spareY >> 1];
      placeGroup(group.halves[at], part, x + right, y + up, placement);
    }
  }
}

/** Mirrors each group within its box where that shortens the wires, the smallest groups first. */
function mirrored(problem: WaferProblem, start: PlacedShape[], { kernels, halves }: Group): PlacedShape[] {
  if (!halves) return start;
  let placement = mirrored(problem, mirrored(problem, start, halves[0]), halves[1]);
  const { x, y, width, height } = kernels.map((kernel): Box => placement[kernel]).reduce(union);
  for (const across of [true, false]) {
    const trial = [...placement];
    for (const kernel of kernels) {
      const placed = placement[kernel];
      trial[kernel] = across
        ? placeAt(placed, 2 * x + width - placed.x - placed.width, placed.y)
        : placeAt(placed, placed.x, 2 * y + height - placed.y - placed.height);
    }
    if (linkTerms(problem, trial).wirelength < linkTerms(problem, placement).wirelength) placement = trial;
  }
  return placement;
}

export function placeByHalves(problem: WaferProblem, target: number): Placement | undefined {
  const shapes = shapesOfKernels(problem, target);
  if (shapes.some(({ length }) => length === 0)) return undefined;
  const whole = groupOf(problem.order, shapes, problem.fabric);
  const layouts = whole.boxes.map((box) => {
    const placement: PlacedShape[] = [];
    placeGroup(whole, box, 0, 0, placement);
    return placement;
  });
  const best = least(layouts, (placement) => linkTerms(problem, placement).wirelength);
  return best && mirrored(problem, best, whole);
}

export const divide: Engine<WaferProblem, Placement, SearchSettings> = {
  ...COMMON,
  id: 'divide',
  summary: "The paper's baseline: halves the data path by area, and joins the halves' boxes side by side or stacked.",
  paper: PAPER,
  settings: searchSettings,
  workUnit: 'targets',
  honours: [],
  *run(problem, request) {
    const search = new Search(problem, request);
    yield* searchTargets(search, placeByHalves);
    return yield* search.finish();
  },
  help: searchHelper(placeByHalves),
};
