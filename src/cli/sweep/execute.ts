import { countOf } from '../../core/text.ts';
import { recipeLabel } from '../../runner/recipe.ts';
import { interruption } from '../support/interruption.ts';
import { ProgressDisplay } from '../support/progress.ts';
import { EXIT, warn, warnOnce } from '../support/report.ts';
import { localExecutor } from './executor.ts';
import { type Job, readPlan } from './plan.ts';
import { Store } from './store.ts';

export interface SweepOptions {
  readonly out: string;
  readonly threads: number;
  readonly queue?: string;
  readonly json?: boolean;
}

export async function executeSweep(path: string, { out, threads, queue, json }: SweepOptions): Promise<void> {
  const plan = await readPlan(path);
  const designs = new Map(plan.subjects.map(({ key, packed }) => [key, packed]));
  const executor = queue
    ? await (await import('./queue.ts')).queueExecutor(queue, designs)
    : localExecutor(designs, threads);
  const all = plan.subjects.flatMap(({ jobs }) => jobs);
  const failures: { design: string; contender: string; seed: number; error: string }[] = [];
  const display = new ProgressDisplay();
  let [kept, ended] = [0, 0];
  const show = (): void => {
    const count = kept + ++ended;
    display.show({ progress: count / all.length, phase: `${count} of ${countOf(all.length, 'run')}` });
  };
  const failed = ({ design: key, recipe, seed }: Job, error: string): void => {
    const design = plan.subjects.find((subject) => subject.key === key)?.label ?? key;
    failures.push({ design, contender: recipeLabel(recipe), seed, error });
    warnOnce(`${recipeLabel(recipe)} failed on ${design}: ${error}`);
    show();
  };
  let store: Store;
  try {
    store = new Store(out, plan);
    const jobs = await store.remaining(all);
    kept = all.length - jobs.length;
    const running = executor.run(jobs, {
      failed,
      done(job, { record, warnings }) {
        store.write(job, record);
        for (const warning of warnings) warnOnce(warning);
        show();
      },
    });
    await Promise.race([interruption(), running]);
  } finally {
    display.clear();
    await executor.close();
  }
  const { rows, projects } = await store.summarize();
  const left = all.length - rows.length - failures.length;
  if (left > 0) warn(`the sweep was stopped with ${countOf(left, 'run')} to do; the same command goes on from here`);
  const illegal = rows.filter(({ legal }) => !legal).length;
  const counts = `${rows.length} of ${countOf(all.length, 'run')} done, ${kept} of them earlier; ${illegal} illegal, ${failures.length} failed`;
  const summary = { planned: all.length, earlier: kept, runs: rows, failures, projects };
  process.stdout.write(
    `${json ? JSON.stringify(summary) : [counts, `The table and projects are in ${out}`].join('\n')}\n`,
  );
  process.exitCode = rows.length === all.length && illegal === 0 ? EXIT.legal : EXIT.illegal;
}
