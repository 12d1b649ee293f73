import { coarseCells, ThermalSolver } from '../../../algorithms/thermal/solver.ts';
import { clamp } from '../../../core/geometry.ts';
import { oncePer } from '../../../core/memo.ts';
import { coveredArea, type Floorplan, type FloorplanProblem, piecesAt, placeOf } from '../model.ts';

const METRES_PER_MICRON = 1e-6;

/** Computes the temperatures of a design's floorplans. */
export class Heat {
  /** How much higher the exact peak was than this model's, at the last `calibrate`. */
  bias = 0;
  private readonly solver: ThermalSolver;

  constructor(
    private readonly problem: FloorplanProblem,
    private readonly power: Float64Array,
    coarse = false,
  ) {
    const [width, height] = [problem.width * METRES_PER_MICRON, problem.height * METRES_PER_MICRON];
    this.solver = new ThermalSolver(width, height, problem.tiers, coarse ? coarseCells(width, height) : undefined);
  }

  get cells(): number {
    return this.solver.cells;
  }

  /** The temperatures of the last floorplan that was solved: a grid for each tier, in kelvin. */
  get grids(): readonly Float64Array[] {
    return this.solver.temperature;
  }

  /** Returns the peak temperature. */
  solve(plan: Floorplan): number {
    const { x, y, width, height, tier } = plan;
    const { problem, power, solver } = this;
    for (let block = 0; block < power.length; block++) {
      if (Number.isNaN(x[block]) || tier[block] >= problem.tiers) continue;
      const module = problem.modules[block];
      if (module.pieces) {
        const density = power[block] / coveredArea(module);
        for (const piece of piecesAt(module, placeOf(plan, block)))
          this.addPower(tier[block], density * piece.width * piece.height, piece.x, piece.y, piece.width, piece.height);
      } else this.addPower(tier[block], power[block], x[block], y[block], width[block], height[block]);
    }
    return solver.solve();
  }

  calibrate(plan: Floorplan): void {
    this.bias = (heatOf(this.problem)?.solve(plan) ?? 0) - this.solve(plan);
  }

  /**
   * The sum of the temperatures of the cells that a block touches, and their mean, weighted by the area that it covers.
   */
  under(plan: Floorplan, block: number): { sum: number; mean: number } {
    const { cells, problem } = this;
    const grid = this.grids[Math.min(plan.tier[block], problem.tiers - 1)];
    const inCells = (at: number, side: number): number => clamp(at / side, 0, 1) * cells;
    const { x, y, width, height } = placeOf(plan, block);
    const [left, right] = [inCells(x, problem.width), inCells(x + width, problem.width)];
    const [bottom, top] = [inCells(y, problem.height), inCells(y + height, problem.height)];
    let [sum, weighted, area] = [0, 0, 0];
    for (let row = Math.min(Math.floor(bottom), cells - 1); row < top; row++) {
      for (let column = Math.min(Math.floor(left), cells - 1); column < right; column++) {
        const share =
          (Math.min(row + 1, top) - Math.max(row, bottom)) * (Math.min(column + 1, right) - Math.max(column, left));
        sum += grid[row * cells + column];
        weighted += share * grid[row * cells + column];
        area += share;
      }
    }
    return { sum, mean: weighted / area };
  }

  private addPower(tier: number, watts: number, x: number, y: number, width: number, height: number): void {
    const { width: across, height: up } = this.problem;
    this.solver.addPower(tier, watts, x / across, y / up, width / across, height / up);
  }
}

/**
 * A coarse model for a design that limits its temperature. It is fast enough for every move, but misses small hot
 * spots.
 */
export function coarseHeatOf(problem: FloorplanProblem): Heat | undefined {
  return problem.power && problem.maxTemperature !== undefined ? new Heat(problem, problem.power, true) : undefined;
}

/**
 * The design's exact model. It is slower to build than to use, so it is shared, and its grids last only until its next
 * use.
 */
export const heatOf = oncePer(
  (problem: FloorplanProblem): Heat | undefined => problem.power && new Heat(problem, problem.power),
);
