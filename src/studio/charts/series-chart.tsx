import { extent, format, least, line, scaleLinear, scaleLog, scaleSymlog } from 'd3';
import { type PointerEvent, type ReactElement, useState } from 'react';
import type { SeriesInfo } from '../../core/contracts/engine.ts';
import { formatNumber } from '../../core/text.ts';
import type { Sample } from '../../runner/session/player.ts';
import { useSize } from './use-size.ts';

const MARGIN = { left: 40, right: 6, top: 7, bottom: 7 };

interface ListProps {
  readonly series: readonly SeriesInfo[];
  readonly samples: readonly Sample[];
  /** The sample to mark while the pointer is on no chart. */
  readonly marked?: Sample;
  onPress?(progress: number): void;
}

interface Props extends Omit<ListProps, 'series'> {
  readonly series: SeriesInfo;
  onHover(progress?: number): void;
}

export function nearestSample(samples: readonly Sample[], progress: number): Sample | undefined {
  return least(samples, (sample) => Math.abs(sample.progress - progress));
}

/** Draws a chart for each series, with one cursor for all. An optional series is left out until it has a value. */
export function SeriesCharts({ series, ...props }: ListProps): ReactElement[] {
  const [hover, setHover] = useState<number>();
  const marked = hover === undefined ? props.marked : nearestSample(props.samples, hover);
  return series
    .filter(({ id, optional }) => !optional || props.samples.some((sample) => id in sample.series))
    .map((each) => <SeriesChart {...props} key={each.id} series={each} marked={marked} onHover={setHover} />);
}

function tickLabel({ scale }: SeriesInfo, value: number): string {
  if (scale === 'percent') return format('.0%')(value);
  return format(value >= 1000 ? '.3~s' : value > 0 && value < 0.01 ? '.0e' : '.3~g')(value);
}

/** One series against the run's progress. */
function SeriesChart({ series, samples, marked, onHover, onPress }: Props): ReactElement {
  const [ref, { width, height }] = useSize();
  const logarithmic = series.scale === 'log';
  const valueIn = (sample: Sample): number => sample.series[series.id];
  const plottable = (sample: Sample): boolean => (logarithmic ? valueIn(sample) > 0 : valueIn(sample) !== undefined);
  const points = samples.filter(plottable);
  const [low = 1, high = 1] = extent(points, valueIn);
  const x = scaleLinear([0, 1], [MARGIN.left, width - MARGIN.right]).clamp(true);
  const range = [height - MARGIN.bottom, MARGIN.top];
  const y = logarithmic
    ? scaleLog([low, high], range)
    : series.scale === 'symlog'
      ? scaleSymlog([0, high || 1], range)
      : scaleLinear([series.scale === 'percent' ? 0 : low, high], range).nice(2);
  const [bottom, top] = y.domain();
  const evenTicks = [...new Set([bottom, logarithmic ? Math.sqrt(low * high) : Math.sqrt(top + 1) - 1, top])];
  const ticks = points.length === 0 ? [] : series.scale.endsWith('log') ? evenTicks : y.ticks(2);
  const current = marked ?? samples.findLast((sample) => series.id in sample.series);
  const value = current && valueIn(current);
  const reading = value === undefined ? '' : series.scale === 'percent' ? format('.1%')(value) : formatNumber(value, 4);
  const curve = line()(points.map((sample): [number, number] => [x(sample.progress), y(valueIn(sample))]));
  const point = (event: PointerEvent): void => {
    const progress = x.invert(event.clientX - event.currentTarget.getBoundingClientRect().left);
    onHover(progress);
    if (event.buttons === 1) onPress?.(progress);
  };
  return (
    <figure className="chart">
      <figcaption>
        {series.title} <strong>{reading}</strong>
      </figcaption>
      <div ref={ref}>
        <svg
          width={width}
          height={height}
          role="img"
          aria-label={`${series.title} over the run`}
          onPointerMove={point}
          onPointerDown={point}
          onPointerLeave={() => onHover(undefined)}
        >
          {ticks.map((tick) => (
            <g key={tick} transform={`translate(0 ${y(tick)})`}>
              <line x1={MARGIN.left} x2={width - MARGIN.right} />
              <text x={MARGIN.left - 6}>{tickLabel(series, tick)}</text>
            </g>
          ))}
          <path d={curve ?? ''} />
          {marked && <line className="cursor" x1={x(marked.progress)} x2={x(marked.progress)} y1={0} y2={height} />}
          {current && plottable(current) && <circle cx={x(current.progress)} cy={y(valueIn(current))} r={3} />}
        </svg>
      </div>
    </figure>
  );
}
