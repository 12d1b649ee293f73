import type { Evaluation, MetricInfo } from './contracts/domain.ts';

/** Legal means that everything the user asked for was checked, and holds. */
export function isLegal({ violations, unchecked }: Evaluation): boolean {
  return violations.length === 0 && unchecked.length === 0;
}

/** The metrics with one of them moved to the front. */
export function withFirst(metrics: readonly MetricInfo[], id?: string): MetricInfo[] {
  return metrics.toSorted((a, b) => Number(b.id === id) - Number(a.id === id));
}

function describerOf(prominence?: MetricInfo['prominence']) {
  return (id: string, title: string, description: string, decimals?: number): MetricInfo => {
    return { id, title, description, decimals, prominence };
  };
}

// These make the entries of a domain's list of metrics, one for each prominence.
export const metric = describerOf();
export const majorMetric = describerOf('major');
export const minorMetric = describerOf('minor');
export const termMetric = describerOf('term');
