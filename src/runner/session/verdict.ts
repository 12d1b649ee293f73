import type { Evaluation } from '../../core/contracts/domain.ts';
import type { Design } from '../design.ts';
import type { Draft } from '../editing/draft.ts';
import { assessUnder } from '../editing/holds.ts';

const MAX_VIOLATIONS = 200;
const MAX_BLOCKS_PER_VIOLATION = 2000;

/** An evaluation as the page gets it. It lists only the first violations, and `violationCount` counts them all. */
export interface Verdict extends Evaluation {
  readonly violationCount: number;
}

export function verdictOf(design: Design, judge: Draft, solution: unknown): Verdict {
  const { metrics, violations, unchecked } = assessUnder(design, judge, solution);
  const listed = violations
    .slice(0, MAX_VIOLATIONS)
    .map((violation) => ({ ...violation, blocks: violation.blocks.slice(0, MAX_BLOCKS_PER_VIOLATION) }));
  return { metrics, violations: listed, unchecked, violationCount: violations.length };
}
