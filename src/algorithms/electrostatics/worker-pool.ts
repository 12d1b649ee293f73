// The worker pool that runs the kernel. A run makes several fields one after another, and they all use one pool.
import { type Board, createBoard, leadRound, serveRounds } from '../../compute/task-board.ts';
import { compileWasm, exportsOn, PAGE_BYTES, sharedWasmMemory } from '../../compute/wasm.ts';
import type { Helpers } from '../../core/contracts/engine.ts';
import { finished } from '../../core/steps.ts';
import base64 from './kernel.as.ts?wasm-shared';
import { FIRST_FREE_BYTE, MAX_TASKS, RESULTS_AT, TASKS_AT } from './pool.as.ts';

/** The last argument of a call is the number of the thread that makes it, from 0. */
type Kernel = Record<string, (first: number, end: number, extra: number, thread: number) => number | undefined>;

/** A call of the kernel. `extra` is the address of the task's scratch area or sums, or the index of its density map. */
export type Task = readonly [call: string, first: number, end: number, extra: number];

interface WorkerSetup {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly board: Board;
  readonly thread: number;
}

const callsOf = (module: WebAssembly.Module): string[] => WebAssembly.Module.exports(module).map(({ name }) => name);

function worker({ module, memory, thread }: WorkerSetup): (task: number) => void {
  const kernel = exportsOn<Kernel>(module, memory);
  const calls = callsOf(module).map((name) => kernel[name]);
  const tasks = new Int32Array(memory.buffer, TASKS_AT, 4 * MAX_TASKS);
  const results = new Float64Array(memory.buffer, RESULTS_AT, MAX_TASKS);
  return (task) => {
    const at = 4 * task;
    results[task] = calls[tasks[at]](tasks[at + 1], tasks[at + 2], tasks[at + 3], thread) ?? 0;
  };
}

export function runFieldWorker(data: unknown): void {
  const setup = data as WorkerSetup;
  serveRounds(setup.board, worker(setup));
}

export class WorkerPool {
  private readonly setup: WorkerSetup;
  private readonly calls: readonly string[];
  private readonly work: (task: number) => void;
  private started = 0;
  private round?: Generator<void, void, void>;
  private usedBytes = FIRST_FREE_BYTE;

  /** A helper thread serves one pool for a whole run. An engine with other work for it gives a kernel that does both. */
  constructor(
    private readonly helpers: Pick<Helpers, 'count' | 'start'>,
    kernel = base64,
  ) {
    const module = compileWasm(kernel);
    this.setup = { module, memory: sharedWasmMemory(PAGE_BYTES, true), board: createBoard(), thread: 0 };
    this.calls = callsOf(module);
    this.work = worker(this.setup);
  }

  get threads(): number {
    return this.started + 1;
  }

  /** Clears the memory for a new field, and starts as many workers as that field can keep busy. */
  allocate(bytes: number, threads: number): ArrayBuffer {
    const { memory } = this.setup;
    const used = Math.min(bytes, memory.buffer.byteLength);
    memory.grow(Math.max(Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES), 0));
    new Uint8Array(memory.buffer, 0, used).fill(0);
    this.usedBytes = bytes;
    this.startThreads(threads);
    return memory.buffer;
  }

  startThreads(threads: number): void {
    while (this.started < Math.min(threads - 1, this.helpers.count))
      this.helpers.start({ ...this.setup, thread: ++this.started });
  }

  /** Returns the sum of the tasks' results. They are added in task order, so the number of threads does not matter. */
  *run(tasks: readonly Task[]): Generator<void, number, void> {
    const { memory, board } = this.setup;
    const words = new Int32Array(memory.buffer, TASKS_AT, 4 * tasks.length);
    for (let task = 0; task < tasks.length; task++) {
      words[4 * task] = this.calls.indexOf(tasks[task][0]);
      for (let field = 1; field < 4; field++) words[4 * task + field] = tasks[task][field] as number;
    }
    this.round = leadRound(board, tasks.length, this.work);
    yield* this.round;
    return new Float64Array(memory.buffer, RESULTS_AT, tasks.length).reduce((sum, result) => sum + result, 0);
  }

  /** Lets other work use the pool while its user is paused, even within a round, and then puts the memory back. */
  lend<Result>(use: () => Result): Result {
    if (this.round) finished(this.round);
    const { memory } = this.setup;
    const kept = new Uint8Array(memory.buffer, 0, this.usedBytes).slice();
    const result = use();
    new Uint8Array(memory.buffer).set(kept);
    this.usedBytes = kept.length;
    return result;
  }
}
