// The worker pool that runs the kernel. A run makes several fields one after another, and they all use one pool.
import { type Board, createBoard, leadRound, serveRounds } from '../../compute/task-board.ts';
import { compileWasm, exportsOn, PAGE_BYTES, sharedWasmMemory } from '../../compute/wasm.ts';
import type { Helpers } from '../../core/contracts/engine.ts';
import base64 from './kernel.as.ts?wasm-shared';
import { HEADER_BYTES } from './layout.as.ts';

const CALLS = ['pullNets', 'deposit', 'analyseRows', 'solveColumns', 'synthesizeRows', 'gradients', 'advance'] as const;
type Kernel = Record<(typeof CALLS)[number], (first: number, end: number, extra: number) => number | undefined>;

/** A call of the kernel. `extra` is the address of the task's scratch area or sums, or the index of its density map. */
export type Task = readonly [call: keyof Kernel, first: number, end: number, extra: number];

const MAX_TASKS = 32;
const TASKS_AT = HEADER_BYTES;
const RESULTS_AT = TASKS_AT + 16 * MAX_TASKS;
/** A field's arrays start at this address. */
export const FIRST_FREE_BYTE = RESULTS_AT + 8 * MAX_TASKS;

interface WorkerSetup {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly board: Board;
}

function worker({ module, memory }: WorkerSetup): (task: number) => void {
  const kernel = exportsOn<Kernel>(module, memory);
  const tasks = new Int32Array(memory.buffer, TASKS_AT, 4 * MAX_TASKS);
  const results = new Float64Array(memory.buffer, RESULTS_AT, MAX_TASKS);
  return (task) => {
    const at = 4 * task;
    results[task] = kernel[CALLS[tasks[at]]](tasks[at + 1], tasks[at + 2], tasks[at + 3]) ?? 0;
  };
}

export function runFieldWorker(data: unknown): void {
  const setup = data as WorkerSetup;
  serveRounds(setup.board, worker(setup));
}

export class WorkerPool {
  private readonly setup: WorkerSetup = {
    module: compileWasm(base64),
    memory: sharedWasmMemory(PAGE_BYTES, true),
    board: createBoard(),
  };
  private readonly work = worker(this.setup);
  private started = 0;

  constructor(private readonly helpers: Pick<Helpers, 'count' | 'start'>) {}

  get threads(): number {
    return this.started + 1;
  }

  /** Clears the memory for a new field, and starts as many workers as that field can keep busy. */
  allocate(bytes: number, threads: number): ArrayBuffer {
    const { memory } = this.setup;
    const used = Math.min(bytes, memory.buffer.byteLength);
    memory.grow(Math.max(Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES), 0));
    new Uint8Array(memory.buffer, 0, used).fill(0);
    for (; this.started < Math.min(threads - 1, this.helpers.count); this.started++) this.helpers.start(this.setup);
    return memory.buffer;
  }

  /** Returns the sum of the tasks' results. They are added in task order, so the number of threads does not matter. */
  *run(tasks: readonly Task[]): Generator<void, number, void> {
    const { memory, board } = this.setup;
    new Int32Array(memory.buffer, TASKS_AT).set(tasks.flatMap(([call, ...rest]) => [CALLS.indexOf(call), ...rest]));
    yield* leadRound(board, tasks.length, this.work);
    return new Float64Array(memory.buffer, RESULTS_AT, tasks.length).reduce((sum, result) => sum + result, 0);
  }
}
