import { countOf, formatMetric, formatSigned } from '../../core/text.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Verdict } from '../../runner/session/verdict.ts';

/** Says how an edit would change the metrics. */
export function previewLabel(info: DesignInfo, present: Verdict, preview: Verdict): string | undefined {
  const [{ id, title }] = info.domain.metrics;
  const before = present.metrics[id];
  const change = preview.metrics[id] - before;
  const violations = preview.violationCount - present.violationCount;
  const parts = [
    Number.isNaN(change)
      ? ''
      : `${title} ${formatSigned(change, 3)} (${formatSigned((100 * change) / before || 0, 2)}%)`,
    ...info.domain.metrics
      .filter(
        (metric) =>
          (metric.prominence ?? 'minor') !== 'minor' && metric.id in preview.metrics && metric.id in present.metrics,
      )
      .map(({ id: shown, title: name, decimals }) => {
        const values = [present, preview].map(({ metrics }) => formatMetric(metrics[shown], decimals, 4));
        return `${name} ${values.join(' → ')}`;
      }),
    violations === 0 ? '' : `${countOf(Math.abs(violations), 'violation')} ${violations > 0 ? 'more' : 'fewer'}`,
  ];
  return parts.filter(Boolean).join(parts.length > 2 ? '\n' : ', ') || undefined;
}
