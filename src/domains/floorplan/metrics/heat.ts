import { coarseCells, ThermalSolver } from '../../../algorithms/thermal/solver.ts';
import { clamp } from '../../../core/geometry.ts';
import { oncePer } from '../../../core/memo.ts';
import { type Floorplan, type FloorplanProblem, placeOf } from '../model.ts';
import { coveredArea, piecesAt } from '../shapes.ts';

const METRES_A_MICRON = 1e-6;

/** The temperatures of a design's floorplans. */
export class Heat {
  private readonly solver: ThermalSolver;

  /** A coarse one is fast enough for every move of an anneal, and misses small hot spots. */
  constructor(
    private readonly problem: FloorplanProblem,
    private readonly power: Float64Array,
    coarse = false,
  ) {
    const [width, height] = [problem.width * METRES_A_MICRON, problem.height * METRES_A_MICRON];
    this.solver = new ThermalSolver(width, height, problem.tiers, coarse ? coarseCells(width, height) : undefined);
  }

  get cells(): number {
    return this.solver.cells;
  }

  /** Of the last floorplan that was solved: a grid for each tier, in kelvin. */
  get grids(): readonly Float64Array[] {
    return this.solver.temperature;
  }

  /** Returns the peak. */
  solve(plan: Floorplan): number {
    const { x, y, width, height, tier } = plan;
    const { problem, power, solver } = this;
    for (let block = 0; block < power.length; block++) {
      if (Number.isNaN(x[block]) || tier[block] >= problem.tiers) continue;
      if (problem.modules[block].pieces) {
        this.addPieces(plan, block);
        continue;
      }
      solver.addPower(
        tier[block],
        power[block],
        x[block] / problem.width,
        y[block] / problem.height,
        width[block] / problem.width,
        height[block] / problem.height,
      );
    }
    return solver.solve();
  }

  /** The sum over the cells that a block touches, and their mean by the area that it covers of each. */
  under(plan: Floorplan, block: number): { sum: number; mean: number } {
    const { cells, problem } = this;
    const grid = this.grids[Math.min(plan.tier[block], problem.tiers - 1)];
    const [left, right] = [0, plan.width[block]].map(
      (side) => clamp((plan.x[block] + side) / problem.width, 0, 1) * cells,
    );
    const [bottom, top] = [0, plan.height[block]].map(
      (side) => clamp((plan.y[block] + side) / problem.height, 0, 1) * cells,
    );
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

  private addPieces(plan: Floorplan, block: number): void {
    const { modules, width: across, height: up } = this.problem;
    const density = this.power[block] / coveredArea(modules[block]);
    for (const { x, y, width, height } of piecesAt(modules[block], placeOf(plan, block)))
      this.solver.addPower(plan.tier[block], density * width * height, x / across, y / up, width / across, height / up);
  }
}

/** The design's exact solver, which is slower to make than to use. Its grids last until its next use. */
export const heatOf = oncePer(
  (problem: FloorplanProblem): Heat | undefined => problem.power && new Heat(problem, problem.power),
);
