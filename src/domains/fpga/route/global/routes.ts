import { concatRows } from '../routing.ts';

/** Two blocks of a net, and the channel segments from one to the other. */
export interface Connection {
  readonly net: number;
  readonly from: number;
  readonly to: number;
  readonly path: ArrayLike<number>;
}

/** Connections in compressed rows, sorted by net. */
export interface GlobalRoutes {
  readonly net: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** The path of connection c is `segments[pathStart[c]]` up to `pathStart[c + 1]`. */
  readonly pathStart: Int32Array;
  readonly segments: Int32Array;
}

export function packRoutes(connections: readonly Connection[]): GlobalRoutes {
  const sorted = connections.toSorted((a, b) => a.net - b.net);
  const { start: pathStart, items: segments } = concatRows(sorted.map(({ path }) => path));
  const [net, from, to] = (['net', 'from', 'to'] as const).map((field) => Int32Array.from(sorted, (own) => own[field]));
  return { net, from, to, pathStart, segments };
}

export function connectionsOf(routes: GlobalRoutes): (Connection & { path: Int32Array })[] {
  const { from, to, pathStart, segments } = routes;
  const pathOf = (at: number): Int32Array => segments.subarray(pathStart[at], pathStart[at + 1]);
  return Array.from(routes.net, (net, at) => ({ net, from: from[at], to: to[at], path: pathOf(at) }));
}
