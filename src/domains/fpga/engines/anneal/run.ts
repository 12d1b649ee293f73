import { equilibriumTemperature, geometric } from '../../../../algorithms/cooling.ts';
import type { RunRequest, Step } from '../../../../core/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { pow } from '../../../../core/portable-math.ts';
import { Random } from '../../../../core/random.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { Progress } from '../progress.ts';
import { type Assignment, Slots } from '../slots.ts';
import { fillAtRandom, keepLegal } from '../start.ts';
import { asBbCost, type WeightedNets, weightedNets } from '../weighted-nets.ts';
import { GlobalPlacer } from './global-placement.ts';
import { buildImage } from './image.ts';
import { Rounds } from './rounds.ts';
import { type AnnealSettings, PRESETS, type Preset } from './settings.ts';
import { layoutWindows } from './windows.ts';

type Request = RunRequest<Placement, AnnealSettings>;
type Phase<Result = void> = Generator<Step<Placement>, Result, void>;

/** Temperatures are in sites of wire. At this one, a move that adds one site is taken once in 55 times. */
const LAST_TEMPERATURE = 0.25;
/** Below 1, this spends more of the run near the end, where most of the gain is. */
const COOLING_SHAPE = 0.9;
/** The end of a run is at temperature 0. */
const QUENCH_SHARE = 0.005;
const FIRST_RANGE = 5;
const RANGE_GAIN = 2;
/** Costing the whole design is serial work, so it is done only this often in a run. */
const SAMPLES = 300;
/** The share of the progress bar that layouts get, and that of a time limit after which no more are begun. */
const GLOBAL_SHARE = 0.15;
/** One whole layout is worth more than any annealing, so it is cut short only at this share of a time limit. */
const MOST_TIME_FOR_LAYOUT = 0.7;
/** Under a time limit rounds are short, so that even a few of them make a schedule. */
const TIMED_SWEEPS_PER_ROUND = 12;
/** A run under a time limit aims to end here, so that the limit does not cut off its quench. */
const TIME_MARGIN = 0.98;
/** A shorter run ends before a thread has started. */
const FEWEST_MOVES_FOR_HELPERS = 2e6;

class Run {
  private readonly preset: Preset;
  private readonly sweeps: number;
  private readonly widest: number;

  constructor(
    private readonly request: Request,
    slots: Slots,
    private readonly nets: WeightedNets,
    private readonly rounds: Rounds,
    private readonly progress: Progress,
  ) {
    this.preset = PRESETS[request.effort];
    this.sweeps = request.settings.sweeps ?? this.preset.sweeps;
    this.widest = Math.max(slots.device.width, slots.device.height);
    if (request.timeUsed || this.sweeps * nets.blockCount >= FEWEST_MOVES_FOR_HELPERS) rounds.recruit(request.helpers);
  }

  /** Makes `assignment` the working placement. */
  adopt(assignment: Assignment): Step<Placement> {
    this.rounds.assignment = assignment;
    this.progress.working = this.rounds.assignment;
    return this.progress.sample(asBbCost(this.nets, this.rounds.cost()));
  }

  /** Lays the design out from several random starts, since some end folded, and goes on from the best. */
  *placeGlobally(placers: readonly GlobalPlacer[], random: Random): Phase {
    const { progress, preset } = this;
    const layouts = Math.max(preset.layouts, placers.length);
    const timeUsed = this.request.timeUsed ?? ((): number => 0);
    for (let layout = 0; layout < layouts; layout++) {
      if (layout > 0 && timeUsed() > (layout < placers.length ? MOST_TIME_FOR_LAYOUT / 2 : GLOBAL_SHARE)) break;
      progress.phase = layouts > 1 ? `Layout ${layout + 1} of ${layouts}` : 'Laying out';
      const placer = placers[layout % placers.length];
      if (layout < placers.length) yield* progress.during(placer.prepare());
      let assignment = placer.scatter(random);
      for (let pass = 0, fraction = 0; fraction < 1; pass++) {
        fraction = timeUsed() > MOST_TIME_FOR_LAYOUT ? 1 : pass / (preset.passes - 1);
        assignment = yield* progress.during(placer.pass(assignment, pass, fraction));
        progress.advanceTo((GLOBAL_SHARE * (layout + fraction)) / layouts);
        yield this.adopt(assignment);
      }
    }
    yield this.adopt(progress.bestAssignment);
  }

