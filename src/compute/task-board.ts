// A work queue in shared memory, which hands numbered tasks to whichever thread is free. The leading thread works too
// and never waits for a worker to start, so the same tasks are done however many threads there are.

const POSTED = 0;
const CLAIMED = 1;
const DONE = 2;
const ROUND_START = 3;

/** Waking a sleeping thread takes longer than the usual gap between rounds, so a thread spins this many times first. */
const SPINS = 20_000;
const WAIT_MS = 20;

export type Board = Int32Array;

export function canShareMemory(): boolean {
  return typeof SharedArrayBuffer !== 'undefined';
}

/** Allocates memory that workers can share, if the host allows that, and plain memory otherwise. */
export function sharedBuffer(bytes: number): ArrayBufferLike {
  return canShareMemory() ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
}

export function sharedInts(length: number): Int32Array {
  return new Int32Array(sharedBuffer(4 * length));
}

export function createBoard(): Board {
  return sharedInts(4);
}

/** The number of a task within the current round, or -1 if all are taken. */
function claim(board: Board): number {
  for (;;) {
    const ticket = Atomics.load(board, CLAIMED);
    if (ticket >= Atomics.load(board, POSTED)) return -1;
    if (Atomics.compareExchange(board, CLAIMED, ticket, ticket + 1) === ticket) {
      return ticket - Atomics.load(board, ROUND_START);
    }
  }
}

function awaitChange(board: Board, index: number, value: number, timeoutMs?: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(board, index) !== value) return;
  Atomics.wait(board, index, value, timeoutMs);
}

function perform(board: Board, task: number, work: (task: number) => void): void {
  work(task);
  Atomics.add(board, DONE, 1);
  Atomics.notify(board, DONE);
}

/** Runs tasks 0 to `count - 1`. Yields after each task that it runs itself, and while it waits for the workers. */
export function* leadRound(board: Board, count: number, work: (task: number) => void): Generator<void, void, void> {
  const start = Atomics.load(board, POSTED);
  Atomics.store(board, ROUND_START, start);
  Atomics.store(board, POSTED, start + count);
  Atomics.notify(board, POSTED);
  for (let task = claim(board); task >= 0; task = claim(board)) {
    perform(board, task, work);
    yield;
  }
  for (let done = Atomics.load(board, DONE); done < start + count; done = Atomics.load(board, DONE)) {
    awaitChange(board, DONE, done, WAIT_MS);
    yield;
  }
}

/** A worker's main loop, which ends only when its thread is terminated. */
export function serveRounds(board: Board, work: (task: number) => void): never {
  for (;;) {
    const posted = Atomics.load(board, POSTED);
    const task = claim(board);
    if (task >= 0) perform(board, task, work);
    else awaitChange(board, POSTED, posted);
  }
}
