import { type Convolution, type Execution, type Link, linksOfKernels, perKernel } from '../../model.ts';
import { minK } from '../../placement/shapes.ts';
import type { Task } from '../../placement/task.ts';
import { type Catalogue, NO_FIT } from '../catalogue.ts';
import { type Plan, setProtocol } from './plan.ts';

const CACHE_BITS = 15;

/** Chooses an execution for each kernel of a plan: a narrow one that meets the target time and needs few adapters. */
export class Sizer {
  /** What a tile of width is worth, in adapters. */
  widthWeight = 1;
  /** Counts the executions that were tried. */
  work = 0;
  catalogue: Catalogue = [];
  private target = 0;
  private readonly convolutions: readonly (readonly Convolution[])[];
  /** Equal kernels have the same number here, so they share entries of the cache. */
  private readonly kindOf: Int32Array;
  private readonly producers: readonly Int32Array[];
  private readonly consumers: readonly Int32Array[];
  private readonly cachedKeys = new Int32Array(2 << CACHE_BITS);
  private readonly cachedKs = new Int32Array(1 << CACHE_BITS);
  /** The kernel that is being sized, and the cost of its best execution so far, which the plan holds. */
  private kernel = 0;
  private bestCost = 0;

  constructor(
    private readonly task: Task,
    private readonly plan: Plan,
  ) {
    const { kernels } = task.problem;
    this.convolutions = kernels.map(({ convolutions }) => convolutions);
    this.kindOf = Int32Array.from(perKernel(task.problem, (kernel) => kernels.indexOf(kernel)));
    const links = linksOfKernels(task.problem);
    const others = (own: Link[], kernel: number, end: 'from' | 'to'): Int32Array =>
      Int32Array.from(own, (link) => link[end]).filter((other) => other !== kernel);
    this.producers = links.map((own, kernel) => others(own, kernel, 'from'));
    this.consumers = links.map((own, kernel) => others(own, kernel, 'to'));
  }

  aimAt(target: number, catalogue: Catalogue): void {
    if (target !== this.target) this.cachedKeys.fill(0);
    this.target = target;
    this.catalogue = catalogue;
  }

  /** A kernel that is linked with this one, chosen by a uniform `draw`. It is -1 if there is none. */
  neighbour(kernel: number, draw: number): number {
    const before = this.producers[kernel];
    const after = this.consumers[kernel];
    if (before.length + after.length === 0) return -1;
    const at = Math.floor(draw * (before.length + after.length));
    return at < before.length ? before[at] : after[at - before.length];
  }

  executionOf(kernel: number): Execution {
    const { h, w, cIn, cOut, cMax } = this.plan;
    const last = this.convolutions[kernel].length - 1;
    const c = this.convolutions[kernel].map((_, at) => (at === 0 ? cIn : at === last ? cOut : cMax)[kernel]);
    return { h: h[kernel], w: w[kernel], c, k: c.map((own, at) => this.minK(kernel, at, h[kernel], w[kernel], own)) };
  }

  /**
   * Gives a kernel the narrowest shape that fits its room. Where that saves enough adapters, it takes a wider one with
   * its present protocol or that of a neighbour.
   */
  fit(kernel: number): void {
    const { h, w, cIn, cOut, room } = this.plan;
    const shape = this.catalogue[kernel].narrowest(room[kernel]);
    if (!shape) throw new Error('a kernel was given too little room');
    const producers = this.producers[kernel];
    const consumers = this.consumers[kernel];
    const before = producers.length > 0 ? producers[producers.length - 1] : kernel;
    const after = consumers.length > 0 ? consumers[0] : kernel;
    // All of this is read first, since `consider` overwrites the kernel's own protocol.
    const ownH = h[kernel];
    const ownW = w[kernel];
    const wantedIn = before === kernel ? cIn[kernel] : cOut[before];
    const wantedOut = after === kernel ? cOut[kernel] : cIn[after];
    const triesBefore = h[before] !== ownH || w[before] !== ownW;
    const triesAfter = (h[after] !== ownH || w[after] !== ownW) && (h[after] !== h[before] || w[after] !== w[before]);
    const { execution, rotated } = shape;
    const c = execution.c[0];
    this.kernel = kernel;
    this.bestCost = Number.POSITIVE_INFINITY;
    this.consider(execution.h, execution.w, c, c, c, Number(rotated), rotated ? shape.height : shape.width);
    if (this.task.problem.weights.adapter === 0 || this.bestCost <= this.widthWeight * shape.width) return;
    this.trySplit(ownH, ownW, wantedIn, wantedOut);
    if (triesBefore) this.trySplit(h[before], w[before], wantedIn, wantedOut);
    if (triesAfter) this.trySplit(h[after], w[after], wantedIn, wantedOut);
  }

