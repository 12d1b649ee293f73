import { extent, line, type ScaleLinear, scaleLinear } from 'd3';
import { type ReactElement, useState } from 'react';
import type { MetricInfo } from '../../core/contracts/domain.ts';
import { formatNumber } from '../../core/text.ts';
import type { Result } from '../../runner/results.ts';
import { paretoFront } from '../../runner/trade-off.ts';
import { useSize } from './use-size.ts';

const MARGIN = { left: 64, right: 16, top: 10, bottom: 44 };
/** The share of an axis that is left free at each end. */
const PADDING = 0.06;

interface Props {
  readonly results: readonly Result[];
  readonly across: MetricInfo;
  readonly up: MetricInfo;
  onPick(result: Result): void;
}

function scaleFor(results: readonly Result[], { id }: MetricInfo, range: number[]): ScaleLinear<number, number> {
  const [low = 0, high = 1] = extent(results, ({ metrics }) => metrics[id]);
  const padding = PADDING * (high - low || high || 1);
  return scaleLinear([low - padding, high + padding], range);
}

/** Plots results by two metrics, with a line through the Pareto front. */
export function ParetoChart({ results, across, up, onPick }: Props): ReactElement {
  const [ref, { width, height }] = useSize();
  const [pointed, setPointed] = useState<Result>();
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = scaleFor(results, across, [MARGIN.left, right]);
  const y = scaleFor(results, up, [bottom, MARGIN.top]);
  const front = paretoFront(results, across.id, up.id);
  const placeOf = ({ metrics }: Result): [number, number] => [x(metrics[across.id]), y(metrics[up.id])];
  const labelOf = ({ metrics }: Result): string =>
    [across, up].map(({ id, title }) => `${title}: ${formatNumber(metrics[id], 4)}`).join('; ');
  return (
    <figure className="pareto">
      <div ref={ref}>
        <svg width={width} height={height} role="img" aria-label={`${up.title} against ${across.title}`}>
          {y.ticks(5).map((tick) => (
            <g key={tick} transform={`translate(0 ${y(tick)})`}>
              <line x1={MARGIN.left} x2={right} />
              <text x={MARGIN.left - 8} textAnchor="end">
                {y.tickFormat(5)(tick)}
              </text>
            </g>
          ))}
          {x.ticks(7).map((tick) => (
            <g key={tick} transform={`translate(${x(tick)} 0)`}>
              <line y1={MARGIN.top} y2={bottom} />
              <text y={bottom + 12}>{x.tickFormat(7)(tick)}</text>
            </g>
          ))}
          <text x={(MARGIN.left + right) / 2} y={height - 8}>
            {across.title}
          </text>
          <text transform={`translate(8 ${bottom / 2}) rotate(-90)`}>{up.title}</text>
          <path d={line()(front.map(placeOf)) ?? ''} />
        </svg>
        {results.map((result, index) => (
          <button
            key={index}
            type="button"
            className={front.includes(result) ? 'on-front' : undefined}
            style={{ left: placeOf(result)[0], top: placeOf(result)[1] }}
            aria-label={labelOf(result)}
            onPointerEnter={() => setPointed(result)}
            onFocus={() => setPointed(result)}
            onClick={() => onPick(result)}
          />
        ))}
      </div>
      <figcaption className="help">
        {pointed ? `${labelOf(pointed)}. ` : ''}Click a point to open its result. No result beats a filled one in both.
      </figcaption>
    </figure>
  );
}
