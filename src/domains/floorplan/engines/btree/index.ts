import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { pow } from '../../../../core/portable-math.ts';
import { Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { whyNothingFits } from '../../metrics/fit.ts';
import { copyOf, type Floorplan, type FloorplanProblem, gridStep } from '../../model.ts';
import { ANNEALING_SERIES, Ledger } from '../ledger.ts';
import { stackUp } from '../shelves.ts';
import { shiftIntoWhitespace } from '../shift.ts';
import { StackAnnealer } from '../stack/annealer.ts';
import { stepsFor, stepsSetting } from '../steps-setting.ts';
import { type Task, taskOf } from '../task.ts';
import { Relaxation } from './relaxation.ts';

const STEPS_A_BLOCK: Readonly<Record<Effort, number>> = { fast: 2500, default: 10_000, best: 100_000 };
/** A smaller design gets the steps of one with this many blocks, as several starts: its results vary most. */
const FEWEST_BLOCKS_PAID_FOR = 100;
const MAX_STARTS = 8;
/** While it has no legal plan of its own, it tries again at most this often: each time twice as long, and with less thought for wires. */
const MAX_RESCUES = 3;
const RESCUE_EMPHASIS = 2.5;
/** A start is taken up no later in the schedule than the first, and a full shake no earlier than the second. */
const POLISH_FROM = 0.6;
const SHAKE_FROM = 0.1;

const settings = z.object({ steps: stepsSetting(STEPS_A_BLOCK) });
type Request = RunRequest<Floorplan, z.infer<typeof settings>>;
type Phase = Generator<Step<Floorplan>, void, void>;

class Run {
  /** Whether a relaxation has fitted the blocks in. Trees may fit them too, but with far more wire. */
  fitted = false;
  private readonly random: Random;
  private readonly step: number;

  constructor(
    private readonly task: Task,
    private readonly request: Request,
    private readonly ledger: Ledger,
  ) {
    this.random = new Random(request.seed);
    this.step = Math.min(gridStep(task.problem), 1);
  }

  get isDone(): boolean {
    return this.fitted && this.ledger.isLegal;
  }

  /** Attempt 0 is the run proper, and the others are rescues. It takes the progress to `progressAtEnd`. */
  *relax(layout: Floorplan, attempt: number, progressAtEnd: number): Phase {
    const { task, request, ledger } = this;
    // The last rescue gives up the start.
    const warm = task.warm && attempt < MAX_RESCUES;
    const starts = warm ? 1 : clamp(Math.floor(FEWEST_BLOCKS_PAID_FOR / task.movable.length), 1, MAX_STARTS);
    const shake = Math.max(task.shake, attempt / MAX_RESCUES);
    const emphasis = pow(RESCUE_EMPHASIS, attempt);
    for (let start = 0; start < starts && (attempt === 0 || !this.isDone); start++) {
      ledger.phase = attempt > 0 ? 'Trying harder' : starts > 1 ? `Relaxing, ${start + 1} of ${starts}` : 'Relaxing';
      const relaxation = new Relaxation(
        task,
        ledger,
        this.step,
        warm ? layout : this.scattered(layout),
        this.random.bits(),
      );
      const settled = Math.min(relaxation.equilibrium(), POLISH_FROM);
      const from = warm ? settled - shake * Math.max(settled - SHAKE_FROM, 0) : 0;
      const moves = ((1 - from) * this.stepsOf(attempt)) / starts;
      const pace = paceOf(moves, 0.75 / (starts - 0.75 * start), request.timeUsed);
      const progress = ledger.progress + (progressAtEnd - ledger.progress) / (starts - start);
      yield* relaxation.anneal({ from, moves, emphasis }, pace, progress);
      this.fitted ||= relaxation.fitted;
    }
  }

  /** Takes the best plan, or the last relaxed one if none is legal, as a B*-tree a tier. */
  *pack(attempt: number, progressAtEnd: number): Phase {
    const { task, ledger, request } = this;
    // Each move repacks every block. Only here does a hot spot cost anything, so a rescue is much longer.
    const moves = Math.ceil(
      (this.stepsOf(attempt) * (1 << attempt)) / Math.max(task.movable.length, FEWEST_BLOCKS_PAID_FOR),
    );
    ledger.phase = 'Packing';
    const annealer = new StackAnnealer(
      task,
      ledger,
      this.random,
      { kind: 'near' },
      ledger.isLegal ? ledger.nearestPlan : ledger.working,
    );
    const temperature = yield* annealer.firstTemperature(attempt / MAX_RESCUES);
    yield* annealer.cool(temperature, paceOf(moves, 0.5, request.timeUsed), progressAtEnd);
  }

  *shift(): Phase {
    const { ledger } = this;
    const plan = copyOf(ledger.nearestPlan);
    ledger.phase = 'Shifting';
    ledger.working = plan;
    yield* ledger.during(shiftIntoWhitespace(this.task, plan, this.step));
    ledger.offerPlan(plan);
    ledger.working = ledger.nearestPlan;
    ledger.advanceTo(1);
    yield ledger.sample();
  }

  private stepsOf(attempt: number): number {
    const { task, request } = this;
    const fewestBlocks = task.warm && attempt === 0 ? 0 : FEWEST_BLOCKS_PAID_FOR;
    return stepsFor(request, STEPS_A_BLOCK, task.movable.length, fewestBlocks) * (1 << attempt);
  }

  private scattered(layout: Floorplan): Floorplan {
    const plan = copyOf(layout);
    for (const block of this.task.movable) {
      const { left, bottom, right, top } = this.task.pieces[block];
      plan.x[block] = left + this.random.fraction() * (right - left - plan.width[block]);
      plan.y[block] = bottom + this.random.fraction() * (top - bottom - plan.height[block]);
    }
    return plan;
  }
}

/** All phases, for a task with movable blocks. It takes the ledger's progress to 1. */
function* search(task: Task, request: Request, ledger: Ledger, layout: Floorplan): Phase {
  const phases = new Run(task, request, ledger);
  const rescues = whyNothingFits(task.problem) ? 0 : MAX_RESCUES;
  for (let attempt = 0; attempt === 0 || (attempt <= rescues && !phases.isDone); attempt++) {
    const left = 1 - ledger.progress;
    yield* phases.relax(layout, attempt, 1 - 0.3 * left);
    if (phases.fitted || attempt === rescues) yield* phases.pack(attempt, 1 - 0.15 * left);
  }
  yield* phases.shift();
}

function* run(problem: FloorplanProblem, request: Request): Generator<Step<Floorplan>, Floorplan, void> {
  const task = taskOf(problem, request);
  const layout = stackUp(task, !task.warm);
  const ledger = new Ledger(task, layout);
  if (task.movable.length === 0) return ledger.nearest();
  // Something to keep if the run is stopped early.
  if (task.warm) ledger.offerIfApart(layout);
  else ledger.offerPlan(layout);
  yield ledger.sample();
  yield* search(task, request, ledger, layout);
  return ledger.finish(request.warn);
}

export const btree: Engine<FloorplanProblem, Floorplan, z.infer<typeof settings>> = {
  id: 'btree',
  summary: 'Anneals with overlaps on a SIMD kernel, then as B*-trees, and shifts blocks into the whitespace.',
  settings,
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  run,
};
