import type { FreeSpace } from '../../../../algorithms/packing/free-space.ts';
import { clamp } from '../../../../core/geometry.ts';
import type { Lattice } from '../lattice.ts';

/** Costs that differ by less than this share are a tie. */
const TIE = 1e-9;

/**
 * The wirelength that a macro adds at each grid line along one axis. It is a sum of hinge functions, so it is convex.
 */
class Profile {
  readonly costs: Float64Array;
  /** The first and the last line at which the cost is least. */
  first = 0;
  last = 0;
  private readonly bends: Float64Array;
  private start = 0;
  private slope = 0;
  private weights = 0;

  constructor(lines: number) {
    this.costs = new Float64Array(lines + 1);
    this.bends = new Float64Array(lines + 2);
  }

  /** Adds a net whose cost grows by `weight` per line below `low` and above `high`. */
  addNet(low: number, high: number, weight: number): void {
    this.start += weight * low;
    this.slope -= weight;
    this.weights += weight;
    this.addHinge(low, weight);
    this.addHinge(high, weight);
  }

  /** Sums the nets that were added since the last call. */
  finish(): void {
    const { costs, bends } = this;
    let { start: cost, slope } = this;
    const level = TIE * this.weights;
    let first = 0;
    let last = 0;
    for (let line = 0; line < costs.length; line++) {
      costs[line] = cost;
      slope += bends[line];
      cost += slope;
      if (slope < -level) first++;
      if (slope <= level) last++;
    }
    this.first = first;
    this.last = last;
    this.weights = 0;
    bends.fill(0);
    this.start = 0;
    this.slope = 0;
  }

  /** Returns the cheapest line from `low` to `high`. Ties go to the line nearest to `target`. */
  bestIn(low: number, high: number, target: number): number {
    return clamp(clamp(target, this.first, this.last), low, high);
  }

  private addHinge(at: number, weight: number): void {
    if (at < 0) {
      this.start -= weight * at;
      this.slope += weight;
    } else if (at < this.costs.length) {
      const line = Math.floor(at);
      this.bends[line] += weight * (line + 1 - at);
      this.bends[line + 1] += weight * (at - line);
    }
  }
}

/** The wire mask of one macro. It is the sum of a profile along x and one along y, and is never written out. */
export class WireMask {
  readonly profiles: readonly Profile[];
  /** The result of `findBest`. */
  x = 0;
  y = 0;

  constructor(private readonly lattice: Lattice) {
    this.profiles = lattice.extent.map((lines) => new Profile(Math.max(lines, 0)));
  }

  /** Finds the cheapest free grid point. Ties go to the one nearest to the target. Returns false if none is free. */
  findBest(space: FreeSpace, index: number, targetX: number, targetY: number): boolean {
    const { sizes, limits, steps } = this.lattice;
    const across = this.profiles[0];
    const up = this.profiles[1];
    across.finish();
    up.finish();
    const { rooms, count } = this.lattice.spaceFor(index, space);
    const width = sizes[2 * index];
    const height = sizes[2 * index + 1];
    const nearX = Math.round(targetX) | 0;
    const nearY = Math.round(targetY) | 0;
    const tie = TIE * (across.costs[0] + up.costs[0] + 1);
    let least = Number.POSITIVE_INFINITY;
    let nearest = 0;
    for (let at = 0, end = 4 * count; at < end; at += 4) {
      if (((rooms[at + 2] - rooms[at] - width) | (rooms[at + 3] - rooms[at + 1] - height)) < 0) continue;
      const left = Math.max(rooms[at], limits[4 * index]);
      const right = Math.min(rooms[at + 2], limits[4 * index + 2]) - width;
      const bottom = Math.max(rooms[at + 1], limits[4 * index + 1]);
      const top = Math.min(rooms[at + 3], limits[4 * index + 3]) - height;
      if (left > right || bottom > top) continue;
      const x = across.bestIn(left, right, nearX);
      const y = up.bestIn(bottom, top, nearY);
      const cost = across.costs[x] + up.costs[y];
      if (cost > least + tie) continue;
      const offX = (x - targetX) * steps[0];
      const offY = (y - targetY) * steps[1];
      if (cost >= least - tie && offX * offX + offY * offY >= nearest) continue;
      least = cost;
      nearest = offX * offX + offY * offY;
      this.x = x;
      this.y = y;
    }
    return least < Number.POSITIVE_INFINITY;
  }
}
