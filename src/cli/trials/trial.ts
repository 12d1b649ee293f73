// A thread of `compare`, `sweep` or `worker`.

import { parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import nodeEndpoint from 'comlink/dist/esm/node-adapter.mjs';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { Trial } from '../../runner/compare/comparison.ts';
import type { Design } from '../../runner/design.ts';
import type { Draft } from '../../runner/editing/draft.ts';
import { readDesign, recognize, type Source } from '../../runner/open/read.ts';
import { readWork } from '../../runner/open/work.ts';
import { PROJECT_EXTENSION } from '../../runner/project/project.ts';
import { type Result, resultOf } from '../../runner/results.ts';
import { Run } from '../../runner/run.ts';
import { collectWarnings } from '../../runner/warnings.ts';

export interface LaneOrder {
  readonly source: Source;
  readonly settings: GivenSettings;
  readonly draft: Draft;
  readonly timeLimitSeconds?: number;
}

/** Whoever planned the trials has reported the warnings about their design. */
const ignore = (): void => {};

export class Lane {
  private state?: Pick<LaneOrder, 'draft' | 'timeLimitSeconds'> & { readonly design: Design };

  async open(order: LaneOrder): Promise<void> {
    this.state = {
      ...order,
      design: readDesign(await recognize(order.source, ignore, order.settings), order.settings, ignore),
    };
  }

  async openProject(bytes: Uint8Array, timeLimitSeconds?: number): Promise<void> {
    const recognized = await recognize({ files: [{ name: `design${PROJECT_EXTENSION}`, bytes }] }, ignore);
    this.state = { ...readWork(recognized, {}, ignore), timeLimitSeconds };
  }

  async run({ recipe, seed }: Pick<Trial, 'recipe' | 'seed'>): Promise<{ result: Result; warnings: string[] }> {
    if (!this.state) throw new Error('no design is open');
    const { design, draft, timeLimitSeconds } = this.state;
    const { warnings, warn } = collectWarnings();
    const run = new Run(design, { ...recipe, seed, threads: 1, draft, timeLimitSeconds }, warn);
    await run.advance(Number.POSITIVE_INFINITY);
    if (run.solution === undefined) throw new Error(`${recipe.engine} ran out of time before it had a result`);
    return { result: resultOf(design, run.draftWith(run.solution), run.provenance), warnings };
  }
}

if (parentPort) expose(new Lane(), nodeEndpoint(parentPort));
