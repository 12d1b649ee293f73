import { type ReactElement, useState } from 'react';
import type { Point } from '../../core/geometry.ts';
import { isNumber } from '../../core/text.ts';
import { shownNumber } from './typed-field.tsx';

const AXES = ['x', 'y'] as const;

interface Props {
  readonly point?: Point;
  onCommit(x: number, y: number): void;
}

/**
 * Commits x and y together, on Enter or on leaving the pair. Moving along x first could displace a block on the way.
 */
export function PointFields({ point, onCommit }: Props): ReactElement {
  const [drafts, setDrafts] = useState<{ x?: string; y?: string }>({});
  const isValid = (axis: 'x' | 'y'): boolean => drafts[axis] === undefined || isNumber(drafts[axis].trim());
  const commit = (): void => {
    const [x, y] = AXES.map((axis) => Number(drafts[axis] ?? point?.[axis] ?? 0));
    if ((drafts.x ?? drafts.y) !== undefined && AXES.every(isValid)) onCommit(x, y);
    setDrafts({});
  };
  return (
    <fieldset
      className="field-grid"
      aria-label="Position"
      onBlur={({ currentTarget, relatedTarget }) => currentTarget.contains(relatedTarget) || commit()}
      onKeyDown={({ key }) => {
        if (key === 'Enter' && AXES.every(isValid)) commit();
        if (key === 'Escape') setDrafts({});
      }}
    >
      {AXES.map((axis) => (
        <label key={axis} className="row typed-field">
          <span>{axis.toUpperCase()}</span>
          <input
            value={drafts[axis] ?? shownNumber(point?.[axis])}
            aria-invalid={!isValid(axis)}
            autoComplete="off"
            onChange={({ target }) => setDrafts({ ...drafts, [axis]: target.value })}
          />
        </label>
      ))}
    </fieldset>
  );
}