  /** Tries an h and w with and without each c that the neighbours want. A c of 0 is left open. */
  private trySplit(h: number, w: number, wantedIn: number, wantedOut: number): void {
    if (h === 0) return;
    if (this.convolutions[this.kernel].length > 1) {
      this.tryPorts(h, w, wantedIn, wantedOut);
      this.tryPorts(h, w, wantedIn, 0);
      this.tryPorts(h, w, 0, wantedOut);
    } else {
      this.tryPorts(h, w, wantedIn, wantedIn);
      if (wantedOut !== wantedIn) this.tryPorts(h, w, wantedOut, wantedOut);
    }
    this.tryPorts(h, w, 0, 0);
  }

  /** In an upright kernel, an open c fills the room. In a rotated one, it is the least c whose k fit the room. */
  private tryPorts(h: number, w: number, cIn: number, cOut: number): void {
    const room = this.plan.room[this.kernel];
    const isSet = cIn > 0 && this.convolutions[this.kernel].length === 1;
    const least = Math.max(cIn, cOut, 1);
    const filling = Math.floor(room / (h * w)) - 1;
    if (filling >= least) {
      const c = isSet ? cIn : filling;
      this.consider(h, w, cIn || c, cOut || c, c, 0, this.across(h, w, cIn, cOut, c));
    }
    const widest = Math.min(this.bestCost / this.widthWeight, this.task.problem.fabric.width);
    let high = Math.floor(widest / (h * w)) - 1;
    if (high < least) return;
    if (isSet) high = cIn;
    if (this.across(h, w, cIn, cOut, high) > room) return;
    for (let low = least; low < high; ) {
      const c = (low + high) >> 1;
      if (this.across(h, w, cIn, cOut, c) <= room) high = c;
      else low = c + 1;
    }
    this.consider(h, w, cIn || high, cOut || high, high, 1, this.across(h, w, cIn, cOut, high));
  }

  /** Writes an execution into the plan if it is the cheapest so far. `across` is its unrotated width. */
  private consider(h: number, w: number, cIn: number, cOut: number, c: number, rotated: number, across: number): void {
    const { plan, kernel } = this;
    const up = h * w * (c + 1);
    let cost = this.widthWeight * (rotated ? up : across);
    if (cost >= this.bestCost || across >= NO_FIT) return;
    const producers = this.producers[kernel];
    const consumers = this.consumers[kernel];
    for (let at = 0; at < producers.length; at++) {
      const other = producers[at];
      cost += Number(plan.h[other] !== h) + Number(plan.w[other] !== w) + Number(plan.cOut[other] !== cIn);
    }
    for (let at = 0; at < consumers.length; at++) {
      const other = consumers[at];
      cost += Number(plan.h[other] !== h) + Number(plan.w[other] !== w) + Number(plan.cIn[other] !== cOut);
    }
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    setProtocol(plan, kernel, h, w, cIn, cOut);
    plan.cMax[kernel] = c;
    plan.rotated[kernel] = rotated;
    plan.width[kernel] = rotated ? up : across;
    plan.height[kernel] = rotated ? across : up;
  }

  /** The unrotated width, at three tiles for each k. Every convolution whose c is left open has `c`. */
  private across(h: number, w: number, cIn: number, cOut: number, c: number): number {
    const last = this.convolutions[this.kernel].length - 1;
    let sum = 0;
    for (let at = 0; at <= last; at++)
      sum += this.minK(this.kernel, at, h, w, at === 0 ? cIn || c : at === last ? cOut || c : c);
    return 3 * sum;
  }

  private minK(kernel: number, at: number, h: number, w: number, c: number): number {
    const { cachedKeys, cachedKs } = this;
    const owner = (this.kindOf[kernel] << 14) | (at << 12) | c;
    const split = (h << 12) | w;
    const slot = (Math.imul(owner, 0x9e3779b1) + Math.imul(split, 0x85ebca77)) >>> (32 - CACHE_BITS);
    this.work += 2;
    if (cachedKeys[2 * slot] !== owner || cachedKeys[2 * slot + 1] !== split) {
      cachedKeys[2 * slot] = owner;
      cachedKeys[2 * slot + 1] = split;
      const { memoryLimit } = this.task.problem.fabric;
      cachedKs[slot] = minK(this.convolutions[kernel][at], h, w, c, this.target, memoryLimit);
    }
    return cachedKs[slot];
  }
}
