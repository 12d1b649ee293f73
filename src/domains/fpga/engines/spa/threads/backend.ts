import { type Board, createBoard, leadRound, serveRounds, sharedInts } from '../../../../../compute/task-board.ts';
import { compileWasm, exportsOn } from '../../../../../compute/wasm.ts';
import type { Helpers } from '../../../../../core/contracts/engine.ts';
import { clamp } from '../../../../../core/geometry.ts';
import { countOf } from '../../../../../core/text.ts';
import { type Backend, SLICE_MS, type SwapCounts } from '../backend.ts';
import type { SpaModel } from '../cells.ts';
import type { Round } from '../patterns.ts';
import base64 from './kernel.as.ts?wasm-shared';
import { SharedMemory } from './memory.ts';

interface Exports {
  listPositions(positions: number): void;
  netValues(positions: number, firstNet: number, firstValue: number, endValue: number): void;
  fetchValues(): void;
  trySwaps(grid: number, firstRow: number, endRow: number): number;
  acceptedSwaps(): number;
}

/** With less work than this for each thread, passing the data between cores costs more than it saves. */
const PINS_PER_THREAD = 12_000;

/** Counts the phases: a net phase is odd, and a swap phase even. */
const PHASE = 0;
const SWAPS = 1;
const ACCEPTED = 2;

export interface Job extends Pick<SharedMemory, 'memory' | 'netTasks' | 'swapTasks'> {
  readonly module: WebAssembly.Module;
  readonly board: Board;
  readonly status: Int32Array;
  /** For each task, the last phase in which it was taken. */
  readonly taken: Int32Array;
  /** Where in the list of tasks this thread starts, from 0 to 1. */
  readonly home: number;
  /** The address of this thread's list of positions. */
  readonly positions: number;
}

/**
 * The board only says that some task is left. Each thread takes tasks in order from its own `home`, so that it gets the
 * same ones in every round and finds their data in its cache.
 */
function worker({ module, memory, netTasks, swapTasks, status, taken, home, positions }: Job): () => void {
  const kernel = exportsOn<Exports>(module, memory);
  let lastPhase = 0;
  let task = 0;
  return () => {
    const phase = status[PHASE];
    const count = (phase % 2 === 1 ? netTasks : swapTasks).length;
    if (phase !== lastPhase) task = Math.floor(home * count);
    while (Atomics.exchange(taken, task, phase) === phase) task = (task + 1) % count;
    if (phase % 2 === 1) {
      if (phase !== lastPhase) kernel.listPositions(positions);
      kernel.netValues(positions, ...netTasks[task]);
    } else {
      if (phase !== lastPhase) kernel.fetchValues();
      Atomics.add(status, SWAPS, kernel.trySwaps(...swapTasks[task]));
      Atomics.add(status, ACCEPTED, kernel.acceptedSwaps());
    }
    lastPhase = phase;
  };
}

export function helpWithSwaps(job: Job): void {
  serveRounds(job.board, worker(job));
}

class ThreadsBackend extends SharedMemory implements Backend {
  readonly id = 'threads';
  readonly adapter = `WebAssembly SIMD, ${countOf(this.positionLists.length, 'thread')}`;
  private readonly common = { module: compileWasm(base64), board: createBoard(), status: sharedInts(3) };
  private work = (): void => {};

  /** Starts the helper threads. The memory must have been filled. */
  start(helpers: Helpers): void {
    const { memory, netTasks, swapTasks, positionLists } = this;
    const taken = sharedInts(Math.max(netTasks.length, swapTasks.length));
    const shared = { ...this.common, memory, netTasks, swapTasks, taken };
    const [own, ...others] = positionLists.map((positions, at) => ({
      ...shared,
      positions,
      home: at / positionLists.length,
    }));
    this.work = worker(own);
    for (const job of others) helpers.start(job);
  }

  *run(rounds: readonly Round[], tally: SwapCounts): Generator<void, void, void> {
    const { board, status } = this.common;
    let deadline = performance.now() + SLICE_MS;
    for (const round of rounds) {
      this.setRound(round);
      status.fill(0, SWAPS);
      for (const tasks of [this.netTasks, this.swapTasks]) {
        status[PHASE]++;
        for (const _ of leadRound(board, tasks.length, this.work)) {
          if (performance.now() < deadline) continue;
          yield;
          deadline = performance.now() + SLICE_MS;
        }
      }
      tally.swaps += status[SWAPS];
      tally.accepted += status[ACCEPTED];
    }
  }

  deltas(round: Round): Float32Array {
    return this.recordDeltas(() => [...this.run([round], { swaps: 0, accepted: 0 })]);
  }

  /** The runner ends the helpers, and the memory goes with them. */
  close(): void {}
}

export function* openThreads(model: SpaModel, helpers: Helpers): Generator<void, Backend, void> {
  const useful = Math.floor(model.nets.blockOfPin.length / PINS_PER_THREAD);
  const backend = new ThreadsBackend(model, clamp(useful, 1, helpers.count + 1));
  yield* backend.fill();
  backend.start(helpers);
  return backend;
}
