// The default placer. It finds the overall shape analytically, which annealing does only slowly, and then anneals from
// a temperature that is low enough to keep that shape.
//
// 1. Layout (global-placement.ts). Each pass solves a quadratic placement in which every block is anchored at its last
//    slot, and then spreads the blocks over the slots by recursive bisection. The anchors stiffen from pass to pass.
//    Some layouts end folded, so several are made from random starts and the cheapest is kept.
// 2. Annealing (below). The temperature starts in proportion to the wire per block, falls geometrically over a fixed
//    number of sweeps, and ends in a quench. A sweep offers each block one swap. Most sweeps pick targets within a
//    range limit that is steered to a target acceptance; the others aim at the median of the block's nets. A small
//    clustered design is cooled several times, each time from the best placement so far.
//
// The cost is VPR's weighted bounding box. Timing adds two-pin nets, which are weighted anew between rounds
// (place/objective.ts). The inner loop is a SIMD kernel that costs a move in constant time for each net (kernel.as.ts).
// A round of sweeps cuts the device into regions, and anneals each with all other blocks held where the round began
// (rounds.ts). Threads take the regions in any order, so their number cannot change the result. Carry chains move
// between rounds. Given an existing placement, only its missing blocks are laid out, and annealing begins at its
// equilibrium temperature, or hotter if it is shaken.
//
// It follows no single paper. The cost, the swap and the range limit are VPR's (Betz and Rose, FPL 1997); unlike VPR,
// it does not melt the design, and its schedule does not adapt to the acceptance. The equilibrium temperature is that
// of Rose, Klebsch and Wolf (1990). docs/domains/fpga.md gives the figures for each effort.

import { sum } from 'd3-array';
import { equilibriumTemperature, geometric } from '../../../../algorithms/search/cooling.ts';
import type { Engine, RunRequest, Step } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { exp, log, pow } from '../../../../core/portable-math.ts';
import { ALL_RESTRICTIONS } from '../../../../core/restrictions.ts';
import { type FpgaProblem, isPad, type Placement } from '../../model.ts';
import { blendedGoal } from '../../place/objective.ts';
import type { Assignment } from '../../place/slots.ts';
import { Swapper } from '../../place/swapper.ts';
import { ANNEALING_SERIES, type Phase, PlacementTracker } from '../tracker.ts';
import { GlobalPlacer } from './global-placement.ts';
import { buildImage } from './image.ts';
import { layoutWindows } from './pools.ts';
import { helpWithRounds, type Job, Rounds } from './rounds.ts';
import { type AnnealSettings, annealSettings, type Preset, presetFor } from './settings.ts';

type Request = RunRequest<Placement, AnnealSettings>;
type Cooling = Readonly<Record<'share' | 'until' | 'samples', number>>;

/** Temperatures are in sites of wire. At this one, a move that adds one site is taken once in 55 times. */
const LAST_TEMPERATURE = 0.25;
/** Below 1, this spends more of the run near the end, where most of the gain is. */
const COOLING_SHAPE = 0.9;
/** This share at the end of a cooling runs at temperature 0. */
const QUENCH_SHARE = 0.005;
/** The temperature of a full shake, as a multiple of the wire per block. The overall shape survives it. */
const SHAKEN_HEAT = 0.7;
/** Even a start that is already cold gets this share of the sweeps. */
const MIN_SHARE = 0.08;
/** The last of several coolings begins at this share of the first one's temperature. */
const LAST_REHEAT = 0.15;
const FIRST_RANGE = 5;
const RANGE_GAIN = 2;
/** Costing the whole design is serial work, so it is done only this often in a run. */
const SAMPLES = 300;
/** The layouts' share of the progress bar. After this share of a time limit, no further layout begins. */
const GLOBAL_SHARE = 0.15;
/** One whole layout is worth more than any annealing, so it is cut short only at this share of a time limit. */
const MAX_LAYOUT_TIME = 0.7;
/** Under a time limit rounds are short, so that even a few of them make a schedule. */
const TIMED_SWEEPS_PER_ROUND = 12;
/** A run under a time limit aims to end here, so that the limit does not cut off its quench. */
const TIME_MARGIN = 0.98;
/** A run with fewer moves would end before a helper thread has started. */
const MIN_MOVES_FOR_HELPERS = 2e6;
/** The exponent of criticality at the start and at the end of a cooling. */
const EXPONENTS = [10, 40];
/** A timing weight decays to 1/e over this share of a cooling. */
const WEIGHT_HORIZON = 0.125;
/** Carry chains move between rounds, and each gets this many moves for a sweep of the other blocks. */
const CHAIN_MOVES_PER_SWEEP = 0.5;

