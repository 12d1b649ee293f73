import type { Random } from '../../../../core/random.ts';
import { finished } from '../../../../core/steps.ts';
import { CONGESTION_WEIGHT, DENSITY_WEIGHT, wirelengthScale } from '../../metrics/proxy.ts';
import { Coarse, clustersOf } from '../anneal/coarse.ts';
import { ProxyCost, type ProxyTerms } from '../anneal/proxy-cost.ts';
import type { Edges } from '../lattice.ts';
import { scatter } from '../legalize.ts';
import { legalizeMacros } from '../legalize-macros.ts';
import { greedyOrder, mirrorsOf, type Task } from '../task.ts';
import { ActionGrid } from './action-grid.ts';
import { Graph } from './graph.ts';
import { Hints } from './hints.ts';
import { linksOf, neighboursWithPins, topologicalRanks } from './links.ts';
import { Springs } from './springs.ts';

/** The paper's weight of density and of congestion, for a design whose objective is wirelength. */
const PAPER_WEIGHT = 0.01;
export const ORIENTATION_PASSES = 2;

/** The macros that an episode has placed so far, in order. */
export interface Canvas {
  readonly placed: Edges[];
  /** Whether some macro found no free cell, and so overlaps another. */
  forced: boolean;
}

export interface Score extends ProxyTerms {
  /** The negative of the reward. */
  readonly cost: number;
  /** The blocks that found no room. */
  readonly unplaced: readonly number[];
}

/** One design as the environment of the policy. */
export class Environment {
  readonly grid: ActionGrid;
  readonly graph: Graph;
  readonly hints: Hints;
  /** The order of placement: macros in regions first, then by falling area, and then in topological order. */
  readonly order: readonly number[];
  private readonly springs: Springs;
  private readonly proxy: ProxyCost;

  constructor(readonly coarse: Coarse) {
    const { lattice, nets } = coarse;
    const links = linksOf(nets, nets.blockCount, nets.blockOfPin);
    const ranks = topologicalRanks(links, nets.blockCount);
    this.order = greedyOrder(lattice.task, (macro) => lattice.areaOf(macro), ranks);
    this.grid = new ActionGrid(lattice);
    this.graph = new Graph(coarse, this.grid, this.order, links);
    const neighbours = neighboursWithPins(nets, coarse.nodeCount);
    this.hints = new Hints(coarse, this.grid, this.order, neighbours);
    this.springs = new Springs(coarse, neighbours);
    this.proxy = new ProxyCost(coarse);
  }

  /** Scores a finished canvas. It leaves `coarse` with legal macros, and the clusters placed around them. */
  score({ placed, forced }: Canvas): Score {
    const { coarse } = this;
    const { lattice } = coarse;
    const { corners } = lattice;
    for (const [turn, [x, y]] of placed.entries()) corners.set([x, y], 2 * this.order[turn]);
    const unplaced = forced ? finished(legalizeMacros(lattice, false)) : [];
    for (const macro of this.order) coarse.putMacro(macro, corners[2 * macro], corners[2 * macro + 1], 0);
    this.springs.place();
    this.proxy.change();
    this.proxy.keep();
    const terms = this.proxy.terms();
    // Without this penalty, stacking the macros would be rewarded for its short wires.
    const cost = this.costOf(terms) * (1 + unplaced.length / this.order.length);
    return { ...terms, cost, unplaced };
  }

  /** Estimates the design's objective from the clustered netlist. */
  objectiveOf(terms: ProxyTerms): number {
    const { problem } = this.coarse.task;
    return problem.objective === 'proxy' ? this.costOf(terms) : terms.wirelength / wirelengthScale(problem);
  }

  /** The paper's last step: each macro in turn takes the mirror image that costs least. Yields the objective. */
  *orient(): Generator<number, void, void> {
    const { coarse, proxy } = this;
    const { corners, task } = coarse.lattice;
    let least = this.costOf(proxy.terms());
    for (let pass = 0; pass < ORIENTATION_PASSES; pass++) {
      for (const macro of this.order) {
        const allowed = mirrorsOf(task, task.movable[macro]);
        for (let flip = allowed; flip > 0; flip = (flip - 1) & allowed) {
          coarse.putMacro(macro, corners[2 * macro], corners[2 * macro + 1], coarse.wires.mirrorsOf(macro) ^ flip);
          proxy.change();
          const cost = this.costOf(proxy.terms());
          if (cost < least) proxy.keep();
          else proxy.undo();
          least = Math.min(least, cost);
        }
        yield this.objectiveOf(proxy.terms());
      }
    }
  }

  private costOf({ wirelength, density, congestion }: ProxyTerms): number {
    const onProxy = this.coarse.task.problem.objective === 'proxy';
    return (
      wirelength +
      (onProxy ? DENSITY_WEIGHT * density + CONGESTION_WEIGHT * congestion : PAPER_WEIGHT * (density + congestion))
    );
  }
}

export function* environmentOf(task: Task, clusterCount: number, random: Random): Generator<void, Environment, void> {
  scatter(task, random);
  const coarse = new Coarse(task, yield* clustersOf(task, clusterCount, random), true);
  yield;
  const env = new Environment(coarse);
  yield;
  return env;
}
