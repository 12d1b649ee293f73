// Divide and conquer: algorithm 3 of the CU.POKer paper.
import type { Engine } from '../../../../core/contracts/engine.ts';
import { type Box, union } from '../../../../core/geometry.ts';
import { distance } from '../../evaluate.ts';
import { type Fabric, type Seat, type Seats, type Shape, seatAt, type WaferProblem } from '../../model.ts';
import { leastArea, optimalAmong, shapesOfKernels } from '../../sizing.ts';
import { COMMON, Ledger, PAPER } from '../ledger.ts';
import { helpSearch, type SearchJob, type SearchSettings, searchSettings, searchTargets } from '../target-search.ts';

/** The box around two others, side by side or the second on the first. */
interface Pair {
  readonly width: number;
  readonly height: number;
  readonly parts: readonly [Bounding, Bounding];
  readonly isStacked: boolean;
}
type Bounding = Pair | Shape;

/** A stretch of the data path, with the boxes that hold it: by rising height and falling width. */
interface Group {
  readonly kernels: readonly number[];
  readonly boxes: readonly Bounding[];
  readonly halves?: readonly [Group, Group];
}

/** Of all combinations, those that can be of use: each next one relaxes the part that sets the shared side. */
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
  let sum = 0;
  const sums = kernels.map((kernel) => {
    sum += leastArea(shapes[kernel]);
    return sum;
  });
  const imbalances = sums.slice(0, -1).map((before) => Math.abs(2 * before - sum));
  const middle = imbalances.indexOf(Math.min(...imbalances)) + 1;
  const [first, second] = [kernels.slice(0, middle), kernels.slice(middle)].map((half) =>
    groupOf(half, shapes, fabric),
  );
  const all = [false, true].flatMap((isStacked) => combined(first.boxes, second.boxes, isStacked));
  return { kernels, boxes: optimalAmong(all, fabric), halves: [first, second] };
}

/** Seats a group, each part in the middle of its side. */
function seatGroup(group: Group, box: Bounding, x: number, y: number, seats: Seat[]): void {
  if (!('parts' in box) || !group.halves) {
    seats[group.kernels[0]] = seatAt(box as Shape, x, y);
    return;
  }
  for (const [at, part] of box.parts.entries()) {
    const [spareX, spareY] = [box.width - part.width, box.height - part.height];
    const [right, up] = box.isStacked ? [spareX >> 1, at * spareY] : [at * spareX, spareY >> 1];
    seatGroup(group.halves[at], part, x + right, y + up, seats);
  }
}

function wirelength({ links }: WaferProblem, seats: readonly Seat[]): number {
  return links.reduce((sum, { from, to }) => sum + distance(seats[from], seats[to]), 0);
}

/** Mirrors each group within its box where that shortens the wires, the smallest groups first. */
function mirrored(problem: WaferProblem, start: Seat[], { kernels, halves }: Group): Seat[] {
  if (!halves) return start;
  let seats = mirrored(problem, mirrored(problem, start, halves[0]), halves[1]);
  const { x, y, width, height } = kernels.map((kernel): Box => seats[kernel]).reduce(union);
  for (const across of [true, false]) {
    const trial = [...seats];
    for (const kernel of kernels) {
      const seat = seats[kernel];
      trial[kernel] = across
        ? seatAt(seat, 2 * x + width - seat.x - seat.width, seat.y)
        : seatAt(seat, seat.x, 2 * y + height - seat.y - seat.height);
    }
    if (wirelength(problem, trial) < wirelength(problem, seats)) seats = trial;
  }
  return seats;
}

export function placeByHalves(problem: WaferProblem, target: number): Seats | undefined {
  const shapes = shapesOfKernels(problem, target);
  if (shapes.some(({ length }) => length === 0)) return undefined;
  const whole = groupOf(problem.order, shapes, problem.fabric);
  const layouts = whole.boxes.map((box) => {
    const seats: Seat[] = [];
    seatGroup(whole, box, 0, 0, seats);
    return { seats, length: wirelength(problem, seats) };
  });
  const best = layouts.sort((a, b) => a.length - b.length).at(0);
  return best && mirrored(problem, best.seats, whole);
}

export const divide: Engine<WaferProblem, Seats, SearchSettings> = {
  ...COMMON,
  id: 'divide',
  summary: "The paper's baseline: halves the data path by area, and joins the halves' boxes side by side or stacked.",
  paper: PAPER,
  settings: searchSettings,
  workUnit: 'targets',
  honours: [],
  *run(problem, request) {
    const ledger = new Ledger(problem);
    yield* searchTargets(problem, placeByHalves, request, ledger);
    return yield* ledger.finish();
  },
  help: (job) => helpSearch(job as SearchJob, placeByHalves),
};
