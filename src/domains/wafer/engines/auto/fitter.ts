import { type Convolution, type Execution, linksOfKernels } from '../../model.ts';
import { leastK } from '../../sizing.ts';
import { type Catalogue, NO_FIT } from '../catalogue.ts';
import type { Task } from '../task.ts';
import type { Plan } from './plan.ts';

const CACHE_BITS = 15;

/** Chooses the executions of a plan's kernels: narrow ones that keep to a target time and need few adapters. */
export class Fitter {
  /** What a tile of width is worth, in adapters. */
  widthPrice = 1;
  /** Counts the executions that were tried. */
  work = 0;
  catalogue: Catalogue = [];
  private target = 0;
  private readonly convolutions: readonly (readonly Convolution[])[];
  /** Equal kernels have the same number, and so share what is cached. */
  private readonly kindOf: Int32Array;
  private readonly producers: readonly Int32Array[];
  private readonly consumers: readonly Int32Array[];
  private readonly cachedKeys = new Int32Array(2 << CACHE_BITS);
  private readonly cachedKs = new Int32Array(1 << CACHE_BITS);
  /** The best execution so far, of the kernel in hand. */
  private readonly best = { cost: 0, h: 0, w: 0, cIn: 0, cOut: 0, cMost: 0, rotated: 0, across: 0 };

  constructor(
    private readonly task: Task,
    private readonly plan: Plan,
  ) {
    const { kernels } = task.problem;
    const keys = kernels.map(({ type, formals }) => `${type} ${formals}`);
    const kinds = new Map(keys.map((key, kernel) => [key, kernel]));
    this.convolutions = kernels.map(({ convolutions }) => convolutions);
    this.kindOf = Int32Array.from(keys, (key) => kinds.get(key) ?? 0);
    const links = linksOfKernels(task.problem);
    this.producers = links.map((own, kernel) =>
      Int32Array.from(own.flatMap(({ from }) => (from === kernel ? [] : from))),
    );
    this.consumers = links.map((own, kernel) => Int32Array.from(own.flatMap(({ to }) => (to === kernel ? [] : to))));
  }

  aimAt(target: number, catalogue: Catalogue): void {
    if (target !== this.target) this.cachedKeys.fill(0);
    this.target = target;
    this.catalogue = catalogue;
  }

  /** Any kernel that is linked with this one, or -1. */
  neighbour(kernel: number, draw: number): number {
    const before = this.producers[kernel];
    const after = this.consumers[kernel];
    if (before.length + after.length === 0) return -1;
    const at = Math.floor(draw * (before.length + after.length));
    return at < before.length ? before[at] : after[at - before.length];
  }

  executionOf(kernel: number): Execution {
    const { h, w, cIn, cOut, cMost } = this.plan;
    const last = this.convolutions[kernel].length - 1;
    const c = this.convolutions[kernel].map((_, at) => (at === 0 ? cIn : at === last ? cOut : cMost)[kernel]);
    return { h: h[kernel], w: w[kernel], c, k: c.map((own, at) => this.leastK(kernel, at, h[kernel], w[kernel], own)) };
  }

  /** Gives a kernel the narrowest shape in its room or, where that saves enough adapters, a protocol of a neighbour or its own. */
  fit(kernel: number): void {
    const { plan, best } = this;
    const shape = this.catalogue[kernel].narrowest(plan.room[kernel]);
    if (!shape) throw new Error('a kernel was given too little room');
    const { h, w, c } = shape.execution;
    best.cost = Number.POSITIVE_INFINITY;
    this.consider(kernel, h, w, c[0], c[0], c[0], Number(shape.rotated), shape.rotated ? shape.height : shape.width);
    if (this.task.problem.weights.adapter > 0) this.tryProtocols(kernel, shape.width);
    plan.h[kernel] = best.h;
    plan.w[kernel] = best.w;
    plan.cIn[kernel] = best.cIn;
    plan.cOut[kernel] = best.cOut;
    plan.cMost[kernel] = best.cMost;
    plan.rotated[kernel] = best.rotated;
    const up = best.h * best.w * (best.cMost + 1);
    plan.width[kernel] = best.rotated ? up : best.across;
    plan.height[kernel] = best.rotated ? best.across : up;
  }

