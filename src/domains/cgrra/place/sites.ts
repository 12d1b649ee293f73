import { range } from 'd3-array';
import type { Area, Restrictions } from '../../../core/contracts/constraints.ts';
import { contains, overlaps } from '../../../core/geometry.ts';
import { regionIndex } from '../../../core/restrictions.ts';
import { placeOf, type Schedule } from '../model.ts';

/** The PEs that regions and keep-outs leave to each operation. */
export class Sites {
  /** It holds 1 for each PE of each context that a keep-out covers. */
  private readonly closed: Uint8Array;
  /** For each region, 1 for the PEs that it holds. */
  private readonly inside: Uint8Array[];
  private readonly regionOfOp: Int32Array;

  constructor(
    private readonly schedule: Schedule,
    private readonly restrictions: Restrictions,
  ) {
    const { side, opsOfContext, contextOf } = schedule;
    const { regions, keepOuts } = restrictions;
    const pesWhere = (test: typeof contains, { box }: Area): Uint8Array =>
      new Uint8Array(side * side).map((_, pe) => Number(test(box, { ...placeOf(side, pe), width: 1, height: 1 })));
    this.regionOfOp = regionIndex(contextOf.length, regions);
    this.inside = regions.map((region) => pesWhere(contains, region));
    this.closed = new Uint8Array(opsOfContext.length * side * side);
    for (const area of keepOuts) {
      const covered = pesWhere(overlaps, area);
      for (const context of area.page === undefined ? opsOfContext.keys() : [area.page])
        for (const [pe, isCovered] of covered.entries()) this.closed[context * side * side + pe] |= isCovered;
    }
  }

  /** The PEs that some operation may use. */
  openPes(): number[] {
    const { side, contextOf } = this.schedule;
    // Operations with the same context and region have the same PEs, so one of each kind is enough.
    const kinds = new Map(Array.from(contextOf, (context, op) => [`${context} ${this.regionOfOp[op]}`, op]));
    const samples = [...kinds.values()];
    return range(side * side).filter((pe) => samples.some((op) => this.allows(op, pe)));
  }

  isLocked(op: number): boolean {
    return this.restrictions.locked?.[op] === 1;
  }

  allows(op: number, pe: number): boolean {
    const { side, contextOf } = this.schedule;
    if (this.closed[contextOf[op] * side * side + pe]) return false;
    const region = this.regionOfOp[op];
    if (region < 0) return true;
    const { page = contextOf[op] } = this.restrictions.regions[region];
    return this.inside[region][pe] === 1 && page === contextOf[op];
  }
}

/** Sorts PEs by their distance from a point. */
export function pesNear(side: number, x: number, y: number, pes: readonly number[] = range(side * side)): number[] {
  const distances = Array.from({ length: side * side }, (_, pe) => {
    const [across, up] = [(pe % side) - x, Math.floor(pe / side) - y];
    return across * across + up * up;
  });
  return pes.toSorted((a, b) => distances[a] - distances[b]);
}
