import type { Trial } from '../../runner/compare/comparison.ts';
import type { Result } from '../../runner/results.ts';
import { interruption } from '../support/interruption.ts';
import { warnOnce } from '../support/report.ts';
import { LaneThread } from './lane-thread.ts';
import type { LaneOrder } from './trial.ts';

/** Runs trials in order on `laneCount` threads, one at a time on each. Ctrl-C ends it, with those that are finished. */
export async function runTrials(
  order: LaneOrder,
  trials: readonly Trial[],
  laneCount: number,
  onResult: (trial: Trial, result: Result) => void,
): Promise<void> {
  const queue = [...trials];
  const threads = Array.from({ length: laneCount }, () => new LaneThread());
  const work = async (thread: LaneThread): Promise<void> => {
    await thread.call((lane) => lane.open(order));
    for (let trial = queue.shift(); trial; trial = queue.shift()) {
      const own = trial;
      const { result, warnings } = await thread.call((lane) => lane.run(own));
      for (const warning of warnings) warnOnce(warning);
      onResult(trial, result);
    }
  };
  try {
    await Promise.race([interruption(), Promise.all(threads.map(work))]);
  } finally {
    await Promise.all(threads.map((thread) => thread.close()));
  }
}
