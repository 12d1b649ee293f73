import { least } from 'd3';
import { type ReactElement, useState } from 'react';
import type { SeriesInfo } from '../../core/contracts/engine.ts';
import type { Sample } from '../../runner/session/player.ts';
import { SeriesChart } from './series-chart.tsx';

interface Props {
  readonly series: readonly SeriesInfo[];
  readonly samples: readonly Sample[];
}

/** A trainer's series, with one cursor for all. */
export function TrainingCharts({ series, samples }: Props): ReactElement {
  const [hover, setHover] = useState<number>();
  const marked = hover === undefined ? undefined : least(samples, ({ progress }) => Math.abs(progress - hover));
  const shown = series.filter(({ id, optional }) => !optional || samples.some((sample) => id in sample.series));
  return (
    <div className="training-charts">
      {shown.map((each) => (
        <SeriesChart key={each.id} series={each} samples={samples} marked={marked} onPoint={setHover} />
      ))}
    </div>
  );
}
