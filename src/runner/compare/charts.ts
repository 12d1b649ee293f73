// The charts of a comparison as SVG text, which the studio and the HTML report both show. They draw in the page's
// `currentColor`, so they suit either theme.
import { extent } from 'd3-array';
import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from 'd3-scale';
import { line } from 'd3-shape';
import { escapeMarkup } from '../../core/picture/markup.ts';
import { cssColor, toneColors } from '../../core/picture/palette.ts';
import { formatNumber } from '../../core/text.ts';
import type { CurvePoint } from '../results.ts';
import type { Standing } from './standings.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** One run's curve, or the level of a given result. */
export interface Trace {
  readonly contender: number;
  readonly curve?: readonly CurvePoint[];
  readonly level?: number;
  /** A chosen trace is drawn over the others, and in full colour. */
  readonly chosen: boolean;
}

type Scale = ScaleContinuousNumeric<number, number>;

const MARGIN = { left: 46, right: 14, top: 6, bottom: 20 };
/** The cost axis ends at this multiple of the lowest cost. Otherwise a random start would squeeze the part that matters. */
const HEADROOM = 2;
const PIXELS_PER_TICK = 70;

export function contenderColor(contender: number): string {
  return cssColor(toneColors('categories')[contender]);
}

function tickText(value: number): string {
  const power = Math.min(Math.max(Math.floor(Math.log10(value) / 3), 0), 3) || 0;
  return value < 10_000 ? formatNumber(value, 4) : formatNumber(value / 1000 ** power, 4) + ' kMG'[power];
}

function logTicks(scale: Scale, most: number): number[] {
  const [low, high] = scale.domain();
  const decades = scale.ticks().filter((tick) => Math.abs(Math.log10(tick) - Math.round(Math.log10(tick))) < 1e-9);
  if (decades.length < 2) return scaleLinear([low, high], [0, 1]).ticks(Math.min(most, 3));
  return decades.filter((_, index) => index % Math.ceil(decades.length / most) === 0);
}

function xAxis(scale: Scale, ticks: readonly number[], { height }: Size): string {
  const bottom = height - MARGIN.bottom;
  return ticks
    .map(
      (tick) =>
        `<path d="M${scale(tick)} ${MARGIN.top}V${bottom}" stroke="currentColor" opacity=".15"/>` +
        `<text x="${scale(tick)}" y="${bottom + 14}" text-anchor="middle">${tickText(tick)}</text>`,
    )
    .join('');
}

function frame({ width, height }: Size, label: string, body: string): string {
  const type = 'font-size="10" fill="currentColor"';
  return `<svg width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${escapeMarkup(label)}" ${type}>${body}</svg>`;
}

/** Cost against seconds (`along` 0) or work (1), on a logarithmic axis since engines differ a hundredfold. */
export function curveChart(traces: readonly Trace[], along: 0 | 1, label: string, size: Size): string {
  const drawn = traces.map((trace) => ({ ...trace, points: trace.curve?.filter((point) => point[along] > 0) ?? [] }));
  const costs = drawn.flatMap(({ points, level }) => level ?? points.map((point) => point[2]));
  const [first, last] = extent(drawn.flatMap(({ points }) => points.map((point) => point[along])));
  const [lowest, highest] = extent(costs);
  if (first === undefined || lowest === undefined) return frame(size, label, '');
  const worstEnd = Math.max(...drawn.map(({ points, level }) => level ?? points.at(-1)?.[2] ?? lowest));
  const top = Math.min(highest, Math.max(HEADROOM * lowest, 1.1 * worstEnd));
  const bottom = size.height - MARGIN.bottom;
  const x = scaleLog(
    [Math.max(first, last / 1e4), Math.max(last, 1.1 * first)],
    [MARGIN.left, size.width - MARGIN.right],
  );
  const y = scaleLinear([lowest, top], [bottom, MARGIN.top]).nice(4);
  const levels = y
    .ticks(4)
    .map(
      (tick) =>
        `<path d="M${MARGIN.left} ${y(tick)}H${x.range()[1]}" stroke="currentColor" opacity=".15"/>` +
        `<text x="${MARGIN.left - 6}" y="${y(tick) + 3}" text-anchor="end">${tickText(tick)}</text>`,
    );
  const path = line<CurvePoint>(
    (point) => x(point[along]),
    (point) => y(point[2]),
  ).digits(1);
  const curves = drawn
    .toSorted((a, b) => Number(a.chosen) - Number(b.chosen))
    .map(({ contender, points, level, chosen }) => {
      const shape =
        level === undefined ? `d="${path(points) ?? ''}"` : `d="M0 ${y(level)}H${size.width}" stroke-dasharray="5 3"`;
      return `<path ${shape} stroke="${contenderColor(contender)}" opacity="${chosen ? 1 : 0.25}"/>`;
    });
  // A nested SVG clips the curves. A `clipPath` would need an id, which two charts on one page would then share.
  const plot = [MARGIN.left, 0, Math.max(size.width - MARGIN.left, 0), Math.max(bottom + 1, 0)];
  const clipped = `<svg x="${plot[0]}" width="${plot[2]}" height="${plot[3]}" viewBox="${plot.join(' ')}" fill="none" stroke-width="1.75" stroke-linejoin="round">${curves.join('')}</svg>`;
  return frame(
    size,
    label,
    levels.join('') + xAxis(x, logTicks(x, Math.max(size.width / PIXELS_PER_TICK, 2)), size) + clipped,
  );
}

/** A box from quartile to quartile, whiskers to the extremes, and a dot for each value. */
export function boxPlot(
  standings: readonly Standing[],
  metric: string,
  values: readonly (readonly number[])[],
  label: string,
  size: Size,
): string {
  const [lowest, highest] = extent(values.flat());
  if (lowest === undefined) return frame(size, label, '');
  const pad = 0.06 * (highest - lowest) || 0.01 * lowest || 1;
  const x = scaleLinear([lowest - pad, highest + pad], [MARGIN.left / 2, size.width - MARGIN.right]);
  const pitch = Math.max(size.height - MARGIN.top - MARGIN.bottom, 0) / standings.length;
  const half = Math.min(0.3 * pitch, 11);
  const rows = standings.map(({ letter, metrics }, index) => {
    const middle = MARGIN.top + (index + 0.5) * pitch;
    const name = `<text x="4" y="${middle + 4}" font-size="11" font-weight="600">${letter}</text>`;
    const spread = metrics[metric];
    if (!spread) return name;
    const [min, q1, median, q3, max] = [spread.min, spread.q1, spread.median, spread.q3, spread.max].map(x);
    const color = contenderColor(index);
    const dots = values[index].map((value) => `<circle cx="${x(value)}" cy="${middle}" r="2.5"/>`);
    return (
      `${name}<g fill="${color}" stroke="${color}"><path d="M${min} ${middle}H${q1}M${q3} ${middle}H${max}"/>` +
      `<rect x="${q1}" y="${middle - half}" width="${q3 - q1}" height="${2 * half}" fill-opacity=".2"/>` +
      `<path d="M${median} ${middle - half}v${2 * half}" stroke-width="2.5"/><g stroke="none">${dots.join('')}</g></g>`
    );
  });
  return frame(
    size,
    label,
    xAxis(x, x.ticks(Math.max(Math.floor(size.width / PIXELS_PER_TICK) - 1, 2)), size) + rows.join(''),
  );
}
