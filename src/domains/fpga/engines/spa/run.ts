import { RunningDeviation } from '../../../../algorithms/statistics.ts';
import type { RunRequest, Step } from '../../../../core/contracts/engine.ts';
import type { Layer } from '../../../../core/contracts/scene.ts';
import { InputError } from '../../../../core/errors.ts';
import { Random } from '../../../../core/random.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { Swapper } from '../classic/swapper.ts';
import { Objective } from '../objective.ts';
import { Progress } from '../progress.ts';
import { type Beginning, begin } from '../start.ts';
import {
  type Heat,
  meltingHeat,
  movesPerTemperature,
  USUAL_TEMPERATURES,
  VprSchedule,
  widestRange,
} from '../vpr-schedule.ts';
import { warmStart } from '../warm-start.ts';
import { wireOf } from '../weighted-nets.ts';
import { buildModel, type Cells, closeCells, type SpaModel } from './cells.ts';
import { Device } from './device.ts';
import { SWAP_PAIRS, swapPairLayers } from './overlay.ts';
import { planRound, type Round } from './patterns.ts';
import { INNER_NUM, type SpaSettings } from './settings.ts';

type Request = RunRequest<Placement, SpaSettings>;
type Phase<Result> = AsyncGenerator<Step<Placement>, Result, void>;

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

class Run {
  private readonly device: Device;
  private readonly problem: FpgaProblem;
  private readonly chains?: Swapper;
  private readonly held: Uint8Array;
  private roundNumber = 0;

  constructor(
    beginning: Beginning,
    private readonly objective: Objective,
    private readonly request: Request,
    private readonly model: SpaModel,
    private readonly progress: Progress,
  ) {
    const { problem, restrictions, assignment } = beginning;
    this.problem = problem;
    this.held = restrictions.locked?.slice() ?? new Uint8Array(assignment.length);
    for (const { blocks } of problem.chains) for (const block of blocks) this.held[block] = 1;
    if (problem.chains.length > 0)
      this.chains = new Swapper(beginning, model.nets, progress.working, new Random(request.seed));
    closeCells(model, assignment, this.held);
    this.device = new Device(model, this.cells(), request);
  }

  async *anneal(movable: number, warm?: Heat): Phase<void> {
    const { problem, request, progress, device } = this;
    const { nets, slots } = this.model;
    const moves = movesPerTemperature(request.settings.innerNum ?? INNER_NUM[request.effort], movable);
    // A full round is one swap for every two blocks.
    const rounds = Math.ceil((2 * moves) / movable);
    try {
      yield* this.during(device.open(rounds * USUAL_TEMPERATURES));
      const schedule = new VprSchedule(problem, warm ?? (yield* this.melt()));
      progress.phase = 'Annealing';
      while (schedule.progress < 1) {
        const { temperature } = schedule;
        await this.prepare(rounds, schedule);
        const acceptance = yield* this.holdTemperature(rounds, schedule);
        const wire = wireOf(nets, slots, progress.working);
        schedule.advance(acceptance, wire + nets.fixedCost);
        progress.advanceTo(schedule.progress);
        yield progress.sample(this.objective, wire, { temperature, acceptance });
      }
    } finally {
      device.close();
    }
  }

  private cells(): Cells {
    return this.progress.working.map((slot) => this.model.cellOfSlot[slot]);
  }

  /** Before a temperature: weighs the nets anew, and moves the chains. */
  private async prepare(rounds: number, { narrowing, temperature, rangeLimit }: VprSchedule): Promise<void> {
    const { working } = this.progress;
    if (!this.objective.reweigh(working, 1 + (LAST_EXPONENT - 1) * narrowing, WEIGHT_MEMORY) && !this.chains) return;
    this.chains?.moveChains(Math.min(rounds, MAX_CHAIN_MOVES), temperature, rangeLimit);
    closeCells(this.model, working, this.held);
    await this.device.refresh(this.cells());
  }

  private async *melt(): Phase<Heat> {
    const deviation = new RunningDeviation();
    for (let sample = 0; sample < MELTING_SAMPLES; sample++) {
      yield* this.runRounds(this.plan(2, MELTING_TEMPERATURE, widestRange(this.problem)));
      deviation.add(wireOf(this.model.nets, this.model.slots, this.progress.working));
    }
    return meltingHeat(this.problem, deviation.value);
  }

  /** Returns the acceptance. The last round runs by itself, so that the frames on both sides of it can show its swaps. */
  private async *holdTemperature(rounds: number, schedule: VprSchedule): Phase<number> {
    const { temperature, rangeLimit } = schedule;
    const { timeUsed } = this.request;
    const { tally } = this.device;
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
      yield this.progress.step();
    }
    yield* this.runRounds(this.plan(1, temperature, rangeLimit));
    return (tally.accepted - before.accepted) / Math.max(tally.swaps - before.swaps, 1);
  }

  private plan(count: number, temperature: number, rangeLimit: number): Round[] {
    return Array.from({ length: count }, () =>
      planRound(this.model.grids, this.request.seed, this.roundNumber++, temperature, rangeLimit),
    );
  }

  private async *runRounds(rounds: readonly Round[]): Phase<void> {
    const { model, progress, device } = this;
    const before = device.cells;
    const cells = yield* this.during(device.run(rounds));
    for (let block = 0; block < cells.length; block++) progress.working[block] = model.slotOfCell[cells[block]];
    const draw = (): Layer[] => swapPairLayers(model, rounds[0], before, cells);
    progress.overlay = rounds.length === 1 ? { ...SWAP_PAIRS, usual: false, replaces: [], draw } : undefined;
  }

  /** Turns each pause of the device into a step. */
  private async *during<Result>(work: AsyncGenerator<void, Result, void>): Phase<Result> {
    const { progress, device } = this;
    for (;;) {
      const next = await work.next();
      progress.work = device.tally.swaps;
      progress.facts = device.facts;
      if (next.done) return next.value;
      yield progress.step();
    }
  }
}

export async function* runSpa(whole: FpgaProblem, request: Request): Phase<Placement> {
  if (request.settings.timing > 0 && request.settings.costModel === 'star+')
    throw new InputError('timing needs the bounding-box cost model, since star+ has no net weights');
  const beginning = begin(whole, request, new Random(request.seed));
  const { problem, slots, assignment, movable } = beginning;
  const progress = new Progress(slots, assignment);
  if (movable === 0) return progress.nearest();
  yield progress.step();
  const objective = new Objective(problem, slots, request.settings);
  const { nets } = objective;
  objective.reweigh(assignment, 1);
  if (nets.netCount === 0) return progress.nearest();
  yield progress.sample(objective, wireOf(nets, slots, assignment));
  const warm = yield* progress.during(warmStart(beginning, nets, request));
  const model = buildModel(slots, nets, assignment, { ...request, ...beginning.restrictions });
  yield progress.step();
  yield* new Run(beginning, objective, request, model, progress).anneal(movable, warm);
  return progress.nearest();
}
