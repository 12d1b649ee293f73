import { countOf, formatMetric, formatSigned } from '../../core/text.ts';
import type { Preview } from '../../runner/session/preview.ts';
import type { Content } from './overlay.ts';

/** Says how an edit would change the metrics, or why it is refused. */
export function previewLabel(preview: Preview, { picture, info }: Content): string | undefined {
  if ('refusal' in preview) return preview.refusal;
  const [{ id, title }] = info.domain.metrics;
  const before = picture.evaluation.metrics[id];
  const change = preview.metrics[id] - before;
  const violations = preview.violationCount - picture.violationCount;
  const parts = [
    Number.isNaN(change)
      ? ''
      : `${title} ${formatSigned(change, 3)} (${formatSigned((100 * change) / before || 0, 2)}%)`,
    ...info.domain.metrics
      .filter(
        (metric) =>
          (metric.prominence ?? 'minor') !== 'minor' &&
          metric.id in preview.metrics &&
          metric.id in picture.evaluation.metrics,
      )
      .map(({ id: shown, title: name, decimals }) => {
        const values = [picture.evaluation, preview].map(({ metrics }) => formatMetric(metrics[shown], decimals, 4));
        return `${name} ${values.join(' → ')}`;
      }),
    violations === 0 ? '' : `${countOf(Math.abs(violations), 'violation')} ${violations > 0 ? 'more' : 'fewer'}`,
  ];
  return parts.filter(Boolean).join(parts.length > 2 ? '\n' : ', ') || undefined;
}
