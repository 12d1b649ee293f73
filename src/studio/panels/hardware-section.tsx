import { format } from 'd3';
import type { ReactElement } from 'react';
import { Facts } from '../controls/facts.tsx';
import { type RunState, useStudio } from '../state/store.ts';

/** Between the first and last point with work done, so that setting up does not count. */
function rateOf({ samples }: RunState): string {
  const first = samples.find(({ work }) => work > 0);
  const last = samples.at(-1);
  return first && last && last.seconds > first.seconds
    ? format('.3s')((last.work - first.work) / (last.seconds - first.seconds))
    : '–';
}

/** Shown for engines that say what they run on. */
export function HardwareSection(): ReactElement | null {
  const run = useStudio((state) => (state.run?.facts.length ? state.run : undefined));
  if (!run) return null;
  const { workUnit } = run.engine;
  const rate = { label: `${workUnit[0].toUpperCase()}${workUnit.slice(1)} a second`, value: rateOf(run) };
  return (
    <section aria-label="Hardware">
      <h2>Hardware</h2>
      <Facts facts={[rate, ...run.facts]} />
    </section>
  );
}
