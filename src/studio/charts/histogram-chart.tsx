import { format, max, range, scaleLinear } from 'd3';
import { type ReactElement, useState } from 'react';
import type { Histogram } from '../../core/picture/histogram.ts';
import { countOf, formatNumber } from '../../core/text.ts';
import { selectBlocks } from '../state/selection.ts';
import { useSize } from './use-size.ts';

const MARGIN = { left: 14, right: 14, top: 7, bottom: 16 };
/** A lone failing path must not vanish beside thousands that pass. */
const MIN_BAR_PIXELS = 2;
const PIXELS_PER_TICK = 60;

/** Shows how a figure is distributed in the solution on the canvas. Pressing on a bar selects its blocks. */
export function HistogramChart({ histogram }: { readonly histogram: Histogram }): ReactElement {
  const { title, unit, noun, failsBelowZero, firstBin, binWidth, binStart, blocks } = histogram;
  const [ref, { width, height }] = useSize();
  const [hover, setHover] = useState<number>();
  const bins = range(binStart.length - 1).map((bin) => ({
    bin,
    from: (firstBin + bin) * binWidth,
    count: binStart[bin + 1] - binStart[bin],
    fails: failsBelowZero && firstBin + bin < 0,
  }));
  const floor = Math.max(height - MARGIN.bottom, MARGIN.top);
  const span = [firstBin * binWidth, (firstBin + bins.length) * binWidth];
  const x = scaleLinear(span, [MARGIN.left, Math.max(width - MARGIN.right, MARGIN.left)]);
  const tall = scaleLinear([0, max(bins, ({ count }) => count) ?? 1], [0, floor - MARGIN.top]);
  const pitch = Math.max(x(binWidth) - x(0), 0);
  const pointed = hover === undefined ? undefined : bins.at(hover);
  const failing = bins.reduce((sum, { count, fails }) => sum + (fails ? count : 0), 0);
  const summary = failing > 0 ? `${formatNumber(failing)} failing` : countOf(blocks.length, noun);
  const reading = pointed
    ? `${formatNumber(pointed.count)} at ${formatNumber(pointed.from, 4)} to ${formatNumber(pointed.from + binWidth, 4)}`
    : summary;
  return (
    <figure className="chart histogram">
      <figcaption>
        {title}, {unit} <strong>{reading}</strong>
      </figcaption>
      <div ref={ref}>
        <svg width={width} height={height} role="img" aria-label={`Histogram of ${title.toLowerCase()}: ${summary}`}>
          <line x1={x(span[0])} x2={x(span[1])} y1={floor} y2={floor} />
          {(bins.length > 0 ? x.ticks(Math.max(width / PIXELS_PER_TICK, 2)) : []).map((tick) => (
            <text key={tick} x={x(tick)} y={height - 6}>
              {format(Math.abs(tick) >= 1000 ? '.3~s' : '.4~g')(tick)}
            </text>
          ))}
          {bins.map(({ bin, from, count, fails }) => {
            const bar = count === 0 ? 0 : Math.max(tall(count), MIN_BAR_PIXELS);
            return (
              <g
                key={bin}
                className={fails ? 'bar failing' : 'bar'}
                onPointerEnter={() => setHover(bin)}
                onPointerLeave={() => setHover(undefined)}
                onPointerDown={({ shiftKey }) =>
                  selectBlocks(blocks.subarray(binStart[bin], binStart[bin + 1]), shiftKey)
                }
              >
                <rect className="reach" x={x(from)} width={pitch} y={0} height={floor} />
                <rect x={x(from)} width={Math.max(pitch - 1, 1)} y={floor - bar} height={bar} />
              </g>
            );
          })}
        </svg>
      </div>
    </figure>
  );
}
