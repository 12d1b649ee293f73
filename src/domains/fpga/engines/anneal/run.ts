import { equilibriumTemperature, geometric } from '../../../../algorithms/search/cooling.ts';
import type { RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { exp, log, pow } from '../../../../core/portable-math.ts';
import { Random } from '../../../../core/random.ts';
import { resumed } from '../../../../core/steps.ts';
import { type FpgaProblem, isPad, type Placement } from '../../model.ts';
import { Swapper } from '../classic/swapper.ts';
import { Objective } from '../objective.ts';
import { type Phase, Progress } from '../progress.ts';
import type { Assignment } from '../slots.ts';
import { type Beginning, begin } from '../start.ts';
import type { WeightedNets } from '../weighted-nets.ts';
import { GlobalPlacer } from './global-placement.ts';
import { buildImage } from './image.ts';
import { Rounds } from './rounds.ts';
import { type AnnealSettings, type Preset, presetFor } from './settings.ts';
import { layoutWindows } from './windows.ts';

type Request = RunRequest<Placement, AnnealSettings>;
type Stretch = Readonly<Record<'share' | 'until' | 'samples', number>>;

/** Temperatures are in sites of wire. At this one, a move that adds one site is taken once in 55 times. */
const LAST_TEMPERATURE = 0.25;
/** Below 1, this spends more of the run near the end, where most of the gain is. */
const COOLING_SHAPE = 0.9;
/** The end of a run is at temperature 0. */
const QUENCH_SHARE = 0.005;
/** The temperature of a full shake, over the wire a block has. The overall shape survives it. */
const SHAKEN_HEAT = 0.7;
/** Even a frozen start gets this share of the sweeps. */
const LEAST_SHARE = 0.08;
/** The last of several coolings begins at this share of the first one's temperature. */
const LAST_REHEAT = 0.15;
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
/** The power of criticality at the start and the end of a cooling, and the share of one in which weights are forgotten. */
const EXPONENTS = [10, 40];
const WEIGHT_HORIZON = 0.125;
/** Carry chains move between rounds, and each gets this many moves for a sweep of the other blocks. */
const CHAIN_MOVES_PER_SWEEP = 0.5;

class Run {
  private readonly nets: WeightedNets;
  private readonly preset: Preset;
  private readonly sweeps: number;
  private readonly widest: number;

  constructor(
    private readonly request: Request,
    private readonly beginning: Beginning,
    private readonly objective: Objective,
    private readonly rounds: Rounds,
    private readonly progress: Progress,
  ) {
    const { slots, newShare } = beginning;
    this.nets = objective.nets;
    this.preset = presetFor(request.effort, beginning.problem.packing && objective.wires.netsOfBlock.length);
    this.sweeps = request.settings.sweeps ?? this.preset.sweeps;
    this.widest = Math.max(slots.device.width, slots.device.height);
    // Helpers take a while to start, which the layout hides.
    if (newShare === 1) this.recruit(this.sweeps);
  }

  /** Makes `assignment` the working placement. */
  adopt(assignment: Assignment): Step<Placement> {
    this.rounds.assignment = assignment;
    this.progress.working = this.rounds.assignment;
    return this.progress.sample(this.objective, this.rounds.cost());
  }

  /** `passed` is the share of a cooling since the last time. */
  reweigh(fraction: number, passed: number): void {
    const exponent = geometric(EXPONENTS[0], EXPONENTS[1], fraction);
    if (this.objective.reweigh(this.rounds.assignment, exponent, exp(-passed / WEIGHT_HORIZON)))
      this.rounds.reweigh(this.nets.weights);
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

  /** Also gives the share of a whole run's sweeps that cooling from there takes, at the same pace. */
  *firstTemperature(analytic: boolean): Phase<{ temperature: number; share: number }> {
    const { newShare, movable } = this.beginning;
    const shake = resumed(this.request.start)?.shake ?? 0;
    const wirePerBlock = this.rounds.cost() / this.nets.blockCount;
    const fresh = newShare * wirePerBlock * (analytic ? this.preset.heat : 1 / 3);
    if (newShare === 1) return { temperature: Math.max(fresh, LAST_TEMPERATURE), share: 1 };
    const probe = (temperature: number): number => this.rounds.probe(temperature, FIRST_RANGE);
    const settled = yield* this.progress.during(equilibriumTemperature(probe, LAST_TEMPERATURE, wirePerBlock));
    const shaken = Math.max(SHAKEN_HEAT * wirePerBlock, settled, 2 * LAST_TEMPERATURE);
    const temperature = Math.max(fresh, geometric(settled, shaken, shake));
    const share = log(temperature / LAST_TEMPERATURE) / log(shaken / LAST_TEMPERATURE);
    // Among locked blocks a few free ones soon find their places, unless they are shaken loose.
    const freedom = Math.max(movable / this.nets.blockCount, shake, newShare);
    return { temperature, share: clamp(share * freedom, LEAST_SHARE, 1) };
  }

  /** Cools once, and then again from the best so far, each time from a lower temperature. */
  *anneal(firstTemperature: number, firstRange: number, share: number, random: Random): Phase {
    const { progress, request } = this;
    const coolings = share < 1 || request.timeUsed || request.settings.sweeps ? 1 : this.preset.coolings;
    const from = progress.step().progress;
    for (let cooling = 0; cooling < coolings; cooling++) {
      if (cooling > 0) yield this.adopt(progress.bestAssignment);
      progress.phase = coolings > 1 ? `Annealing, ${cooling + 1} of ${coolings}` : 'Annealing';
      const temperature =
        cooling > 0 ? firstTemperature * pow(LAST_REHEAT, cooling / (coolings - 1)) : firstTemperature;
      const until = from + ((1 - from) * (cooling + 1)) / coolings;
      yield* this.cool(
        Math.max(temperature, LAST_TEMPERATURE),
        firstRange,
        { share, until, samples: SAMPLES / coolings },
        random,
      );
    }
  }

  /** `until` is the progress at its end. */
  private *cool(
    firstTemperature: number,
    firstRange: number,
    { share, until, samples: sampleCount }: Stretch,
    random: Random,
  ): Phase {
    const { progress, rounds, beginning } = this;
    const chains =
      beginning.problem.chains.length > 0 ? new Swapper(beginning, this.nets, rounds.assignment, random) : undefined;
    const { aimedShare = this.preset.aimedShare, acceptance: target = this.preset.acceptance } = this.request.settings;
    const clock = this.clock();
    const from = progress.step().progress;
    const total = this.request.settings.sweeps ?? Math.ceil(share * this.sweeps);
    const sweeps = clock ? TIMED_SWEEPS_PER_ROUND : Math.min(this.preset.sweepsPerRound, Math.ceil(total / 16));
    if (this.beginning.newShare < 1) this.recruit(total);
    let range = Math.min(firstRange, this.widest);
    let samples = 0;
    for (let done = sweeps, fraction = 0; fraction < 1; done += sweeps) {
      const before = fraction;
      fraction = Math.min(1, clock?.() ?? done / total);
      const quench = fraction > 1 - QUENCH_SHARE;
      const temperature = quench ? 0 : geometric(firstTemperature, LAST_TEMPERATURE, pow(fraction, COOLING_SHAPE));
      this.reweigh(fraction, Math.max(fraction - before, 0));
      chains?.moveChains(Math.ceil(CHAIN_MOVES_PER_SWEEP * sweeps), temperature, range + 1);
      const { moves, acceptance } = yield* progress.during(rounds.run({ sweeps, temperature, range, aimedShare }));
      range = clamp(range * (1 + RANGE_GAIN * (acceptance - target)), 1, this.widest);
      progress.work += moves;
      progress.advanceTo(from + (until - from) * fraction);
      if (fraction * sampleCount < samples && fraction < 1) continue;
      samples = Math.floor(fraction * sampleCount) + 1;
      yield progress.sample(this.objective, rounds.cost(), { temperature, acceptance });
    }
  }

  private recruit(sweeps: number): void {
    const { timeUsed, helpers } = this.request;
    if (timeUsed || sweeps * this.beginning.movable >= FEWEST_MOVES_FOR_HELPERS) this.rounds.recruit(helpers);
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

/** Beside clusters, pads are too little work to count when the device is cut into regions. */
function splittable({ packing, circuit }: FpgaProblem): number {
  return circuit.kindOfBlock.reduce((count, kind) => count + Number(!packing || !isPad(kind)), 0);
}

export function* runAnneal(whole: FpgaProblem, request: Request): Phase<Placement> {
  const random = new Random(request.seed);
  const beginning = begin(whole, request, random);
  const { problem, slots, kept, newShare } = beginning;
  const { locked, regions = [] } = beginning.restrictions;
  const progress = new Progress(slots, beginning.assignment);
  if (beginning.movable === 0) return progress.nearest();
  yield progress.step();

  const objective = new Objective(problem, slots, request.settings);
  const { nets } = objective;
  const lockedSlots = kept.filter((_, block) => locked?.[block]);
  const image = yield* progress.during(buildImage({ problem, slots, nets, lockedSlots, regions }));
  yield progress.step();
  const run = new Run(
    request,
    beginning,
    objective,
    new Rounds(slots, image, nets, splittable(problem), request.seed),
    progress,
  );
  yield progress.step();
  yield run.adopt(progress.working);

  const analytic = request.settings.begin === 'analytic';
  if (analytic && newShare > 0) {
    const placers = layoutWindows(beginning).map(
      (window) => new GlobalPlacer(beginning, objective.wires, regions, window),
    );
    yield* run.placeGlobally(placers, random);
  }
  run.reweigh(0, 1);
  const { temperature, share } = yield* run.firstTemperature(analytic);
  yield* run.anneal(temperature, analytic ? FIRST_RANGE : Number.POSITIVE_INFINITY, share, random);
  return progress.nearest();
}
