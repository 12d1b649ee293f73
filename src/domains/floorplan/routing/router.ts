// The global router of section 2.2 of Chen et al. It splits nets into two-pin connections, and gives each an L- or
// Z-shaped route, guided by the congestion that the unrouted connections are expected to cause.
import { range } from 'd3-array';
import { oncePer } from '../../../core/memo.ts';
import type { Floorplan, FloorplanProblem } from '../model.ts';
import { Connection, type Geometry } from './connection.ts';
import { RoutingGrid } from './grid.ts';
import { Pins } from './pins.ts';

/** The paper's α, β and γ. */
const PENALTY = 1;
const PREVENTION = 0.5;
const REWARD = 0.01;
/**
 * A net with more pins is a supply or a clock. It is not routed, since its spanning tree would dominate the run time.
 */
const MAX_PINS_ROUTED = 1000;

export class Router {
  readonly grid: RoutingGrid;
  readonly pins: Pins;
  /** For each connection, its two pins and the number of its route. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly route: Int32Array;
  private wirelength = 0;
  private readonly netOf: Int32Array;
  private readonly column: Int32Array;
  private readonly row: Int32Array;
  private readonly distance: Float64Array;
  private readonly wire: Connection;
  /** The connections that have a choice of routes. */
  private readonly bent: Int32Array;
  /** For each boundary, the last net that crossed it. */
  private readonly lastNet: Int32Array;
  private readonly crowding: Int32Array;

  constructor(problem: FloorplanProblem) {
    this.grid = new RoutingGrid(problem);
    this.pins = new Pins(problem, this.grid);
    const { netStart, blockOfPin } = this.pins;
    const sizes = Array.from(netStart.subarray(1), (end, net) => end - netStart[net]);
    this.netOf = Int32Array.from(
      sizes.flatMap((size, net) => (size > MAX_PINS_ROUTED ? [] : new Array<number>(size - 1).fill(net))),
    );
    [this.from, this.to, this.route, this.crowding, this.bent] = range(5).map(() => new Int32Array(this.netOf.length));
    [this.column, this.row] = [0, 1].map(() => new Int32Array(blockOfPin.length));
    this.distance = new Float64Array(this.netOf.length);
    this.wire = new Connection(this.grid.bins);
    this.lastNet = new Int32Array(this.grid.room.length);
  }

  /** Assigns the pins and joins them in pairs. Returns the Manhattan length of those connections. */
  connect(plan: Floorplan): number {
    const { grid, pins } = this;
    pins.assign(plan);
    for (let pin = 0; pin < pins.x.length; pin++) {
      this.column[pin] = grid.columnOf(pins.x[pin]);
      this.row[pin] = grid.rowOf(pins.y[pin]);
    }
    this.wirelength = 0;
    for (let first = 0; first < this.route.length; ) first = this.spanningTree(first);
    return this.wirelength;
  }

  /** Routes the connections, and leaves the result in `route` and the grid. */
  routeAll(geometry: Geometry): void {
    const { grid, route, wire, bent } = this;
    grid.clear();
    this.lastNet.fill(-1);
    // A straight connection has only one route, so it is laid at once. The others first add their expected crossings.
    let bentCount = 0;
    for (let index = 0; index < route.length; index++) {
      this.select(index);
      route[index] = 0;
      if (wire.isStraight) this.lay(index, 0, 1);
      else {
        wire.spread(geometry, grid.room, -1);
        bent[bentCount++] = index;
      }
    }
    for (let at = 0; at < bentCount; at++) {
      this.select(bent[at]);
      wire.spread(geometry, grid.room, 1);
      route[bent[at]] = this.cheapest(bent[at], geometry);
      this.lay(bent[at], route[bent[at]], 1);
    }
    // Adding and removing the fractional expectations leaves rounding errors, which this removes.
    for (let boundary = 0; boundary < grid.room.length; boundary++)
      grid.room[boundary] = Math.round(grid.room[boundary]);
    this.ripUp(bent.subarray(0, bentCount), geometry);
  }

  /** Whether a route begins along x, and the column or row in which its middle segment lies. */
  bendsOf(index: number): { alongX: boolean; crossing: number } {
    this.select(index);
    return { alongX: this.route[index] <= this.wire.across, crossing: this.wire.crossingOf(this.route[index]) };
  }