  /** `newShare` is the share of the movable blocks that the start did not place. */
  *firstTemperature(newShare: number, analytic: boolean): Phase<number> {
    const wirePerBlock = this.rounds.cost() / this.nets.blockCount;
    const fresh = newShare * wirePerBlock * (analytic ? this.preset.heat : 1 / 3);
    if (newShare === 1) return Math.max(fresh, LAST_TEMPERATURE);
    const probe = (temperature: number): number => this.rounds.probe(temperature, FIRST_RANGE);
    const settled = yield* this.progress.during(equilibriumTemperature(probe, LAST_TEMPERATURE, wirePerBlock));
    return Math.max(fresh, settled);
  }

  *cool(firstTemperature: number, firstRange: number): Phase {
    const { progress, rounds } = this;
    const { aimedShare, acceptance: target } = this.request.settings;
    const clock = this.clock();
    const from = progress.step().progress;
    const sweeps = clock ? TIMED_SWEEPS_PER_ROUND : Math.min(this.preset.sweepsPerRound, Math.ceil(this.sweeps / 16));
    let range = Math.min(firstRange, this.widest);
    let samples = 0;
    progress.phase = 'Annealing';
    for (let done = sweeps, fraction = 0; fraction < 1; done += sweeps) {
      fraction = Math.min(1, clock?.() ?? done / this.sweeps);
      const quench = fraction > 1 - QUENCH_SHARE;
      const temperature = quench ? 0 : geometric(firstTemperature, LAST_TEMPERATURE, pow(fraction, COOLING_SHAPE));
      const { moves, acceptance } = yield* progress.during(rounds.run({ sweeps, temperature, range, aimedShare }));
      range = clamp(range * (1 + RANGE_GAIN * (acceptance - target)), 1, this.widest);
      progress.moves += moves;
      progress.advanceTo(from + (1 - from) * fraction);
      if (fraction * SAMPLES < samples && fraction < 1) continue;
      samples = Math.floor(fraction * SAMPLES) + 1;
      yield progress.sample(asBbCost(this.nets, rounds.cost()), { temperature, acceptance });
    }
  }

  /** Under a time limit, the share of the time left now that will be used when two more rounds are over. */
  private clock(): (() => number) | undefined {
    const { timeUsed } = this.request;
    if (!timeUsed) return undefined;
    const began = timeUsed();
    let last = began;
    return () => {
      const now = timeUsed();
      const ahead = now + 2 * (now - last);
      last = now;
      return began < TIME_MARGIN ? (ahead - began) / (TIME_MARGIN - began) : 1;
    };
  }
}

export function* runAnneal(problem: FpgaProblem, request: Request): Phase<Placement> {
  const slots = new Slots(problem.device);
  const kept = keepLegal(problem, slots, request);
  const random = new Random(request.seed);
  const progress = new Progress(slots, fillAtRandom(problem, slots, kept, random));
  const lockedSlots = kept.filter((_, block) => request.locked?.[block]);
  const movable = kept.length - lockedSlots.length;
  if (movable === 0) return progress.best();
  yield progress.step();

  const nets = weightedNets(problem.circuit.netlist);
  const image = yield* progress.during(buildImage({ problem, slots, nets, lockedSlots }));
  yield progress.step();
  const run = new Run(request, slots, nets, new Rounds(slots, image, kept.length, request.seed), progress);
  yield progress.step();
  yield run.adopt(progress.working);

  const newShare = kept.reduce((count, slot) => count + Number(slot < 0), 0) / movable;
  const analytic = request.settings.begin === 'analytic';
  if (analytic && newShare > 0) {
    const placers = layoutWindows(problem, slots, kept).map(
      (window) => new GlobalPlacer(problem, slots, nets, kept, window),
    );
    yield* run.placeGlobally(placers, random);
  }
  const temperature = yield* run.firstTemperature(newShare, analytic);
  yield* run.cool(temperature, analytic ? FIRST_RANGE : Number.POSITIVE_INFINITY);
  return progress.best();
}