class AnnealRun {
  private readonly preset: Preset;
  private readonly sweeps: number;

  constructor(
    private readonly request: Request,
    private readonly tracker: PlacementTracker,
    private readonly rounds: Rounds,
  ) {
    const { initial, objective } = tracker;
    const isClustered = !initial.problem.architecture.lutBlock;
    this.preset = presetFor(request.effort, isClustered ? objective.wires.netsOfBlock.length : undefined);
    this.sweeps = request.settings.sweeps ?? this.preset.sweeps;
    // Helper threads take a while to start, so they start during the layout.
    if (initial.newShare === 1) this.startHelpers(this.sweeps);
  }

  /** Makes `assignment` the working placement. */
  adopt(assignment: Assignment): Step<Placement> {
    this.rounds.assignment.set(assignment);
    this.tracker.working = this.rounds.assignment;
    return this.tracker.sample(this.rounds.cost());
  }

  /** `fraction` says how far the cooling has come, and `passed` how much of it has gone by since the last call. */
  reweigh(fraction: number, passed: number): void {
    const exponent = geometric(EXPONENTS[0], EXPONENTS[1], fraction);
    const { objective, working } = this.tracker;
    if (objective.reweigh(working, exponent, exp(-passed / WEIGHT_HORIZON)))
      this.rounds.reweigh(objective.nets.weights);
  }

  /** Lays the design out from several random starts, since some end folded, and goes on from the best. */
  *placeGlobally(): Phase {
    const { tracker, preset } = this;
    const { initial, objective, random } = tracker;
    const placers = layoutWindows(initial).map((window) => new GlobalPlacer(initial, objective.wires, window));
    const layouts = Math.max(preset.layouts, placers.length);
    const timeUsed = this.request.timeUsed ?? ((): number => 0);
    for (let layout = 0; layout < layouts; layout++) {
      if (layout > 0 && timeUsed() > (layout < placers.length ? MAX_LAYOUT_TIME / 2 : GLOBAL_SHARE)) break;
      tracker.phase = layouts > 1 ? `Layout ${layout + 1} of ${layouts}` : 'Laying out';
      const placer = placers[layout % placers.length];
      if (layout < placers.length) yield* tracker.during(placer.prepare());
      let assignment = placer.scatter(random);
      for (let pass = 0, fraction = 0; fraction < 1; pass++) {
        fraction = timeUsed() > MAX_LAYOUT_TIME ? 1 : pass / (preset.passes - 1);
        assignment = yield* tracker.during(placer.pass(assignment, pass, fraction));
        tracker.advanceTo((GLOBAL_SHARE * (layout + fraction)) / layouts);
        yield this.adopt(assignment);
      }
    }
    yield this.adopt(tracker.bestAssignment);
  }

  /** Also returns the share of a full run's sweeps that it takes to cool from that temperature at the usual pace. */
  *firstTemperature(analytic: boolean): Phase<{ temperature: number; share: number }> {
    const { newShare, movable, shake, kept } = this.tracker.initial;
    const wirePerBlock = this.rounds.cost() / kept.length;
    const fresh = newShare * wirePerBlock * (analytic ? this.preset.heat : 1 / 3);
    if (newShare === 1) return { temperature: Math.max(fresh, LAST_TEMPERATURE), share: 1 };
    const probe = (temperature: number): number => this.rounds.probe(temperature, FIRST_RANGE);
    const settled = yield* this.tracker.during(equilibriumTemperature(probe, LAST_TEMPERATURE, wirePerBlock));
    const shaken = Math.max(SHAKEN_HEAT * wirePerBlock, settled, 2 * LAST_TEMPERATURE);
    const temperature = Math.max(fresh, geometric(settled, shaken, shake));
    const share = log(temperature / LAST_TEMPERATURE) / log(shaken / LAST_TEMPERATURE);
    // A few free blocks among locked ones find their places quickly, so the run is shorter unless they are shaken.
    const freedom = Math.max(movable / kept.length, shake, newShare);
    return { temperature, share: clamp(share * freedom, MIN_SHARE, 1) };
  }

  /** Cools once, and then again from the best so far, each time from a lower temperature. */
  *anneal(firstTemperature: number, firstRange: number, share: number): Phase {
    const { tracker, request } = this;
    const coolings = share < 1 || request.timeUsed || request.settings.sweeps ? 1 : this.preset.coolings;
    const from = tracker.progress;
    for (let cooling = 0; cooling < coolings; cooling++) {
      if (cooling > 0) yield this.adopt(tracker.bestAssignment);
      tracker.phase = coolings > 1 ? `Annealing, ${cooling + 1} of ${coolings}` : 'Annealing';
      const reheat = cooling > 0 ? pow(LAST_REHEAT, cooling / (coolings - 1)) : 1;
      const temperature = Math.max(firstTemperature * reheat, LAST_TEMPERATURE);
      const until = from + ((1 - from) * (cooling + 1)) / coolings;
      yield* this.cool(temperature, firstRange, { share, until, samples: SAMPLES / coolings });
    }
  }

