// Multilevel electrostatic placement. Gradient descent moves a block only a little way in each iteration, so on a large
// netlist it cannot undo a fold or a bend of the whole. A few hundred clusters have no such trouble. They are placed
// first, and each finer level then has only to settle what lies within its parents.
//
// The coarsest level is placed several times, from random starts and from turned copies of their results, because the
// square of a device suits only some angles of a design. The better candidates go on to the next level.

import { sum } from 'd3-array';
import { cos } from '../../core/portable-math.ts';
import type { Random } from '../../core/random.ts';
import type { WorkerPool } from '../electrostatics/worker-pool.ts';
import type { Canvas } from './canvas.ts';
import { type Descent, type Positions, spreadLevel } from './descent.ts';
import type { Level } from './levels.ts';

export interface Search {
  /** Iterations of gradient descent for each candidate at each level. */
  readonly iterations: number;
  /** The most candidates at the coarsest level. */
  readonly candidates: number;
  /** The candidates of a level have at most this many pins together, plus half of those of the finest level. */
  readonly sparePins: number;
  /** Whether to show a level while it spreads, and not only its result. */
  readonly showsSpreading: boolean;
}

/** `points` has the x and y of each block and terminal. `progress` goes from 0 to 1. */
export interface Frame {
  readonly points: Float32Array;
  readonly progress: number;
}

/** A random start lies in the middle of its bounds, within this share of their width and height. */
const START_SPREAD = 0.3;
/** From a random start, the nets first pull the clusters into order, which takes this many times the iterations. */
const COLD = { iterations: 2.5, firstWeight: 4e-4, floating: 0.7 };
const WARM_WEIGHT = 0.03;
/** Each random start is tried at this many angles within a quarter turn. */
const ANGLES = 4;
/** A turned placement is shrunk, so that its corners stay near the area. */
const TURNED_SCALE = 0.8;
/** The children of a cluster start within this share of its side from its centre. */
const CHILD_SPREAD = 0.5;
/** In a hurry, a level has one candidate, with this share of the iterations. */
const HURRIED_SHARE = 0.3;

/** The share of a level's progress that goes by while its first candidate spreads. */
const SPREADING_SHARE = 0.9;

/** The points at some indices. */
function picked(points: Float32Array, indices: Int32Array): Float32Array {
  const result = new Float32Array(2 * indices.length);
  for (let at = 0; at < indices.length; at++) {
    result[2 * at] = points[2 * indices[at]];
    result[2 * at + 1] = points[2 * indices[at] + 1];
  }
  return result;
}

/** The work of one iteration, counted in pins. */
const workOf = ({ nets, sizes }: Level): number => nets.blockOfPin.length + sizes.length;

export class MultilevelPlacer {
  private depth: number;

  /** `levels` go from the finest to the coarsest. */
  constructor(
    private readonly levels: readonly Level[],
    private readonly canvas: Canvas,
    private readonly search: Search,
    private readonly pool: WorkerPool,
    private readonly random: Random,
    private readonly isHurried: () => boolean,
  ) {
    this.depth = levels.length - 1;
  }

  /** Yields a frame after each level, and nothing at its other pauses. The last frame is the result. */
  *place(): Generator<Frame | undefined, void, void> {
    let candidates = yield* this.placeCoarsest();
    for (;;) {
      candidates.sort((one, other) => one.wirelength - other.wirelength);
      yield this.frameOf(candidates[0].points, 1);
      if (this.depth-- === 0) return;
      const refined: Positions[] = [];
      for (let rank = 0; rank < this.affordable(Math.ceil(candidates.length / 2)); rank++)
        refined.push(yield* this.spread(this.split(candidates[rank].points), this.warm(0), rank === 0));
      candidates = refined;
    }
  }

