// The default floorplanner. It minimizes wirelength in a fixed outline, on one tier or a stack, in four phases:
//
// 1. Spreading finds the overall shape by quadratic placement (spreading.ts).
// 2. Relaxing anneals the blocks' coordinates directly, on a WebAssembly SIMD kernel. Blocks may overlap, at a price
// that rises as the temperature falls, and that rises faster for a block that stays overlapped. A move costs only
// the nets and neighbours of one or two blocks, whereas a move in a tree repacks them all. Late in the schedule,
// sampled plans are legalized on constraint graphs, and kept if they fit. Nearly all of the quality comes from this
// phase.
// 3. Packing converts the best plan into one B*-tree for each tier, and anneals these from their equilibrium
// temperature. It repairs what relaxing left illegal, and it is the only phase that can see a hot spot within a
// tier. A large design skips it if its plan is legal.
// 4. Shifting slides blocks into the whitespace, pushing their neighbours along, for as long as the wires get shorter.
//
// A small design spends its moves on several starts. A warm start enters the schedule at the point where overlaps as
// deep as its own are usual. If no plan is legal, the first three phases are tried again with more moves and less
// weight on wire.
//
// The combination is our own, and follows no paper. The trees are those of Chang, Chang, Wu and Wu (DAC 2000), with
// fixed blocks as obstacles outside the tree. docs/domains/floorplan-engines.md has more.

import * as z from 'zod/mini';
import { paceOf } from '../../../../algorithms/search/pace.ts';
import type { Effort, Engine } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { pow } from '../../../../core/portable-math.ts';
import { finished } from '../../../../core/steps.ts';
import { whyNothingFits } from '../../metrics/fit.ts';
import { copyOf, type Floorplan, type FloorplanProblem } from '../../model.ts';
import { ANNEALING_ENGINE, type Phase, Run, stepsSetting } from '../run.ts';
import { shiftIntoWhitespace } from '../shift.ts';
import { StackAnnealer } from '../stack/annealer.ts';
import { legalize } from './legalize.ts';
import { Relaxation } from './relaxation.ts';
import { spreadOut } from './spreading.ts';

const STEPS_PER_BLOCK: Readonly<Record<Effort, number>> = { fast: 2500, default: 10_000, best: 100_000 };
/** The results of a small design vary most, so it gets the steps of one with this many blocks, as several starts. */
const MIN_BUDGET_BLOCKS = 100;
const MAX_STARTS = 8;
/** Each retry is twice as long as the attempt before it, and divides the weight of wire by `RETRY_EMPHASIS`. */
const MAX_RETRIES = 3;
const RETRY_EMPHASIS = 2.5;
/** A warm start enters the schedule no later than `POLISH_FROM`. A full shake moves that point back to `SHAKE_FROM`. */
const POLISH_FROM = 0.6;
const SHAKE_FROM = 0.1;
/** The moves that a stopped run may take to remove its overlaps. */
const QUENCH_STEPS_PER_BLOCK = 1000;
const MAX_QUENCH_STEPS = 200_000;

class BtreeRun extends Run {
  /** Whether a relaxation has fitted the blocks in. Trees may fit them too, but with far more wire. */
  private fitted = false;

  *search(): Phase<Floorplan> {
    const { task } = this;
    if (task.movable.length === 0) return this.nearest();
    // A run that is stopped early needs a result too.
    if (task.warm) this.offerStart();
    else this.offerPlan(this.layout);
    yield this.sample();
    const retries = whyNothingFits(task.problem) ? 0 : MAX_RETRIES;
    for (let attempt = 0; attempt <= retries && !this.isDone; attempt++) {
      const left = 1 - this.progress;
      yield* this.relax(attempt, 1 - 0.3 * left);
      // Trees improve a legal plan only in a small design. In a large one they cost as much as relaxing.
      if (this.isDone && task.movable.length >= MIN_BUDGET_BLOCKS) break;
      if (this.fitted || attempt === retries) yield* this.pack(attempt, 1 - 0.15 * left);
    }
    yield* this.shift();
    return this.finish();
  }

