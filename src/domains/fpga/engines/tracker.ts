// What all placers share: an initial placement, an objective, and the best assignment so far.

import { COOLING_SERIES } from '../../../algorithms/search/cooling.ts';
import type { Figures, RunRequest, SeriesInfo, Step } from '../../../core/contracts/engine.ts';
import { Random } from '../../../core/random.ts';
import { Tracker } from '../../../core/tracker.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { type InitialPlacement, initialPlacement } from '../place/initial.ts';
import { Objective } from '../place/objective.ts';
import type { Assignment } from '../place/slots.ts';
import { wireOf } from '../place/weighted-nets.ts';

/** A part of a run, which yields steps. */
export type Phase<Result = void> = Generator<Step<Placement>, Result, void>;

export const COST_SERIES: SeriesInfo = { id: 'cost', title: 'Cost', scale: 'log' };
export const PATH_SERIES: SeriesInfo = {
  id: 'criticalPath',
  title: 'Critical path (ns)',
  scale: 'linear',
  optional: true,
};
export const ANNEALING_SERIES = [COST_SERIES, PATH_SERIES, ...COOLING_SERIES];

export class PlacementTracker extends Tracker<Placement, Assignment> {
  readonly random: Random;
  readonly initial: InitialPlacement;
  /** It must be complete and legal whenever a step is made. */
  working: Assignment;
  private built?: Objective;

  constructor(
    problem: FpgaProblem,
    request: RunRequest<Placement, unknown>,
    private readonly settings: { readonly timing?: number } = { timing: 0 },
  ) {
    super(
      () => this.working.slice(),
      (assignment) => this.initial.slots.toPlacement(assignment),
    );
    this.random = new Random(request.seed);
    this.initial = initialPlacement(problem, request, this.random);
    this.working = this.initial.assignment;
    this.offer(Number.POSITIVE_INFINITY);
  }

  /** It takes a while on a large design, so it is built on first use, after the engine's first step. */
  get objective(): Objective {
    this.built ??= new Objective(this.initial.problem, this.initial.slots, this.settings.timing);
    return this.built;
  }

  /** The weighted half-perimeters of the working placement, computed from scratch. */
  get wire(): number {
    return wireOf(this.objective.nets, this.initial.slots, this.working);
  }

  /** Gives the nets their first weights, and returns whether any move can change the cost. */
  *prepare(): Phase<boolean> {
    if (this.initial.movable === 0) return false;
    yield this.step();
    this.objective.reweigh(this.working, { exponent: 1 });
    return this.objective.nets.netCount > 0;
  }

  get bestAssignment(): Assignment {
    return this.incumbent?.state ?? this.working;
  }

  /** Offers the working placement, whose weighted nets come to `weighted`, and reports it with any other series. */
  sample(weighted: number, others?: Figures): Step<Placement> {
    return this.sampleWire(this.objective.graph ? undefined : weighted, others);
  }

  /** The same, given the wire alone or nothing. */
  sampleWire(wire?: number, others?: Figures): Step<Placement> {
    const { series, blended } = this.objective.measure(this.working, wire);
    this.offer(blended);
    return this.step({ ...series, ...others });
  }
}
