// Fiduccia and Mattheyses's refinement of a bisection, with an early exit.
import FlatQueue from 'flatqueue';
import type { Hypergraph } from './hypergraph.ts';

const MAX_PASSES = 6;
/** A pass ends after this many moves without a better cut. */
const PATIENCE = 100;

export class Bisection {
  /** For each net, the number of its pins on side 0 and on side 1. */
  private readonly pinsOn: Int32Array;
  private readonly gains: Float64Array;
  private readonly loads = [0, 0];
  private readonly isLocked: Uint8Array;
  private readonly queues = [new FlatQueue<number>(), new FlatQueue<number>()];
  cut = 0;

  /** `sides` is changed in place. `limits` holds the maximum weight of each side. */
  constructor(
    private readonly graph: Hypergraph,
    readonly sides: Uint8Array,
    private readonly limits: readonly number[],
  ) {
    const { netCount, netStart, blockOfPin, blockCount } = graph.nets;
    this.pinsOn = new Int32Array(2 * netCount);
    this.gains = new Float64Array(blockCount);
    this.isLocked = new Uint8Array(blockCount);
    for (let block = 0; block < blockCount; block++) this.loads[sides[block]] += graph.blockWeights[block];
    for (let net = 0; net < netCount; net++) {
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) this.pinsOn[2 * net + sides[blockOfPin[pin]]]++;
      if (this.pinsOn[2 * net] > 0 && this.pinsOn[2 * net + 1] > 0) this.cut += graph.netWeights[net];
      this.addGains(net, 1);
    }
  }

  /** The weight by which the sides are over their limits. */
  get excess(): number {
    return Math.max(this.loads[0] - this.limits[0], 0) + Math.max(this.loads[1] - this.limits[1], 0);
  }

  /** Balance comes before the cut. */
  isBetterThan({ excess, cut }: Pick<Bisection, 'excess' | 'cut'>): boolean {
    return this.excess < excess || (this.excess === excess && this.cut < cut);
  }

  refine(): this {
    for (let pass = 0; pass < MAX_PASSES && this.pass(); pass++);
    return this;
  }

  /** Returns whether it found something better. */
  private pass(): boolean {
    const { queues, sides, gains, isLocked } = this;
    isLocked.fill(0);
    for (const queue of queues) queue.clear();
    for (let block = 0; block < sides.length; block++) queues[sides[block]].push(block, -gains[block]);
    const moves: number[] = [];
    let best = { excess: this.excess, cut: this.cut, moves: 0 };
    for (let block = this.choose(); block >= 0 && moves.length - best.moves < PATIENCE; block = this.choose()) {
      isLocked[block] = 1;
      this.move(block);
      moves.push(block);
      if (this.isBetterThan(best)) best = { excess: this.excess, cut: this.cut, moves: moves.length };
    }
    for (const block of moves.slice(best.moves).reverse()) this.move(block);
    return best.moves > 0;
  }

  /**
   * The unlocked block of highest gain on a side that is too full, or else on either side. A side may therefore exceed
   * its limit by one block.
   */
  private choose(): number {
    const { queues, gains, isLocked, loads, limits } = this;
    const [first, second] = queues.map((queue) => {
      for (let top = queue.peek(); top !== undefined; top = queue.peek()) {
        if (!isLocked[top] && queue.peekValue() === -gains[top]) return top;
        queue.pop();
      }
      return -1;
    });
    if (loads[0] > limits[0]) return first;
    if (loads[1] > limits[1]) return second;
    return second < 0 || (first >= 0 && gains[first] >= gains[second]) ? first : second;
  }

  private move(block: number): void {
    const { graph, sides, pinsOn } = this;
    const { blockStart, netsOfBlock } = graph.nets;
    const from = sides[block];
    this.cut -= this.gains[block];
    this.loads[from] -= graph.blockWeights[block];
    this.loads[1 - from] += graph.blockWeights[block];
    for (let at = blockStart[block]; at < blockStart[block + 1]; at++) {
      const net = netsOfBlock[at];
      const matters = pinsOn[2 * net + from] <= 2 || pinsOn[2 * net + 1 - from] <= 1;
      sides[block] = from;
      if (matters) this.addGains(net, -1);
      pinsOn[2 * net + from]--;
      pinsOn[2 * net + 1 - from]++;
      sides[block] = 1 - from;
      if (matters) this.addGains(net, 1, true);
    }
    sides[block] = 1 - from;
  }

  /**
   * Adds or removes a net's share of the gains. Moving its only pin on a side gains its weight, and moving any pin of
   * an uncut net loses it.
   */
  private addGains(net: number, sign: number, requeues = false): void {
    const { graph, sides, pinsOn, gains } = this;
    const { netStart, blockOfPin } = graph.nets;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = blockOfPin[pin];
      const side = sides[block];
      const gain = Number(pinsOn[2 * net + side] === 1) - Number(pinsOn[2 * net + 1 - side] === 0);
      gains[block] += sign * gain * graph.netWeights[net];
      if (requeues && !this.isLocked[block]) this.queues[side].push(block, -gains[block]);
    }
  }
}