  /** A relaxed plan has overlaps, so it is cooled in a few moves, by a run of its own that leaves this one as it is. */
  protected override settled(): Floorplan | undefined {
    const { task, request } = this;
    const direct = legalize(task, this.working);
    if (direct) return direct;
    const steps = Math.min(QUENCH_STEPS_PER_BLOCK * task.movable.length, MAX_QUENCH_STEPS);
    const start = { kind: 'improve', solution: this.current(), shake: 0 } as const;
    const quench = new BtreeRun(task.problem, {
      ...request,
      start,
      settings: { steps },
      timeUsed: undefined,
      warn() {},
    });
    // A quench that jams leaves only a much looser plan, so it is worth one more try.
    for (let attempt = 0; attempt <= 1 && !quench.fitted; attempt++) finished(quench.relax(attempt, 1));
    return quench.incumbent?.state;
  }

  private get isDone(): boolean {
    return this.fitted && this.isLegal;
  }

  private *relax(attempt: number, progressAtEnd: number): Phase {
    const { task } = this;
    // The last retry gives up the user's start.
    const warm = task.warm && attempt < MAX_RETRIES;
    const starts = warm ? 1 : clamp(Math.floor(MIN_BUDGET_BLOCKS / task.movable.length), 1, MAX_STARTS);
    const shake = Math.max(task.shake, attempt / MAX_RETRIES);
    for (let start = 0; start < starts && (attempt === 0 || !this.isDone); start++) {
      const first = warm ? this.layout : yield* this.spread();
      this.phase = attempt > 0 ? 'Trying harder' : starts > 1 ? `Relaxing, ${start + 1} of ${starts}` : 'Relaxing';
      const relaxation = new Relaxation(this, first);
      const settled = Math.min(relaxation.equilibrium(), POLISH_FROM);
      const from = warm ? settled - shake * Math.max(settled - SHAKE_FROM, 0) : 0;
      const moves = ((1 - from) * this.stepsOf(attempt)) / starts;
      const pace = paceOf(moves, 0.75 / (starts - 0.75 * start), this.request.timeUsed);
      const progress = this.progress + (progressAtEnd - this.progress) / (starts - start);
      yield* relaxation.anneal(from, moves, pow(RETRY_EMPHASIS, attempt), pace, progress);
      this.fitted ||= relaxation.fitted;
    }
  }

  /** Anneals the best plan as B*-trees, or the last relaxed plan if none is legal. */
  private *pack(attempt: number, progressAtEnd: number): Phase {
    // Each move repacks every block, so there are few. Only this phase sees hot spots, so a retry makes it much longer.
    const steps = this.stepsOf(attempt) * (1 << attempt);
    const moves = Math.ceil(steps / Math.max(this.task.movable.length, MIN_BUDGET_BLOCKS));
    this.phase = 'Packing';
    const annealer = new StackAnnealer(this, { kind: 'near' }, this.isLegal ? this.nearestPlan : this.working);
    const temperature = yield* annealer.firstTemperature(attempt / MAX_RETRIES);
    yield* annealer.cool(temperature, paceOf(moves, 0.5, this.request.timeUsed), progressAtEnd);
  }

  private *shift(): Phase {
    this.phase = 'Shifting';
    this.working = copyOf(this.nearestPlan);
    yield* this.during(shiftIntoWhitespace(this.task, this.working));
    this.offerPlan(this.working);
    this.working = this.nearestPlan;
    this.advanceTo(1);
    yield this.sample();
  }

  private stepsOf(attempt: number): number {
    return this.budget(STEPS_PER_BLOCK, this.task.warm && attempt === 0 ? 0 : MIN_BUDGET_BLOCKS) * (1 << attempt);
  }

  private *spread(): Phase<Floorplan> {
    this.phase = 'Spreading';
    for (const plan of spreadOut(this.task, this.layout, this.random)) {
      this.working = plan;
      yield this.step();
    }
    return this.working;
  }
}

export const btree: Engine<FloorplanProblem, Floorplan, { steps?: number }> = {
  ...ANNEALING_ENGINE,
  id: 'btree',
  summary: 'Anneals with overlaps on a SIMD kernel, then as B*-trees, and shifts blocks into the whitespace.',
  settings: z.object({ steps: stepsSetting(STEPS_PER_BLOCK) }),
  *run(problem, request) {
    return yield* new BtreeRun(problem, request).search();
  },
};
