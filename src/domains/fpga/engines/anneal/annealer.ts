// The annealing phase of `anneal`: where its temperature starts, and how it falls.

import { equilibriumTemperature, geometric } from '../../../../algorithms/search/cooling.ts';
import type { RunRequest } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { exp, log, pow } from '../../../../core/portable-math.ts';
import type { Placement } from '../../model.ts';
import { Swapper } from '../../place/swapper.ts';
import { wireOf } from '../../place/weighted-nets.ts';
import type { Phase, PlacementTracker } from '../tracker.ts';
import type { Plan } from './plan.ts';
import type { Rounds } from './rounds.ts';
import type { AnnealSettings } from './settings.ts';
import { Steering } from './steering.ts';

/** Temperatures are in sites of wire. At this one, a move that adds one site is taken once in 55 times. */
const LAST_TEMPERATURE = 0.25;
/** Even a layout of very short nets starts this hot, so that blocks can leave the sites that legalization gave them. */
const COLDEST_START = 0.5;
/** Below 1, this spends more of the run near the end, where most of the gain is. */
const COOLING_SHAPE = 0.9;
/** This share at the end of a cooling runs at temperature 0. */
const QUENCH_SHARE = 0.005;
/** The temperature of a full shake, as a multiple of the wire per block. The overall shape survives it. */
const SHAKEN_HEAT = 0.7;
/** A random start begins at this multiple of its wire per block. */
const MELTED_HEAT = 1 / 3;
/** Even a start that is already cold gets this share of the sweeps. */
const MIN_SHARE = 0.08;
const FIRST_RANGE = 2;
/** Costing the whole design is serial work, so it is done only this often in a run. */
const SAMPLES = 300;
const MIN_ROUNDS = 8;
/** Under a time limit rounds are short, so that even a few of them make a schedule. */
const TIMED_SWEEPS_PER_ROUND = 12;
/** A run under a time limit aims to end here, so that the limit does not cut off its quench. */
const TIME_MARGIN = 0.98;
/** Paths within this share of the critical one get weight, at the start and at the end of a cooling. */
const FIRST_SMOOTHING = 0.16;
const LAST_SMOOTHING = 0.018;
/** A timing weight decays to 1/e over this share of a cooling. */
const WEIGHT_HORIZON = 0.4;
/** Carry chains move between rounds, and each gets this many moves for a sweep of the other blocks. */
const CHAIN_MOVES_PER_SWEEP = 0.5;

/** `share` is the part of a full run's sweeps that it takes to cool from `temperature` at the usual pace. */
type Heat = Readonly<Record<'temperature' | 'share', number>>;

export class Annealer {
  /** The wire of the working placement. */
  private wire = 0;
  /** The part of it that is on nets between locked blocks, which the kernel does not see. */
  private heldWire = 0;

  constructor(
    private readonly request: RunRequest<Placement, AnnealSettings>,
    private readonly tracker: PlacementTracker,
    private readonly rounds: Rounds,
    private readonly plan: Plan,
  ) {}

  *run(): Phase {
    const { tracker, rounds } = this;
    const { objective, initial, working } = tracker;
    const moving = yield* tracker.during(rounds.wire());
    this.wire = initial.movable < working.length ? wireOf(objective.wires, initial.slots, working) : moving;
    this.heldWire = this.wire - moving;
    yield tracker.sampleWire(this.wire);
    tracker.phase = 'Annealing';
    this.reweigh(0, 1);
    yield* this.cool(yield* this.firstHeat());
  }

  /** `fraction` says how far the cooling has come, and `passed` how much of it has gone by since the last call. */
  private reweigh(fraction: number, passed: number): void {
    const { objective, working } = this.tracker;
    const smoothing = geometric(FIRST_SMOOTHING, LAST_SMOOTHING, fraction);
    if (objective.reweigh(working, { smoothing }, exp(-passed / WEIGHT_HORIZON), this.wire))
      this.rounds.reweigh(objective.demands, objective.linkScale / objective.wireShare);
  }

