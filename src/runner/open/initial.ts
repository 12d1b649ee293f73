import type { Initial } from '../../core/contracts/domain.ts';
import type { Design } from '../design.ts';
import { type Draft, draftOf } from '../editing/draft.ts';
import { givenConstraints } from '../editing/preplaced.ts';

export const WITH_THE_DESIGN = 'Opened with the design';

/** The draft that a design opens with. */
export function initialDraft(design: Design, { kind, solution }: Initial<unknown>): Draft {
  const isPlaceholder = kind === 'placeholder';
  const origin = isPlaceholder ? 'Not yet optimized' : WITH_THE_DESIGN;
  return { ...draftOf(solution(), origin, givenConstraints(design)), isPlaceholder };
}
