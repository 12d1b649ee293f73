import { coordinateOf, hopsAlong, stepAlong, type Target } from '../topology/target.ts';

/** A target as tables, for hot loops. */
export interface Machine {
  readonly count: number;
  /** The distance from p to q is at `p * count + q`. */
  readonly hops: Uint16Array;
  /** The processors linked to p are `linked[linkStart[p]]` up to `linkStart[p + 1]`. */
  readonly linkStart: Int32Array;
  readonly linked: Int32Array;
}

export function machineOf({ axes, processorCount: count }: Target): Machine {
  const hops = new Uint16Array(count * count);
  const linkStart = new Int32Array(count + 1);
  const linked: number[] = [];
  for (let from = 0; from < count; from++) {
    const row = from * count;
    for (const axis of axes) {
      // The distances over the earlier axes are copied to each position on this axis. Position 0 is their source, so it
      // goes last.
      for (let to = axis.size - 1; to >= 0; to--) {
        const along = hopsAlong(axis, coordinateOf(axis, from), to);
        for (let at = 0; at < axis.stride; at++) hops[row + to * axis.stride + at] = hops[row + at] + along;
      }
      linked.push(...[-1, 1].map((direction) => stepAlong(axis, from, direction)).filter((other) => other >= 0));
    }
    linkStart[from + 1] = linked.length;
  }
  return { count, hops, linkStart, linked: Int32Array.from(linked) };
}
