/** Lets one task at a time run, in the order in which they ask. A failure does not hold up the next. */
export class TaskQueue {
  private last: Promise<unknown> = Promise.resolve();

  run<Result>(task: () => Promise<Result> | Result): Promise<Result> {
    const turn = this.last.then(task);
    this.last = turn.catch(() => {});
    return turn;
  }
}