  private *placeCoarsest(): Generator<Frame | undefined, Positions[], void> {
    const candidates: Positions[] = [];
    for (let index = 0; index < this.affordable(this.search.candidates); index++) {
      const angle = index % ANGLES;
      const start =
        angle > 0 ? this.turned(candidates[index - angle].points, (angle * Math.PI) / (2 * ANGLES)) : this.scattered();
      const cold = { ...COLD, iterations: Math.ceil(COLD.iterations * this.iterations) };
      candidates.push(yield* this.spread(start, angle > 0 ? this.warm(Number.MIN_VALUE) : cold, index === 0));
    }
    return candidates;
  }

  private get iterations(): number {
    return Math.ceil(this.search.iterations * (this.isHurried() ? HURRIED_SHARE : 1));
  }

  private warm(floating: number): Descent {
    return { iterations: this.iterations, firstWeight: WARM_WEIGHT, floating };
  }

  /** How many of the wanted candidates the present level can have. */
  private affordable(wanted: number): number {
    const budget = this.isHurried() ? 0 : this.search.sparePins + workOf(this.levels[0]) / 2;
    return Math.max(Math.min(wanted, Math.floor(budget / workOf(this.levels[this.depth]))), 1);
  }

  private *spread(
    start: Float32Array,
    descent: Descent,
    isLeading: boolean,
  ): Generator<Frame | undefined, Positions, void> {
    const work = spreadLevel(this.levels[this.depth], this.canvas, start, descent, this.pool, this.random);
    for (;;) {
      const next = work.next();
      if (next.done) return next.value;
      const shown = isLeading && this.search.showsSpreading ? next.value : undefined;
      yield shown && this.frameOf(shown.read(), SPREADING_SHARE * shown.fraction);
    }
  }

  /** The share `done` of the present level is finished. Each block is at the point of its cluster. */
  private frameOf(coarse: Float32Array, done: number): Frame {
    const { levels } = this;
    let points = coarse;
    for (let depth = this.depth; depth > 0; depth--) points = picked(points, levels[depth].clusterOfChild);
    // A small design takes no time to speak of, so its progress follows what there is to see, most of which comes first.
    const shares = levels.map((level, depth) => (this.search.showsSpreading ? depth + 1 : workOf(level)));
    return { points, progress: (sum(shares.slice(this.depth + 1)) + done * shares[this.depth]) / sum(shares) };
  }

  private scattered(): Float32Array {
    const { canvas, random } = this;
    const { sizes, groups } = this.levels[this.depth];
    const points = new Float32Array(2 * (sizes.length + canvas.terminalCount));
    for (let block = 0; block < points.length / 2; block++) {
      const { x, y, width, height } = block < sizes.length ? canvas.bounds[groups[block]] : canvas.area;
      points[2 * block] = x + width * (0.5 + START_SPREAD * (random.fraction() - 0.5));
      points[2 * block + 1] = y + height * (0.5 + START_SPREAD * (random.fraction() - 0.5));
    }
    return points;
  }

  private turned(points: Float32Array, angle: number): Float32Array {
    const { x, y, width, height } = this.canvas.area;
    const [cosine, sine] = [TURNED_SCALE * cos(angle), TURNED_SCALE * cos(angle - Math.PI / 2)];
    const result = new Float32Array(points.length);
    for (let at = 0; at < points.length; at += 2) {
      const across = (points[at] - x) / width - 0.5;
      const up = (points[at + 1] - y) / height - 0.5;
      result[at] = x + width * (0.5 + cosine * across - sine * up);
      result[at + 1] = y + height * (0.5 + sine * across + cosine * up);
    }
    return result;
  }

  /** The clusters of the present level, each at a random point of its parent. */
  private split(coarse: Float32Array): Float32Array {
    const { sizes } = this.levels[this.depth];
    const { sizes: parentSizes, clusterOfChild } = this.levels[this.depth + 1];
    const points = picked(coarse, clusterOfChild);
    for (let at = 0; at < 2 * sizes.length; at++) {
      const room = Math.sqrt(this.canvas.blockArea * (parentSizes[clusterOfChild[at >> 1]] - sizes[at >> 1]));
      points[at] += CHILD_SPREAD * room * (this.random.fraction() - 0.5);
    }
    return points;
  }
}
