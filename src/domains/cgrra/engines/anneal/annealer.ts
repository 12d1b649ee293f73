import { sum } from 'd3-array';
import { largest, TOLERANCE_NS } from '../../model.ts';
import { ORIENTATIONS } from '../../place/moves.ts';
import type { Search } from '../search.ts';

/** How many of 256 moves are of each kind. The rest are swaps. Large contexts are slow to turn, so turn less often. */
const GROUP_MOVES = 40;
const EXCHANGES = 64;
const WHOLE_CONTEXTS = 1;
const MAX_CONTEXTS_EXCHANGED = 5;
/** How many draws a move makes for an operation on a PE above the target, before it accepts any. */
const FOCUS_TRIES = 12;
/** With this weight, the timing penalty outweighs any gain. */
const NEVER_LATE = 1e30;
/** The cost of each PE of chained wire. It is just enough to keep wires short where a longer one gains nothing. */
const WIRE_COST = 0.01;

/**
 * Makes Metropolis moves that level the stress of the PEs. A PE costs the square of its distance from the mean stress,
 * in units of the slowest operation's delay. Above `targetNs` it also costs a penalty.
 */
export class StressAnnealer {
  temperature = 1;
  peakPenalty = 0;
  /** The cost of each PE of distance from the start. */
  displacementWeight = 0;
  private targetNs = Number.POSITIVE_INFINITY;
  private overCount = 0;
  private readonly meanNs: number;
  private readonly perNs: number;
  private readonly free: Int32Array;

  constructor(
    private readonly search: Search,
    private readonly boundNs: number,
  ) {
    const { problem, fabric, sites } = search;
    this.meanNs = sum(problem.delayNs) / fabric.peCount;
    this.perNs = 1 / (largest(problem.delayNs) || 1);
    this.free = Int32Array.from(problem.delayNs.keys()).filter((op) => !sites.isLocked(op));
  }

  /** Sets the target just under the best peak so far. If that peak is at the lower bound, the target is the bound. */
  aim(): void {
    const { lowestPeakNs, fabric } = this.search;
    this.targetNs = Math.max(lowestPeakNs - 1000 * TOLERANCE_NS, this.boundNs + 100 * TOLERANCE_NS);
    this.overCount = fabric.stressNs.reduce((count, stress) => count + Number(stress > this.targetNs), 0);
  }

  /** Attempts a number of moves, and returns the share that was accepted. */
  attempt(count: number): number {
    const { search } = this;
    const { fabric, timer, moves, sites, origin } = search;
    const { touched, stressNs, formerStressNs } = fabric;
    let accepted = 0;
    const mayGoOn = timer.budgetFor(count);
    let move = 0;
    for (; move < count && this.free.length > 0 && mayGoOn(); move++) {
      this.propose();
      if (fabric.movedCount === 0 || !moves.keepsTo(sites)) {
        fabric.undo();
        continue;
      }
      let added = WIRE_COST * fabric.stretch() + (origin ? this.displacementWeight * fabric.displacement(origin) : 0);
      let newlyOver = 0;
      for (let at = 0; at < fabric.touchedCount; at++) {
        const before = formerStressNs[touched[at]];
        const after = stressNs[touched[at]];
        added += this.costOf(after) - this.costOf(before);
        newlyOver += Number(after > this.targetNs) - Number(before > this.targetNs);
      }
      if (!timer.decide(added, NEVER_LATE, moves.threshold(this.temperature))) continue;
      accepted++;
      this.overCount += newlyOver;
      if (this.overCount === 0 && this.targetNs < search.lowestPeakNs) {
        search.offerFabric();
        this.aim();
      }
    }
    search.work += move;
    return accepted / Math.max(move, 1);
  }

  private costOf(stressNs: number): number {
    const offset = (stressNs - this.meanNs) * this.perNs;
    const excess = (stressNs - this.targetNs) * this.perNs;
    return offset * offset + (excess > 0 ? this.peakPenalty * (1 + 4 * excess) : 0);
  }

  private pickOperation(): number {
    const { random, fabric } = this.search;
    const { free } = this;
    let op = free[random.below(free.length)];
    if (this.peakPenalty === 0 || this.overCount === 0 || random.below(2) === 0) return op;
    for (let tries = 0; tries < FOCUS_TRIES && fabric.stressNs[fabric.peOfOp[op]] <= this.targetNs; tries++)
      op = free[random.below(free.length)];
    return op;
  }

  private propose(): void {
    const { random, fabric, moves, problem } = this.search;
    const op = this.pickOperation();
    const context = problem.contextOf[op];
    const bits = random.bits();
    const kind = bits & 255;
    const partner = moves.partnerOf(op);
    const isGroup = kind < GROUP_MOVES && partner !== op;
    // A chained operation can seldom go far alone.
    const isNear = partner !== op && (bits & (isGroup ? 0x100 : 0x300)) !== 0;
    const to = isNear
      ? moves.peNear(bits & 0x400 ? op : partner, 1 + ((bits >> 11) & 1))
      : random.below(fabric.peCount);
    if (isGroup) {
      moves.sendGroup(op, to);
    } else if (kind >= 256 - WHOLE_CONTEXTS && random.below(problem.opsOfContext[context].length) < 8) {
      moves.orient(context, random.below(ORIENTATIONS));
    } else {
      const from = fabric.peOfOp[op];
      fabric.send(op, to);
      if (kind >= GROUP_MOVES && kind < GROUP_MOVES + EXCHANGES) this.rebalance(from, to, context);
    }
  }

  /** Swaps two PEs in more contexts while that evens them out, as when three quick operations offset a slow one. */
  private rebalance(one: number, other: number, first: number): void {
    const { random, fabric, problem } = this.search;
    const { delayNs, opsOfContext } = problem;
    const contexts = opsOfContext.length;
    let context = random.below(contexts);
    for (let looked = 0, traded = 1; looked < Math.min(contexts, 16) && traded < MAX_CONTEXTS_EXCHANGED; looked++) {
      context = context + 1 === contexts ? 0 : context + 1;
      const given = fabric.opAt(context, one);
      const taken = fabric.opAt(context, other);
      const shiftNs = (given < 0 ? 0 : delayNs[given]) - (taken < 0 ? 0 : delayNs[taken]);
      const gapNs = fabric.stressNs[one] - fabric.stressNs[other];
      if (context === first || shiftNs * (gapNs - shiftNs) <= TOLERANCE_NS) continue;
      fabric.exchange(context, one, other);
      traded++;
    }
  }
}
