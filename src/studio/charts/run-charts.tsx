import type { ReactElement } from 'react';
import type { Sample } from '../../runner/session/player.ts';
import { scrubTo } from '../state/running.ts';
import { engineOf, useStudio } from '../state/store.ts';
import { HistogramChart } from './histogram-chart.tsx';
import { nearestSample, SeriesCharts } from './series-chart.tsx';

const NO_SAMPLES: readonly Sample[] = [];

/** Charts the engine's series and the scene's histograms. Pressing on a series scrubs the timeline. */
export function RunCharts(): ReactElement {
  const engine = useStudio(({ run, design, config }) => run?.engine ?? (design && engineOf(design, config.engine)));
  const samples = useStudio(({ run }) => run?.samples ?? NO_SAMPLES);
  const scrub = useStudio((state) => state.scrub);
  const histograms = useStudio(({ shown }) => shown?.histograms);
  const scrubbed = scrub === undefined ? undefined : samples.find(({ frame }) => frame === scrub);
  const scrubNear = (progress: number): void => {
    const framed = samples.filter((sample) => sample.frame !== undefined);
    const frame = nearestSample(framed, progress)?.frame;
    if (frame !== undefined) scrubTo(frame);
  };
  return (
    <div className="charts">
      <SeriesCharts series={engine?.series ?? []} samples={samples} marked={scrubbed} onPress={scrubNear} />
      {histograms?.map((histogram) => (
        <HistogramChart key={histogram.title} histogram={histogram} />
      ))}
    </div>
  );
}
