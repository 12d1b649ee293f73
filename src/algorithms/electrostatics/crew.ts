// The threads that run the kernel. They outlast a field, since a run places several, one after another.
import { type Board, createBoard, leadRound, serveRounds } from '../../compute/task-board.ts';
import { compileWasm, exportsOn, PAGE_BYTES, sharedWasmMemory } from '../../compute/wasm.ts';
import type { Helpers } from '../../core/contracts/engine.ts';
import base64 from './kernel.as.ts?wasm-shared';
import { HEADER_BYTES } from './layout.as.ts';

const CALLS = ['pullNets', 'deposit', 'analyseRows', 'solveColumns', 'synthesizeRows', 'gradients', 'advance'] as const;
type Kernel = Record<(typeof CALLS)[number], (first: number, end: number, extra: number) => number | undefined>;

/** A call of the kernel. Its last argument is a scratch area of the task's own, or as the kernel says. */
export type Task = readonly [call: keyof Kernel, first: number, end: number, extra: number];

const MOST_TASKS = 32;
const TASKS_AT = HEADER_BYTES;
const RESULTS_AT = TASKS_AT + 16 * MOST_TASKS;
/** Where a field's arrays may start. */
export const FIRST_FREE_BYTE = RESULTS_AT + 8 * MOST_TASKS;

export interface Job {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly board: Board;
}

function worker({ module, memory }: Job): (task: number) => void {
  const kernel = exportsOn<Kernel>(module, memory);
  const tasks = new Int32Array(memory.buffer, TASKS_AT, 4 * MOST_TASKS);
  const results = new Float64Array(memory.buffer, RESULTS_AT, MOST_TASKS);
  return (task) => {
    const at = 4 * task;
    results[task] = kernel[CALLS[tasks[at]]](tasks[at + 1], tasks[at + 2], tasks[at + 3]) ?? 0;
  };
}

export function helpWithFields(job: Job): void {
  serveRounds(job.board, worker(job));
}

export class Crew {
  private readonly job: Job = {
    module: compileWasm(base64),
    memory: sharedWasmMemory(PAGE_BYTES, true),
    board: createBoard(),
  };
  private readonly work = worker(this.job);
  private started = 0;

  constructor(private readonly helpers: Pick<Helpers, 'count' | 'start'>) {}

  get threads(): number {
    return this.started + 1;
  }

  /** Gives the memory, blank, to a new field, which can keep this many threads busy. */
  take(bytes: number, threads: number): ArrayBuffer {
    const { memory } = this.job;
    const used = Math.min(bytes, memory.buffer.byteLength);
    memory.grow(Math.max(Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES), 0));
    new Uint8Array(memory.buffer, 0, used).fill(0);
    for (; this.started < Math.min(threads - 1, this.helpers.count); this.started++) this.helpers.start(this.job);
    return memory.buffer;
  }

  /** Returns the sum of the tasks' results, in their order and so the same on any number of threads. */
  *run(tasks: readonly Task[]): Generator<void, number, void> {
    const { memory, board } = this.job;
    new Int32Array(memory.buffer, TASKS_AT).set(tasks.flatMap(([call, ...rest]) => [CALLS.indexOf(call), ...rest]));
    yield* leadRound(board, tasks.length, this.work);
    return new Float64Array(memory.buffer, RESULTS_AT, tasks.length).reduce((sum, result) => sum + result, 0);
  }
}
