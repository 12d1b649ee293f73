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
  const pathStart = new Int32Array(sorted.length + 1);
  sorted.forEach(({ path }, index) => {
    pathStart[index + 1] = pathStart[index] + path.length;
  });
  const segments = new Int32Array(pathStart[sorted.length]);
  for (const [index, { path }] of sorted.entries()) segments.set(path, pathStart[index]);
  const [net, from, to] = (['net', 'from', 'to'] as const).map((field) => Int32Array.from(sorted, (own) => own[field]));
  return { net, from, to, pathStart, segments };
}

export function connectionsOf({
  net,
  from,
  to,
  pathStart,
  segments,
}: GlobalRoutes): (Connection & { path: Int32Array })[] {
  return Array.from(net, (own, index) => ({
    net: own,
    from: from[index],
    to: to[index],
    path: segments.subarray(pathStart[index], pathStart[index + 1]),
  }));
}