  private *firstHeat(): Phase<Heat> {
    const { tracker, rounds } = this;
    const { newShare, movable, shake, kept, problem } = tracker.initial;
    const wirePerBlock = this.wire / kept.length;
    const fresh = newShare * wirePerBlock * (this.request.settings.begin === 'analytic' ? this.plan.heat : MELTED_HEAT);
    if (newShare === 1) return { temperature: Math.max(fresh, COLDEST_START), share: 1 };
    const ranges = problem.device.siteTypes.map(() => FIRST_RANGE);
    const probe = (temperature: number): Generator<void, number, void> =>
      rounds.probe({ sweeps: 1, temperature: temperature / tracker.objective.wireShare, ranges, shares: [1, 0, 0] });
    const settled = yield* tracker.during(equilibriumTemperature(probe, LAST_TEMPERATURE, wirePerBlock));
    const shaken = Math.max(SHAKEN_HEAT * wirePerBlock, settled, 2 * LAST_TEMPERATURE);
    const temperature = Math.max(fresh, geometric(settled, shaken, shake));
    const share = log(temperature / LAST_TEMPERATURE) / log(shaken / LAST_TEMPERATURE);
    // A few free blocks among locked ones find their places quickly, so the run is shorter unless they are shaken.
    const freedom = Math.max(movable / kept.length, shake, newShare);
    return { temperature, share: clamp(share * freedom, MIN_SHARE, 1) };
  }

  private *cool(heat: Heat): Phase {
    const { tracker, rounds, plan } = this;
    const { initial, objective, random, working } = tracker;
    const { chains, device, typeOfBlock } = initial.problem;
    const { settings } = this.request;
    const swapper = chains.length > 0 ? new Swapper(initial, objective.nets, working, random) : undefined;
    const aims = {
      ...settings,
      isTimed: objective.graph !== undefined,
    };
    const widest = Math.max(device.width, device.height);
    const steering = new Steering(
      aims,
      device.siteTypes.length,
      settings.begin === 'analytic' ? FIRST_RANGE : widest,
      widest,
    );
    const clock = this.clock();
    const from = tracker.progress;
    const total = settings.sweeps ?? Math.ceil(heat.share * plan.sweeps);
    const sweeps = clock ? TIMED_SWEEPS_PER_ROUND : Math.min(plan.sweepsPerRound, Math.ceil(total / MIN_ROUNDS));
    let samples = 0;
    for (let done = sweeps, fraction = 0; fraction < 1; done += sweeps) {
      const before = fraction;
      fraction = Math.min(1, clock?.() ?? done / total);
      const quench = fraction > 1 - QUENCH_SHARE;
      const temperature = quench ? 0 : geometric(heat.temperature, LAST_TEMPERATURE, pow(fraction, COOLING_SHAPE));
      this.reweigh(fraction, Math.max(fraction - before, 0));
      const { ranges, shares } = steering;
      if (swapper) {
        swapper.moveChains(
          Math.ceil(CHAIN_MOVES_PER_SWEEP * sweeps),
          temperature,
          ranges[typeOfBlock[chains[0].blocks[0]]] + 1,
        );
        yield* tracker.during(rounds.reload());
      }
      // The kernel's wire has its full weight, so its temperature is higher by as much as its timing weights.
      const round = { sweeps, temperature: temperature / objective.wireShare, ranges, shares };
      const result = yield* tracker.during(rounds.run(round));
      const acceptance = steering.update(result);
      for (const { tried } of result.byKind) tracker.work += tried;
      tracker.advanceTo(from + (1 - from) * fraction);
      if (fraction * SAMPLES < samples && fraction < 1) continue;
      samples = Math.floor(fraction * SAMPLES) + 1;
      this.wire = this.heldWire + (yield* tracker.during(rounds.wire()));
      yield tracker.sampleWire(this.wire, { temperature, acceptance });
    }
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
