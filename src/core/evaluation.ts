import type { Evaluation, MetricInfo, Violation } from './contracts/domain.ts';
import { quoteSome } from './errors.ts';

/** Legal means that everything the user asked for was checked, and holds. */
export function isLegal({ violations, unchecked }: Evaluation): boolean {
  return violations.length === 0 && unchecked.length === 0;
}

/** The metrics with one of them moved to the front. */
export function withFirst(metrics: readonly MetricInfo[], id?: string): MetricInfo[] {
  return metrics.toSorted((a, b) => Number(b.id === id) - Number(a.id === id));
}

/** Reports blocks that are illegal for one reason in a single violation. `reason` must read well after "is" or "are". */
export function groupViolation(
  blocks: readonly number[],
  nameOf: (block: number) => string,
  reason: string,
): Violation[] {
  if (blocks.length === 0) return [];
  return [{ message: `${quoteSome(blocks.map(nameOf))} ${blocks.length === 1 ? 'is' : 'are'} ${reason}`, blocks }];
}

type Describer = (id: string, title: string, description: string, decimals?: number) => MetricInfo;

function describerOf(prominence?: MetricInfo['prominence']): Describer {
  return (id, title, description, decimals) => ({ id, title, description, decimals, prominence });
}

// These make the entries of a domain's list of metrics, one for each prominence.
export const metric = describerOf();
export const majorMetric = describerOf('major');
export const minorMetric = describerOf('minor');
export const termMetric = describerOf('term');
