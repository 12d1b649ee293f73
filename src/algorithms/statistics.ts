/** The standard deviation of a stream of values, by Welford's update. */
export class RunningDeviation {
  private count = 0;
  private mean = 0;
  private squares = 0;

  add(value: number): void {
    const offset = value - this.mean;
    this.mean += offset / ++this.count;
    this.squares += offset * (value - this.mean);
  }

  get value(): number {
    return this.count > 1 ? Math.sqrt(this.squares / (this.count - 1)) : 0;
  }
}
