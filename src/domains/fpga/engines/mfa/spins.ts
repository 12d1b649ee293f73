// The three kinds of spin of the paper's Section 4: a row and a column for each logic block, and a slot for each pad.
import { type SpinFamily, Spins } from '../../../../algorithms/search/mean-field/spins.ts';
import { indicesWhere } from '../../../../core/netlist.ts';
import { NO_SITE, siteTypeAt } from '../../architecture/device.ts';
import { type FpgaProblem, isPad } from '../../model.ts';
import type { Slots } from '../../place/slots.ts';
import type { WeightedNets } from '../../place/weighted-nets.ts';
import { ExpectedSpans } from './spans.ts';

/** Roughly how many operations a net takes for each row or column. */
const WORK_PER_LINE = 16;

export interface BlockSpins extends SpinFamily {
  /** The block of each spin. */
  readonly blocks: Int32Array;
  /** The state that stands for a slot. */
  stateOf(slot: number): number;
}

/**
 * The rows or the columns of the logic array, called lines. A site's number is the sum of its two lines, each times its
 * stride.
 */
interface Direction {
  readonly spins: Spins;
  readonly spans: ExpectedSpans;
  readonly stride: number;
  /** The row or column of each slot, counted from 1. */
  readonly lineOfSlot: Int16Array;
}

/** The row spins or the column spins. For a block of d nets on a P × Q array, an update takes dP + PQ steps. */
class LineSpins implements BlockSpins {
  readonly spins: Spins;
  readonly updateWork: number;

  constructor(
    readonly blocks: Int32Array,
    private readonly own: Direction,
    private readonly crossing: Direction,
    private readonly occupancy: Float64Array,
    meanDegree: number,
  ) {
    this.spins = own.spins;
    this.updateWork = 2 * occupancy.length + WORK_PER_LINE * meanDegree * own.spans.lines;
  }

  stateOf(slot: number): number {
    return this.own.lineOfSlot[slot] - 1;
  }

  fields(spin: number, cost: Float64Array, penalty: Float64Array): void {
    const { own, crossing, occupancy } = this;
    const { lines } = own.spans;
    const { values } = own.spins;
    own.spans.fields(this.blocks[spin], values, spin * lines, cost);
    let ownShare = 0;
    for (let line = 0; line < lines; line++) penalty[line] = 0;
    for (let other = 0; other < crossing.spans.lines; other++) {
      const chance = crossing.spins.values[spin * crossing.spans.lines + other];
      if (chance === 0) continue;
      ownShare += chance * chance;
      for (let line = 0, site = other * crossing.stride; line < lines; line++, site += own.stride)
        penalty[line] += chance * occupancy[site];
    }
    for (let line = 0; line < lines; line++) penalty[line] -= ownShare * values[spin * lines + line];
  }

  follow(spin: number, next: Float64Array): void {
    const { own, crossing, occupancy } = this;
    const { lines } = own.spans;
    const { values } = own.spins;
    own.spans.follow(this.blocks[spin], values, spin * lines, next);
    for (let other = 0; other < crossing.spans.lines; other++) {
      const chance = crossing.spins.values[spin * crossing.spans.lines + other];
      if (chance === 0) continue;
      for (let line = 0, site = other * crossing.stride; line < lines; line++, site += own.stride)
        occupancy[site] += chance * (next[line] - values[spin * lines + line]);
    }
  }
}

/**
 * The spins of the pads. With M pad slots, an update takes d(P + Q) + M steps. As in `bbCost`, a pad counts as on the
 * logic site beside it.
 */
class PadSpins implements BlockSpins {
  readonly spins: Spins;
  readonly updateWork: number;
  private readonly occupancy: Float64Array;
  private readonly before: Float64Array;
  private readonly after: Float64Array;

  constructor(
    readonly blocks: Int32Array,
    readonly slotOfState: Int32Array,
    private readonly directions: readonly Direction[],
  ) {
    const longest = Math.max(...directions.map(({ spans }) => spans.lines));
    this.spins = new Spins(blocks.length, () => slotOfState.length);
    this.updateWork = WORK_PER_LINE * (slotOfState.length + 2 * longest);
    this.occupancy = new Float64Array(slotOfState.length);
    this.before = new Float64Array(longest);
    this.after = new Float64Array(longest);
  }

  stateOf(slot: number): number {
    return this.slotOfState.indexOf(slot);
  }

  fields(spin: number, cost: Float64Array, penalty: Float64Array): void {
    const { slotOfState, occupancy, before, after } = this;
    const { values } = this.spins;
    const first = spin * slotOfState.length;
    for (let state = 0; state < slotOfState.length; state++) {
      cost[state] = 0;
      penalty[state] = occupancy[state] - values[first + state];
    }
    for (const { spans, lineOfSlot } of this.directions) {
      this.project(values, first, lineOfSlot, before);
      spans.fields(this.blocks[spin], before, 0, after);
      for (let state = 0; state < slotOfState.length; state++) cost[state] += after[lineOfSlot[slotOfState[state]] - 1];
    }
  }

  follow(spin: number, next: Float64Array): void {
    const { occupancy, before, after } = this;
    const { values } = this.spins;
    const first = spin * occupancy.length;
    for (let state = 0; state < occupancy.length; state++) occupancy[state] += next[state] - values[first + state];
    for (const { spans, lineOfSlot } of this.directions) {
      this.project(values, first, lineOfSlot, before);
      this.project(next, 0, lineOfSlot, after);
      spans.follow(this.blocks[spin], before, 0, after);
    }
  }

  /** Sums a pad's probabilities line by line (Equations 5 to 8). */
  private project(values: Float64Array, first: number, lineOfSlot: Int16Array, into: Float64Array): void {
    const { slotOfState } = this;
    into.fill(0);
    for (let state = 0; state < slotOfState.length; state++)
      into[lineOfSlot[slotOfState[state]] - 1] += values[first + state];
  }
}

export interface PlacementSpins {
  readonly rows: BlockSpins;
  readonly columns: BlockSpins;
  readonly pads: BlockSpins & { readonly slotOfState: Int32Array };
}

/** For an array of logic sites inside a ring of pads. A site that a keep-out took counts as occupied. */
export function placementSpins({ circuit, device }: FpgaProblem, slots: Slots, nets: WeightedNets): PlacementSpins {
  const [width, height] = [device.width - 2, device.height - 2];
  const [logic, pads] = [false, true].map((wanted) =>
    indicesWhere(nets.blockCount, (block) => isPad(circuit.kindOfBlock[block]) === wanted),
  );
  const direction = (lines: number, stride: number, lineOfSlot: Int16Array): Direction => ({
    spins: new Spins(logic.length, () => lines),
    spans: new ExpectedSpans(nets, lines),
    stride,
    lineOfSlot,
  });
  const [up, across] = [direction(height, width, slots.costY), direction(width, 1, slots.costX)];
  const occupancy = new Float64Array(width * height).map((_, site) =>
    Number(siteTypeAt(device, 1 + (site % width), 1 + Math.floor(site / width)) === NO_SITE),
  );
  const meanDegree = nets.netsOfBlock.length / nets.blockCount;
  const padSlots = indicesWhere(slots.count, (slot) => device.siteTypes[slots.type[slot]].use === 'pad');
  return {
    rows: new LineSpins(logic, up, across, occupancy, meanDegree),
    columns: new LineSpins(logic, across, up, occupancy, meanDegree),
    pads: new PadSpins(pads, padSlots, [up, across]),
  };
}
