import { canShareMemory } from '../compute/task-board.ts';
import type { Helpers } from '../core/contracts/engine.ts';
import { DOMAINS } from '../domains/registry.ts';
import { enginesOf } from './engines.ts';

/** All that a helper thread is told. */
export interface HelperOrder {
  readonly domain: string;
  readonly engine: string;
  readonly job: unknown;
}

/** Starts a thread that calls `help(order)`, and returns a function that ends it. Node and the browser each have one. */
export type SpawnHelper = (order: HelperOrder, onError: (error: Error) => void) => () => void;

export async function help({ domain, engine, job }: HelperOrder): Promise<void> {
  const loaded = await DOMAINS.find(({ id }) => id === domain)?.load();
  if (loaded)
    enginesOf(loaded)
      .find(({ id }) => id === engine)
      ?.help?.(job);
}

/** The helper threads of one run. */
export class HelperPool implements Helpers {
  readonly count: number;
  /** Set once a helper has died. Its task will never be done, so the run cannot go on. */
  failure?: Error;
  private readonly enders: (() => void)[] = [];

  constructor(
    private readonly owner: Omit<HelperOrder, 'job'>,
    threads: number,
    private readonly spawn?: SpawnHelper,
  ) {
    this.count = spawn && canShareMemory() ? threads - 1 : 0;
  }

  start(job: unknown): void {
    if (!this.spawn || this.enders.length >= this.count) return;
    this.enders.push(
      this.spawn({ ...this.owner, job }, (error) => {
        this.failure ??= error;
      }),
    );
  }

  close(): void {
    for (const end of this.enders.splice(0)) end();
  }
}
