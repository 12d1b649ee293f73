import { range } from 'd3-array';
import { GPU_APIS, type GpuApi } from '../../../../compute/gpu.ts';
import type { RunRequest } from '../../../../core/contracts/engine.ts';
import { InputError, messageOf } from '../../../../core/errors.ts';
import { countOf, type Fact, formatNumber } from '../../../../core/text.ts';
import type { Backend, SwapCounts } from './backend.ts';
import type { Cells, SpaModel } from './cells.ts';
import { planRound, type Round } from './patterns.ts';
import { checkDeltas } from './reference.ts';
import type { SpaSettings } from './settings.ts';
import { openThreads } from './threads/backend.ts';

/** Float32 rounding stays well below this; a miscompiled kernel does not. */
const MAX_ERROR = 0.01;
const TRIAL_ROUNDS = 24;
/** A run shorter than this on the CPU would not repay the compiling of GPU kernels. */
const SHORTEST_RUN_FOR_GPU_MS = 4000;

type Request = Pick<RunRequest<unknown, SpaSettings>, 'seed' | 'helpers' | 'warn' | 'settings'>;
type Task<Result> = AsyncGenerator<void, Result, void>;
export type OpenGpu = (model: SpaModel, api: GpuApi, hardwareOnly: boolean) => Promise<Backend>;

const openGpuLazily: OpenGpu = async (...request) => (await import('./gpu/backend.ts')).openGpu(...request);

/** Chooses a back end and runs rounds on it. If a GPU fails, the run goes on with `threads`. */
export class BackendRunner {
  /** The counts of all rounds so far. */
  readonly tally: SwapCounts = { swaps: 0, accepted: 0 };
  private backend?: Backend;
  private threads?: Backend;
  private readonly notes = new Map<string, string>();
  private readonly trial: Round[];

  constructor(
    private readonly model: SpaModel,
    /** The last state that was read back. */
    public cells: Cells,
    private readonly request: Request,
    private readonly openGpu = openGpuLazily,
  ) {
    // A short range, so that nearly every cell is in a pair.
    this.trial = range(TRIAL_ROUNDS).map((number) => planRound(model.grids, request.seed, number, 1, 4));
  }

  get facts(): Fact[] {
    const { id = 'none yet', adapter = '' } = this.backend ?? {};
    return [['Back end', id], ['Adapter', adapter], ...this.notes].map(([label, value]) => ({ label, value }));
  }

  /** `expectedRounds` is about how long the run will be. */
  async *open(expectedRounds: number): Task<void> {
    const { backend } = this.request.settings;
    if (backend === 'auto' || backend === 'threads') {
      this.backend = yield* this.openThreads();
      if (backend === 'auto') yield* this.lookForFaster(this.backend, expectedRounds);
    } else {
      try {
        this.backend = await this.openGpu(this.model, backend, false);
        this.notes.set('Check', await this.check(this.backend));
      } catch (error) {
        throw new InputError(`the ${backend} back end cannot be used: ${messageOf(error)}`);
      }
    }
    await this.backend.load(this.cells);
  }

  /** Call this after the model's weights or closed cells, or the placement, were changed. */
  async refresh(cells: Cells): Promise<void> {
    this.cells = cells;
    this.backend?.refresh();
    await this.backend?.load(cells);
  }

  /** Runs rounds and reads the placement back. */
  async *run(rounds: readonly Round[]): Task<Cells> {
    const before = { ...this.tally };
    const backend = this.backend ?? (yield* this.openThreads());
    try {
      yield* backend.run(rounds, this.tally);
      this.cells = await backend.read();
      return this.cells;
    } catch (error) {
      if (backend === this.threads) throw error;
      this.request.warn(`the ${backend.id} back end was lost (${messageOf(error)}); the run goes on with threads`);
      backend.close();
      this.notes.clear();
      Object.assign(this.tally, before);
      this.backend = yield* this.openThreads();
      await this.refresh(this.cells);
      return yield* this.run(rounds);
    }
  }

  close(): void {
    this.backend?.close();
  }

  private *openThreads(): Generator<void, Backend, void> {
    this.threads ??= yield* openThreads(this.model, this.request.helpers);
    return this.threads;
  }

  /** A driver may miscompile a shader, which would silently give a poor placement. So a GPU is checked first. */
  private async check(backend: Backend): Promise<string> {
    const { swaps, error } = await checkDeltas(this.model, backend, this.cells, this.trial[0]);
    if (!(error <= MAX_ERROR)) throw new Error(`its cost changes are off by up to ${formatNumber(100 * error, 2)}%`);
    return `${countOf(swaps, 'swap')}, largest error ${error === 0 ? 0 : error.toExponential(0)}`;
  }

  /** Measures the milliseconds per round. It takes the better of two tries, since the first also compiles. */
  private async *time(backend: Backend): Task<number> {
    await backend.load(this.cells);
    let least = Number.POSITIVE_INFINITY;
    for (let attempt = 0; attempt < 2; attempt++) {
      const work = backend.run(this.trial, { swaps: 0, accepted: 0 });
      let spent = 0;
      for (let done = false; !done; yield) {
        // Only the time inside counts, since the run may be paused at any yield.
        const began = performance.now();
        done = (await work.next()).done === true;
        spent += performance.now() - began;
      }
      least = Math.min(least, spent / this.trial.length);
    }
    return least;
  }

  private async *lookForFaster(threads: Backend, expectedRounds: number): Task<void> {
    let fastest = yield* this.time(threads);
    if (fastest * expectedRounds < SHORTEST_RUN_FOR_GPU_MS) {
      this.notes.set('GPU', 'not tried for so short a run');
      return;
    }
    const pace = (milliseconds: number): string => `${formatNumber(milliseconds, 2)} ms a round`;
    this.notes.set('On threads', pace(fastest));
    for (const api of GPU_APIS) {
      let slower: Backend | undefined;
      try {
        slower = await this.openGpu(this.model, api, true);
        await this.check(slower);
        const milliseconds = yield* this.time(slower);
        this.notes.set(`On ${api}`, pace(milliseconds));
        if (milliseconds < fastest) [this.backend, slower, fastest] = [slower, this.backend, milliseconds];
      } catch (error) {
        this.notes.set(`On ${api}`, messageOf(error));
      } finally {
        slower?.close();
      }
    }
  }
}
