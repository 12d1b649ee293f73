import { format } from 'd3';
import type { ReactElement } from 'react';
import { RunCharts } from '../charts/run-charts.tsx';
import { ActionButton } from '../controls/action-button.tsx';
import { Slider } from '../controls/inputs.tsx';
import { scrubTo } from '../state/running.ts';
import { isActive, type RunState, useFields, useStudio } from '../state/store.ts';

const ENDINGS = {
  paused: 'Paused',
  finished: 'Finished',
  stopped: 'Stopped',
  'out of time': 'Out of time',
  failed: 'Failed',
  branched: 'Branched',
};
/** A large count has three digits, so that the text keeps its width as the count grows. */
const abbreviate = (count: number): string => format(count < 1000 ? 'd' : '.3s')(count);

function effortOf({ seconds, work, engine }: RunState): string {
  const time = `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
  return work > 0 ? `${time} · ${abbreviate(work)} ${engine.workUnit}` : time;
}

function statusOf(run: RunState, isIllegal: boolean): string {
  if (isActive(run) && run.isStopping) return 'Stopping';
  if (run.state === 'running') return run.phase;
  return ENDINGS[run.state] + (isIllegal && !isActive(run) ? ', but not legal' : '');
}

function Timeline(): ReactElement {
  const { run, scrub } = useFields('run', 'scrub');
  const isIllegal = useStudio(({ results, history }) => {
    const last = results.at(-1);
    return last !== undefined && last.violationCount > 0 && history?.steps[history.at].snapshot?.file === last.file;
  });
  const frames = run?.frameCount ?? 0;
  return (
    <>
      <div className="timeline">
        <Slider
          aria-label="Timeline"
          aria-valuetext={scrub === undefined ? 'Newest' : `Frame ${scrub + 1} of ${frames}`}
          style={{ width: `${100 * (run?.progress ?? 0)}%` }}
          max={frames}
          value={scrub ?? frames}
          disabled={frames === 0}
          onChange={scrubTo}
        />
      </div>
      <p className="run-status">
        <strong role="status">{run ? statusOf(run, isIllegal) : 'Ready'}</strong>
        {run && effortOf(run)}
      </p>
    </>
  );
}

export function Dock(): ReactElement {
  return (
    <section className="dock" aria-label="Run">
      <div className="row transport">
        <ActionButton id="play" className="primary" />
        <ActionButton id="step" />
        <ActionButton id="stop" />
        <ActionButton id="slow" />
        <ActionButton id="branch" />
        <Timeline />
      </div>
      <RunCharts />
    </section>
  );
}
