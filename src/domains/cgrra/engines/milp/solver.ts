// HiGHS, driven in pieces of bounded work. It cannot be paused, so a run can stop only between them.
import type { Highs, Model, ModelData } from 'highs';

/** The paper fixes a binary at 1 if its relaxed value is above this. */
const NEARLY_ONE = 0.95;
const INTEGRAL = 1e-6;
const ITERATIONS_PER_PIECE = 400;
const MAX_PIECES = 100;

const BRANCHING = {
  mip_feasibility_tolerance: 1e-8,
  // Each of these can run for long without calling the callback that interrupts the solver.
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_allow_restart: false,
  mip_pscost_minreliable: 0,
};

let loading: Promise<Highs> | undefined;

/** HiGHS is 3.5 MB, so it is loaded only by the first run that needs it. */
export function loadHighs(): Promise<Highs> {
  loading ??= import('highs').then(({ default: load }) => load());
  loading.catch(() => {
    loading = undefined;
  });
  return loading;
}

/** A column and its coefficient. */
export type Term = readonly [number, number];

/** A minimization, built row by row. */
export class Program {
  readonly isInteger: boolean[] = [];
  readonly columns: Record<'colCost' | 'colLower' | 'colUpper', number[]> = { colCost: [], colLower: [], colUpper: [] };
  private readonly rows: Record<'rowLower' | 'rowUpper', number[]> = { rowLower: [], rowUpper: [] };
  private readonly matrix: Record<'starts' | 'indices' | 'values', number[]> = { starts: [0], indices: [], values: [] };

  addColumn(cost: number, lower: number, upper: number, isInteger: boolean): number {
    this.columns.colCost.push(cost);
    this.columns.colLower.push(lower);
    this.columns.colUpper.push(upper);
    return this.isInteger.push(isInteger) - 1;
  }

  addRow(lower: number, terms: readonly Term[], upper: number): void {
    const { starts, indices, values } = this.matrix;
    const sums = new Map<number, number>();
    for (const [column, value] of terms) sums.set(column, (sums.get(column) ?? 0) + value);
    for (const [column, value] of sums) {
      if (value === 0) continue;
      indices.push(column);
      values.push(value);
    }
    starts.push(indices.length);
    this.rows.rowLower.push(lower);
    this.rows.rowUpper.push(upper);
  }

  relaxation(): ModelData {
    const size = { numCols: this.isInteger.length, numRows: this.rows.rowLower.length };
    return { ...size, ...this.columns, ...this.rows, matrix: { format: 'csr', ...size, ...this.matrix } };
  }
}

/** `undecided` is the answer when the work ran out. */
type Answer = Float64Array | 'infeasible' | 'undecided';

export interface Budget {
  /** Branch and bound calls back after each of its steps, and is interrupted after this many calls. */
  readonly checks: number;
  /** Whether to search the whole program if fixing values has left it without a solution. */
  readonly unfix: boolean;
  /** Whether the first solution is good enough, because the objective is only a guide. */
  readonly anySolution: boolean;
}

export class Solver {
  solves = 0;
  private readonly model: Model;

  constructor(
    private readonly highs: Highs,
    private readonly isOutOfTime: () => boolean,
  ) {
    this.model = highs.createModel();
    this.model.options.set({ output_flag: false, ...BRANCHING });
  }

  /** The paper's two steps: the LP relaxation, whose binaries above 0.95 are fixed, and then the ILP on the rest. */
  *solve(program: Program, budget: Budget): Generator<void, Answer, void> {
    const relaxation = program.relaxation();
    const relaxed = yield* this.relax(relaxation);
    if (typeof relaxed === 'string') return relaxed;
    const isWhole = (value: number, column: number): boolean =>
      !program.isInteger[column] || Math.abs(value - Math.round(value)) < INTEGRAL;
    if (relaxed.every(isWhole)) return relaxed;
    const { colLower, colUpper } = program.columns;
    const isDecided = (column: number): boolean =>
      program.isInteger[column] && colUpper[column] === 1 && relaxed[column] > NEARLY_ONE;
    const fixed = colLower.map((lower, column) => (isDecided(column) ? 1 : lower));
    const anyFixed = fixed.some((lower, column) => lower !== colLower[column]);
    const integrality = Int32Array.from(program.isInteger, Number);
    yield;
    const answer = this.branch({ ...relaxation, integrality, colLower: fixed }, budget);
    if (typeof answer !== 'string' || !anyFixed) return answer;
    if (!budget.unfix) return 'undecided';
    yield;
    return this.branch({ ...relaxation, integrality }, budget);
  }

  /** The garbage collector does not free what HiGHS holds. */
  dispose(): void {
    this.model.dispose();
  }

  private *relax(data: ModelData): Generator<void, Answer, void> {
    const { model } = this;
    const { optimal, infeasible, iterationLimit } = this.highs.constants.modelStatus;
    this.solves++;
    model.passModel(data);
    model.options.set({ presolve: 'off', simplex_iteration_limit: ITERATIONS_PER_PIECE });
    for (let piece = 0; piece < MAX_PIECES; piece++) {
      const { modelStatus } = model.run();
      if (modelStatus === optimal) return model.getSolution().colValue;
      if (modelStatus === infeasible) return 'infeasible';
      if (modelStatus !== iterationLimit) break;
      yield;
    }
    return 'undecided';
  }

  private branch(data: ModelData, { checks, anySolution }: Budget): Answer {
    const { model } = this;
    const { modelStatus, callbackType, solutionStatus } = this.highs.constants;
    this.solves++;
    model.passModel(data);
    model.options.set({ presolve: 'on', simplex_iteration_limit: 2 ** 31 - 1, mip_rel_gap: anySolution ? 1e9 : 1e-3 });
    let asked = 0;
    const ended = model.run({
      [callbackType.mipInterrupt]: (event) => {
        if (++asked > checks || this.isOutOfTime()) event.interrupt();
      },
    });
    if (ended.modelStatus === modelStatus.infeasible) return 'infeasible';
    const isFeasible = model.info.get('primal_solution_status') === solutionStatus.feasible;
    return isFeasible ? model.getSolution().colValue : 'undecided';
  }
}
