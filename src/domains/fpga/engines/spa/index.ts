// The Structured Parallel Annealer (Fobel, Grewal and Stacey, "A Scalable, Serially-Equivalent, High-Quality Parallel
// Placement Methodology Suitable for Modern Multicore and GPU Architectures"). It follows VPR's schedule, but works in
// rounds that try a swap for every block at once. A round pairs up the sites by a random displacement pattern, so that
// no site is in two pairs (patterns.ts). All swaps are costed against the placement at the start of the round, and the
// accepted ones are applied together. Rounds run on a GPU (gpu/) or on WebAssembly threads (threads/).
//
// Departures: the default cost is the bounding box, not Star+; a net on both blocks of a swap counts as unchanged; pad
// rings, sparse columns, timing and carry chains are additions; and the best placement at the end of any temperature is
// returned. See docs/domains/spa.md.

import { range } from 'd3-array';
import { RunningDeviation } from '../../../../algorithms/statistics.ts';
import type { Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import type { Layer } from '../../../../core/contracts/scene.ts';
import { InputError } from '../../../../core/errors.ts';
import { Random } from '../../../../core/random.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { lockedOrChained } from '../../place/chains.ts';
import { blendedGoal } from '../../place/objective.ts';
import {
  type Heat,
  meltingHeat,
  movesPerTemperature,
  USUAL_TEMPERATURES,
  VprSchedule,
  warmStart,
  widestRange,
} from '../../place/schedule.ts';
import { Swapper } from '../../place/swapper.ts';
import { ANNEALING_SERIES, PlacementTracker } from '../tracker.ts';
import { BackendRunner } from './backend-runner.ts';
import { buildModel, type Cells, closeCells, type SpaModel } from './cells.ts';
import { SWAP_PAIRS, swapPairLayers } from './overlay.ts';
import { planRound, type Round } from './patterns.ts';
import { INNER_NUM, type SpaSettings, spaSettings } from './settings.ts';
import { helpWithSwaps, type Job } from './threads/backend.ts';

type Request = RunRequest<Placement, SpaSettings>;
type AsyncPhase<Result> = AsyncGenerator<Step<Placement>, Result, void>;

/** Hot enough to accept every swap, and still a float32 after scaling. */
const MELTING_TEMPERATURE = 1e20;
const MELTING_SAMPLES = 12;
/** Rounds are planned, and the placement is read back, at least this often. */
const MAX_ROUNDS_AT_ONCE = 4096;
/** The power of criticality grows to this as the range narrows. A weight keeps `WEIGHT_MEMORY` at each temperature. */
const LAST_EXPONENT = 20;
const WEIGHT_MEMORY = 0.85;
/** Carry chains move on the CPU between temperatures, and each gets at most this many moves. */
const MAX_CHAIN_MOVES = 200;

class SpaRun {
  private readonly runner: BackendRunner;
  private readonly chains?: Swapper;
  private readonly held: Uint8Array;
  private roundNumber = 0;

  constructor(
    private readonly request: Request,
    private readonly model: SpaModel,
    private readonly tracker: PlacementTracker,
  ) {
    const { initial, working } = tracker;
    this.held = lockedOrChained(initial.problem, initial.locked);
    if (initial.problem.chains.length > 0)
      this.chains = new Swapper(initial, model.nets, working, new Random(request.seed));
    closeCells(model, working, this.held);
    this.runner = new BackendRunner(model, this.cells(), request);
  }

  async *anneal(warm?: Heat): AsyncPhase<void> {
    const { request, tracker, runner } = this;
    const { problem, movable } = tracker.initial;
    const moves = movesPerTemperature(request.settings.innerNum ?? INNER_NUM[request.effort], movable);
    // A full round is one swap for every two blocks.
    const rounds = Math.ceil((2 * moves) / movable);
    try {
      yield* this.during(runner.open(rounds * USUAL_TEMPERATURES));
      const schedule = new VprSchedule(problem, warm ?? (yield* this.melt(problem)));
      tracker.phase = 'Annealing';
      while (schedule.progress < 1) {
        const { temperature } = schedule;
        await this.refresh(rounds, schedule);
        const acceptance = yield* this.holdTemperature(rounds, schedule);
        const { wire } = tracker;
        schedule.advance(acceptance, wire + this.model.nets.fixedCost);
        tracker.advanceTo(schedule.progress);
        yield tracker.sample(wire, { temperature, acceptance });
      }
    } finally {
      runner.close();
    }
  }

  private cells(): Cells {
    return this.tracker.working.map((slot) => this.model.cellOfSlot[slot]);
  }

  /** Before each temperature, the nets get new weights and the chains are moved. */
  private async refresh(rounds: number, { narrowing, temperature, rangeLimit }: VprSchedule): Promise<void> {
    const { working, objective } = this.tracker;
    if (!objective.reweigh(working, { exponent: 1 + (LAST_EXPONENT - 1) * narrowing }, WEIGHT_MEMORY) && !this.chains)
      return;
    this.chains?.moveChains(Math.min(rounds, MAX_CHAIN_MOVES), temperature, rangeLimit);
    closeCells(this.model, working, this.held);
    await this.runner.refresh(this.cells());
  }

  private async *melt(problem: FpgaProblem): AsyncPhase<Heat> {
    const deviation = new RunningDeviation();
    for (let sample = 0; sample < MELTING_SAMPLES; sample++) {
      yield* this.runRounds(this.plan(2, MELTING_TEMPERATURE, widestRange(problem)));
      deviation.add(this.tracker.wire);
    }
    return meltingHeat(problem, deviation.value);
  }

  /** Returns the acceptance. The last round runs by itself, so that the frames on both sides of it can show its swaps. */
  private async *holdTemperature(rounds: number, schedule: VprSchedule): AsyncPhase<number> {
    const { temperature, rangeLimit } = schedule;
    const { timeUsed } = this.request;
    const { tally } = this.runner;
    const before = { ...tally };
    const began = timeUsed?.() ?? 0;
    const allowed = schedule.deadline(began) - began;
    // Under a time limit, the count is estimated anew from the pace so far, and at most quadruples.
    const planned = (done: number): number =>
      timeUsed ? Math.min(4 * done + 2, Math.floor((done * allowed) / (timeUsed() - began)) || 2) : rounds;
    for (let done = 0, left = planned(0); left > 1; left = planned(done) - done) {
      const batch = this.plan(Math.min(left - 1, MAX_ROUNDS_AT_ONCE), temperature, rangeLimit);
      yield* this.runRounds(batch);
      done += batch.length;
      yield this.tracker.step();
    }
    yield* this.runRounds(this.plan(1, temperature, rangeLimit));
    return (tally.accepted - before.accepted) / Math.max(tally.swaps - before.swaps, 1);
  }

  private plan(count: number, temperature: number, rangeLimit: number): Round[] {
    const { model, request } = this;
    return range(count).map(() => planRound(model.grids, request.seed, this.roundNumber++, temperature, rangeLimit));
  }

  private async *runRounds(rounds: readonly Round[]): AsyncPhase<void> {
    const { model, tracker, runner } = this;
    const before = runner.cells;
    const cells = yield* this.during(runner.run(rounds));
    for (let block = 0; block < cells.length; block++) tracker.working[block] = model.slotOfCell[cells[block]];
    const draw = (): Layer[] => swapPairLayers(model, rounds[0], before, cells);
    tracker.overlay = rounds.length === 1 ? { ...SWAP_PAIRS, usual: false, replaces: [], draw } : undefined;
  }

  /** Turns each pause of the back end into a step. */
  private async *during<Result>(work: AsyncGenerator<void, Result, void>): AsyncPhase<Result> {
    const { tracker, runner } = this;
    for (;;) {
      const next = await work.next();
      tracker.work = runner.tally.swaps;
      tracker.facts = runner.facts;
      if (next.done) return next.value;
      yield tracker.step();
    }
  }
}

/** Star+ has no net weights, so it is not timing-driven by default. */
function tradeoffOf({ costModel, timing }: SpaSettings): { timing?: number } {
  return { timing: costModel === 'star+' ? 0 : timing };
}

async function* runSpa(whole: FpgaProblem, request: Request): AsyncPhase<Placement> {
  if (request.settings.timing && request.settings.costModel === 'star+')
    throw new InputError('timing needs the bounding-box cost model, since star+ has no net weights');
  const tracker = new PlacementTracker(whole, request, tradeoffOf(request.settings));
  if (!(yield* tracker.prepare())) return tracker.nearest();
  const { initial, objective } = tracker;
  yield tracker.sample(tracker.wire);
  const warm = yield* tracker.during(warmStart(initial, objective.nets, request.seed));
  const model = buildModel(initial.slots, objective.nets, initial.assignment, { ...request, ...initial });
  yield tracker.step();
  yield* new SpaRun(request, model, tracker).anneal(warm);
  return tracker.nearest();
}

export const spa: Engine<FpgaProblem, Placement, SpaSettings> = {
  id: 'spa',
  summary: 'Tries a swap for every block at once, on the GPU or on all cores.',
  paper:
    'Fobel, Grewal and Stacey, A Scalable, Serially-Equivalent, High-Quality Parallel Placement Methodology Suitable for Modern Multicore and GPU Architectures',
  settings: spaSettings,
  series: ANNEALING_SERIES,
  workUnit: 'swaps',
  honours: ALL_RESTRICTIONS,
  goal: (settings) => blendedGoal(tradeoffOf(settings)),
  run: runSpa,
  help: (job) => helpWithSwaps(job as Job),
};