  /**
   * Builds Prim's spanning tree for the net whose first connection is `first`. Returns the next net's first connection.
   */
  private spanningTree(first: number): number {
    const { from, to, distance } = this;
    const { x, y, netStart } = this.pins;
    const net = this.netOf[first];
    const end = first + netStart[net + 1] - netStart[net] - 1;
    for (let wire = first; wire < end; wire++) {
      to[wire] = netStart[net] + 1 + wire - first;
      distance[wire] = Number.POSITIVE_INFINITY;
    }
    for (let next = first, joined = netStart[net]; next < end; next++) {
      let nearest = next;
      for (let wire = next; wire < end; wire++) {
        const length = Math.abs(x[to[wire]] - x[joined]) + Math.abs(y[to[wire]] - y[joined]);
        if (length < distance[wire]) {
          distance[wire] = length;
          from[wire] = joined;
        }
        if (distance[wire] < distance[nearest]) nearest = wire;
      }
      this.wirelength += distance[nearest];
      const source = from[nearest];
      joined = to[nearest];
      from[nearest] = from[next];
      to[nearest] = to[next];
      distance[nearest] = distance[next];
      from[next] = source;
      to[next] = joined;
    }
    return end;
  }

  private select(index: number): void {
    const { column, row, from, to } = this;
    this.wire.join(column[from[index]], row[from[index]], column[to[index]], row[to[index]]);
  }

  /** Adds or removes a route of the connection that was last selected. Returns the change in the squared overflow. */
  private lay(index: number, route: number, wires: number): number {
    const { wire, lastNet } = this;
    const { room } = this.grid;
    const net = wires > 0 ? this.netOf[index] : -1;
    let change = 0;
    wire.trace(route);
    for (let at = 0; at < wire.length; at++) {
      const boundary = wire.path[at];
      const before = room[boundary];
      const after = before - wires;
      room[boundary] = after;
      lastNet[boundary] = net;
      change += (after < 0 ? after * after : 0) - (before < 0 ? before * before : 0);
    }
    return change;
  }

  private cheapest(index: number, geometry: Geometry): number {
    const { wire, lastNet } = this;
    const { room } = this.grid;
    const net = this.netOf[index];
    let best = 0;
    let least = Number.POSITIVE_INFINITY;
    for (let route = 0; route <= wire.lastRoute(geometry); route += wire.stride(geometry)) {
      let cost = 0;
      let shared = 0;
      wire.trace(route);
      for (let at = 0; at < wire.length; at++) {
        const left = room[wire.path[at]];
        cost += left >= 1 ? PREVENTION / (left * left) : PREVENTION + PENALTY * (1 - left) * (1 - left);
        if (lastNet[wire.path[at]] === net) shared++;
      }
      cost -= REWARD * shared * shared;
      if (cost < least) {
        least = cost;
        best = route;
      }
    }
    return best;
  }

  /**
   * Rips up and reroutes the connections that cross full boundaries, the worst first. A new route is kept only if it is
   * no worse.
   */
  private ripUp(bent: Int32Array, geometry: Geometry): void {
    const { grid, wire, route, crowding } = this;
    let worst = 0;
    for (const index of bent) {
      this.select(index);
      wire.trace(route[index]);
      crowding[index] = 0;
      for (let at = 0; at < wire.length; at++) if (grid.room[wire.path[at]] < 0) crowding[index]++;
      worst = Math.max(worst, crowding[index]);
    }
    for (let level = worst; level > 0; level--) {
      for (const index of bent) {
        if (crowding[index] !== level) continue;
        this.select(index);
        const saved = this.lay(index, route[index], -1);
        const other = this.cheapest(index, geometry);
        if (saved + this.lay(index, other, 1) <= 0) route[index] = other;
        else {
          this.lay(index, other, -1);
          this.lay(index, route[index], 1);
        }
      }
    }
  }
}

const routerOf = oncePer((problem: FloorplanProblem) => new Router(problem));

/**
 * Routes a floorplan with Z-shapes, if it has one tier, has nets, and is fully placed. The router is shared, so its
 * result lasts only until the next call.
 */
export function routesOf(problem: FloorplanProblem, plan: Floorplan): Router | undefined {
  if (problem.tiers > 1 || problem.netlist.netCount === 0 || plan.x.some(Number.isNaN)) return undefined;
  const router = routerOf(problem);
  router.connect(plan);
  router.routeAll('Z');
  return router;
}