  /** One cooling, which takes `share` of the usual sweeps and moves the progress bar up to `until`. */
  private *cool(firstTemperature: number, firstRange: number, { share, until, samples: sampleCount }: Cooling): Phase {
    const { tracker, rounds } = this;
    const { initial, objective, random } = tracker;
    const { chains, device } = initial.problem;
    const swapper = chains.length > 0 ? new Swapper(initial, objective.nets, rounds.assignment, random) : undefined;
    const widest = Math.max(device.width, device.height);
    const { aimedShare = this.preset.aimedShare, acceptance: target = this.preset.acceptance } = this.request.settings;
    const clock = this.clock();
    const from = tracker.progress;
    const total = this.request.settings.sweeps ?? Math.ceil(share * this.sweeps);
    const sweeps = clock ? TIMED_SWEEPS_PER_ROUND : Math.min(this.preset.sweepsPerRound, Math.ceil(total / 16));
    if (initial.newShare < 1) this.startHelpers(total);
    let range = Math.min(firstRange, widest);
    let samples = 0;
    for (let done = sweeps, fraction = 0; fraction < 1; done += sweeps) {
      const before = fraction;
      fraction = Math.min(1, clock?.() ?? done / total);
      const quench = fraction > 1 - QUENCH_SHARE;
      const temperature = quench ? 0 : geometric(firstTemperature, LAST_TEMPERATURE, pow(fraction, COOLING_SHAPE));
      this.reweigh(fraction, Math.max(fraction - before, 0));
      swapper?.moveChains(Math.ceil(CHAIN_MOVES_PER_SWEEP * sweeps), temperature, range + 1);
      const { moves, acceptance } = yield* tracker.during(rounds.run({ sweeps, temperature, range, aimedShare }));
      range = clamp(range * (1 + RANGE_GAIN * (acceptance - target)), 1, widest);
      tracker.work += moves;
      tracker.advanceTo(from + (until - from) * fraction);
      if (fraction * sampleCount < samples && fraction < 1) continue;
      samples = Math.floor(fraction * sampleCount) + 1;
      yield tracker.sample(rounds.cost(), { temperature, acceptance });
    }
  }

  private startHelpers(sweeps: number): void {
    const { timeUsed, helpers } = this.request;
    const moves = sweeps * this.tracker.initial.movable;
    if (timeUsed || moves >= MIN_MOVES_FOR_HELPERS) this.rounds.startHelpers(helpers);
  }

  /** Under a time limit, measures how far a cooling that starts now has come. It looks two rounds ahead. */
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

/** The block count that decides how many regions there are. Next to clusters, pads are too little work to count. */
function workload({ architecture, circuit }: FpgaProblem): number {
  return sum(circuit.kindOfBlock, (kind) => Number(architecture.lutBlock !== undefined || !isPad(kind)));
}

export function* runAnneal(whole: FpgaProblem, request: Request): Phase<Placement> {
  const tracker = new PlacementTracker(whole, request, request.settings.timing);
  const { problem, slots, kept, locked, regions, movable, newShare } = tracker.initial;
  if (movable === 0) return tracker.nearest();
  yield tracker.step();

  const { nets } = tracker.objective;
  const lockedSlots = kept.filter((_, block) => locked[block]);
  const image = yield* tracker.during(buildImage({ problem, slots, nets, lockedSlots, regions }));
  yield tracker.step();
  const run = new AnnealRun(request, tracker, new Rounds(slots, image, nets, workload(problem), request.seed));
  yield tracker.step();
  yield run.adopt(tracker.working);

  const analytic = request.settings.begin === 'analytic';
  if (analytic && newShare > 0) yield* run.placeGlobally();
  run.reweigh(0, 1);
  const { temperature, share } = yield* run.firstTemperature(analytic);
  yield* run.anneal(temperature, analytic ? FIRST_RANGE : Number.POSITIVE_INFINITY, share);
  return tracker.nearest();
}

export const anneal: Engine<FpgaProblem, Placement, AnnealSettings> = {
  id: 'anneal',
  summary: 'An analytic start, then annealing with SIMD on all cores.',
  settings: annealSettings,
  series: ANNEALING_SERIES,
  workUnit: 'moves',
  honours: ALL_RESTRICTIONS,
  goal: blendedGoal,
  run: runAnneal,
  help: (job) => helpWithRounds(job as Job),
};
