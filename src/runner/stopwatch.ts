/** Adds up the time of slices of work, and none of the time between them. */
export class Stopwatch {
  private spentMs = 0;
  private startedAt?: number;

  get seconds(): number {
    return (this.spentMs + this.sliceMs) / 1000;
  }

  /** The time of the slice that is under way. */
  get sliceMs(): number {
    return this.startedAt === undefined ? 0 : performance.now() - this.startedAt;
  }

  start(): void {
    this.startedAt = performance.now();
  }

  stop(): void {
    this.spentMs += this.sliceMs;
    this.startedAt = undefined;
  }
}
