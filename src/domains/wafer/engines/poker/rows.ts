// Data-path-aware placement: algorithm 2 of the CU.POKer paper.
import { positionsIn } from '../../../../core/lists.ts';
import { adaptersBetween } from '../../evaluate.ts';
import { centredAt, type Placement, type Shape, type WaferProblem } from '../../model.ts';
import { catalogueOf, type ShapeCurve } from '../catalogue.ts';
import { longestTime, shortestTime } from '../feasibility.ts';
import { type RowOption, RowOptions } from '../row-options.ts';

/** The search is exponential in the number of rows, so it ends with its best layout after placing this many kernels. */
const MAX_PLACINGS = 1_500_000;

export interface Row {
  readonly floor: number;
  readonly height: number;
  readonly kernels: readonly number[];
}

export interface RowLayout {
  readonly placement: Placement;
  readonly rows: readonly Row[];
}

class RowPlacer {
  private readonly curves: readonly ShapeCurve[];
  private readonly options: RowOptions;
  /** For each position on the data path: its linked earlier positions, twice its centre, and its shape. */
  private readonly earlier: number[][];
  private readonly centreX: Int32Array;
  private readonly centreY: Int32Array;
  private readonly shapes: Shape[] = [];
  /** For each row and each kernel that the row may begin with, the least height that the remaining rows need. */
  private needs: Map<number, number>[] = [];
  private readonly chosen: RowOption[] = [];
  private best?: RowOption[];
  private cheapest = Number.POSITIVE_INFINITY;
  private placings = 0;

  constructor(
    private readonly problem: WaferProblem,
    target: number,
  ) {
    const { order, links, fabric } = problem;
    const catalogue = catalogueOf(problem, target);
    this.curves = order.map((kernel) => catalogue[kernel]);
    this.options = new RowOptions(this.curves, fabric);
    const placeOf = positionsIn(order);
    this.earlier = order.map(() => []);
    for (const { from, to } of links) this.earlier[placeOf[to]].push(placeOf[from]);
    this.centreX = new Int32Array(order.length);
    this.centreY = new Int32Array(order.length);
  }

  place(): RowLayout | undefined {
    const firsts = [[0]];
    // The number of rows is raised until all kernels fit.
    for (const level of this.options.stackings(this.problem.fabric.height)) {
      firsts.push([...level.keys()]);
      if (!level.has(this.curves.length)) continue;
      this.lookAhead(firsts);
      this.search(0, 0, 0, 0);
      return this.best && this.layoutOf(this.best);
    }
    return undefined;
  }

  /** `firsts` lists, for each row, the kernels that it may begin with. */
  private lookAhead(firsts: readonly number[][]): void {
    this.needs = firsts.map(() => new Map());
    this.needs[firsts.length - 1].set(this.curves.length, 0);
    for (let row = firsts.length - 2; row >= 0; row--) {
      for (const first of firsts[row]) {
        const heights = this.options.from(first).map((option) => this.needWith(row, option));
        this.needs[row].set(first, Math.min(...heights));
      }
    }
  }

  private needWith(row: number, { end, height }: RowOption): number {
    return height + (this.needs[row + 1].get(end) ?? Number.POSITIVE_INFINITY);
  }

  private search(row: number, first: number, floor: number, cost: number): void {
    if (first === this.curves.length) {
      this.best = this.chosen.slice(0, row);
      this.cheapest = cost;
      return;
    }
    for (const option of this.options.from(first)) {
      if (this.best && this.placings > MAX_PLACINGS) return;
      if (floor + this.needWith(row, option) > this.problem.fabric.height) continue;
      this.chosen[row] = option;
      const withRow = cost + this.placeRow(row, first, floor, option);
      if (withRow < this.cheapest) this.search(row + 1, option.end, floor + option.height, withRow);
    }
  }

  /** Places a row from the side where the row below ended, and returns the cost of its links to earlier kernels. */
  private placeRow(row: number, first: number, floor: number, { end, height, width }: RowOption): number {
    const { centreX, centreY, curves, earlier, shapes } = this;
    const across = this.problem.fabric.width;
    let along = row === 0 && end < curves.length ? across - width : 0;
    let length = 0;
    let adapters = 0;
    for (let at = first; at < end; at++) {
      const shape = curves[at].narrowest(height) as Shape;
      centreX[at] = row % 2 === 0 ? 2 * along + shape.width : 2 * (across - along) - shape.width;
      centreY[at] = 2 * (floor + ((height - shape.height) >> 1)) + shape.height;
      along += shape.width;
      shapes[at] = shape;
      for (const other of earlier[at]) {
        length += Math.abs(centreX[at] - centreX[other]) + Math.abs(centreY[at] - centreY[other]);
        adapters += adaptersBetween(shapes[other].execution, shape.execution);
      }
    }
    this.placings += end - first;
    const { wire, adapter } = this.problem.weights;
    return (wire * length) / 2 + adapter * adapters;
  }

  private layoutOf(options: readonly RowOption[]): RowLayout {
    const { order } = this.problem;
    const placement: Placement[number][] = order.map(() => undefined);
    let floor = 0;
    const rows = options.map((option, row) => {
      const first = options[row - 1]?.end ?? 0;
      this.placeRow(row, first, floor, option);
      floor += option.height;
      for (let at = first; at < option.end; at++)
        placement[order[at]] = centredAt(this.shapes[at], this.centreX[at], this.centreY[at]);
      return { floor: floor - option.height, height: option.height, kernels: order.slice(first, option.end) };
    });
    return { placement, rows };
  }
}

/** The layout with the lowest score among those with the fewest rows. */
export function placeInRows(problem: WaferProblem, target: number): RowLayout | undefined {
  return new RowPlacer(problem, target).place();
}

/** The placement that a design opens with: rows at the first of a few loose targets that fits. It may be empty. */
export function initialPlacement(problem: WaferProblem): Placement {
  const longest = longestTime(problem);
  for (let target = 2 * shortestTime(problem); ; target *= 4) {
    const layout = placeInRows(problem, target);
    if (layout || target >= longest) return layout?.placement ?? problem.kernels.map(() => undefined);
  }
}