  private tryProtocols(kernel: number, leastWidth: number): void {
    const { h, w, cIn, cOut } = this.plan;
    const producers = this.producers[kernel];
    const consumers = this.consumers[kernel];
    const before = producers.length > 0 ? producers[producers.length - 1] : kernel;
    const after = consumers.length > 0 ? consumers[0] : kernel;
    const wantedIn = before === kernel ? cIn[kernel] : cOut[before];
    const wantedOut = after === kernel ? cOut[kernel] : cIn[after];
    if (this.best.cost <= this.widthPrice * leastWidth) return;
    this.trySplit(kernel, h[kernel], w[kernel], wantedIn, wantedOut);
    if (!this.splitAlike(before, kernel)) this.trySplit(kernel, h[before], w[before], wantedIn, wantedOut);
    if (!this.splitAlike(after, kernel) && !this.splitAlike(after, before))
      this.trySplit(kernel, h[after], w[after], wantedIn, wantedOut);
  }

  private splitAlike(one: number, other: number): boolean {
    const { h, w } = this.plan;
    return h[one] === h[other] && w[one] === w[other];
  }

  /** With and without each of the wanted c. A c of 0 is free. */
  private trySplit(kernel: number, h: number, w: number, wantedIn: number, wantedOut: number): void {
    if (h === 0) return;
    if (this.convolutions[kernel].length > 1) {
      this.tryPorts(kernel, h, w, wantedIn, wantedOut);
      this.tryPorts(kernel, h, w, wantedIn, 0);
      this.tryPorts(kernel, h, w, 0, wantedOut);
    } else {
      this.tryPorts(kernel, h, w, wantedIn, wantedIn);
      if (wantedOut !== wantedIn) this.tryPorts(kernel, h, w, wantedOut, wantedOut);
    }
    this.tryPorts(kernel, h, w, 0, 0);
  }

  /** Upright, a free c fills the room. Rotated, it is the least with which the k fit the room. */
  private tryPorts(kernel: number, h: number, w: number, cIn: number, cOut: number): void {
    const room = this.plan.room[kernel];
    const isSet = cIn > 0 && this.convolutions[kernel].length === 1;
    const least = Math.max(cIn, cOut, 1);
    const filling = Math.floor(room / (h * w)) - 1;
    if (filling >= least) {
      const c = isSet ? cIn : filling;
      this.consider(kernel, h, w, cIn || c, cOut || c, c, 0, this.across(kernel, h, w, cIn || c, cOut || c, c));
    }
    const widest = Math.min(this.best.cost / this.widthPrice, this.task.problem.fabric.width);
    let high = Math.floor(widest / (h * w)) - 1;
    if (high < least) return;
    if (isSet) high = cIn;
    if (this.across(kernel, h, w, cIn || high, cOut || high, high) > room) return;
    for (let low = least; low < high; ) {
      const c = (low + high) >> 1;
      if (this.across(kernel, h, w, cIn || c, cOut || c, c) <= room) high = c;
      else low = c + 1;
    }
    this.consider(
      kernel,
      h,
      w,
      cIn || high,
      cOut || high,
      high,
      1,
      this.across(kernel, h, w, cIn || high, cOut || high, high),
    );
  }

  private consider(
    kernel: number,
    h: number,
    w: number,
    cIn: number,
    cOut: number,
    cMost: number,
    rotated: number,
    across: number,
  ): void {
    const { plan, best } = this;
    let cost = this.widthPrice * (rotated ? h * w * (cMost + 1) : across);
    if (cost >= best.cost || across >= NO_FIT) return;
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
    if (cost >= best.cost) return;
    best.cost = cost;
    best.h = h;
    best.w = w;
    best.cIn = cIn;
    best.cOut = cOut;
    best.cMost = cMost;
    best.rotated = rotated;
    best.across = across;
  }

  /** Three tiles for each k. */
  private across(kernel: number, h: number, w: number, cIn: number, cOut: number, cMost: number): number {
    const last = this.convolutions[kernel].length - 1;
    let sum = 0;
    for (let at = 0; at <= last; at++)
      sum += this.leastK(kernel, at, h, w, at === 0 ? cIn : at === last ? cOut : cMost);
    return 3 * sum;
  }

  private leastK(kernel: number, at: number, h: number, w: number, c: number): number {
    const { cachedKeys, cachedKs } = this;
    const owner = (this.kindOf[kernel] << 14) | (at << 12) | c;
    const split = (h << 12) | w;
    const slot = (Math.imul(owner, 0x9e3779b1) + Math.imul(split, 0x85ebca77)) >>> (32 - CACHE_BITS);
    this.work += 2;
    if (cachedKeys[2 * slot] !== owner || cachedKeys[2 * slot + 1] !== split) {
      cachedKeys[2 * slot] = owner;
      cachedKeys[2 * slot + 1] = split;
      cachedKs[slot] = leastK(
        this.convolutions[kernel][at],
        h,
        w,
        c,
        this.target,
        this.task.problem.fabric.memoryLimit,
      );
    }
    return cachedKs[slot];
  }
}
