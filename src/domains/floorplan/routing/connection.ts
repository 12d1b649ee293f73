export type Geometry = 'L' | 'Z';

/**
 * The Z-shaped routes between two bins. Routes 0 to `across` have their middle segment in a column, and the first and
 * last of these are the two L-shapes. The other routes have it in a row.
 */
export class Connection {
  /** The boundaries of the route that was last traced, numbered as in `RoutingGrid`. */
  readonly path: Int32Array;
  /** How many boundaries any of its routes crosses, which is also the number of its Z-routes. */
  length = 0;
  across = 0;
  private x1 = 0;
  private y1 = 0;
  private x2 = 0;
  private y2 = 0;

  constructor(private readonly bins: number) {
    this.path = new Int32Array(2 * bins);
  }

  get isStraight(): boolean {
    return this.x1 === this.x2 || this.y1 === this.y2;
  }

  join(x1: number, y1: number, x2: number, y2: number): void {
    this.x1 = x1;
    this.y1 = y1;
    this.x2 = x2;
    this.y2 = y2;
    this.across = Math.abs(x2 - x1);
    this.length = this.across + Math.abs(y2 - y1);
  }

  /** The routes of a geometry are 0 to `lastRoute`, in steps of `stride`. The connection must not be straight. */
  lastRoute(geometry: Geometry): number {
    return geometry === 'L' ? this.across : this.length - 1;
  }

  stride(geometry: Geometry): number {
    return geometry === 'L' ? this.across : 1;
  }

  crossingOf(route: number): number {
    const { x1, y1, across } = this;
    if (route <= across) return this.x2 > x1 ? x1 + route : x1 - route;
    return this.y2 > y1 ? y1 + route - across : y1 - route + across;
  }

  trace(route: number): void {
    const { x1, y1, x2, y2, bins } = this;
    const at = this.crossingOf(route);
    if (route <= this.across) this.addRun(this.addRun(this.addRun(0, y1, x1, at), bins + at, y1, y2), y2, at, x2);
    else this.addRun(this.addRun(this.addRun(0, bins + x1, y1, at), at, x1, x2), bins + x2, at, y2);
  }

  /** Adds the expected crossings of `wires` wires to `totals`, taking all routes as equally likely. */
  spread(geometry: Geometry, totals: Float64Array, wires: number): void {
    const share = wires / (geometry === 'L' ? 2 : this.length);
    for (let route = 0; route <= this.lastRoute(geometry); route += this.stride(geometry)) {
      this.trace(route);
      for (let at = 0; at < this.length; at++) totals[this.path[at]] += share;
    }
  }

  private addRun(filled: number, line: number, one: number, other: number): number {
    const first = line * this.bins + Math.min(one, other);
    const count = Math.abs(one - other);
    for (let at = 0; at < count; at++) this.path[filled + at] = first + at;
    return filled + count;
  }
}
