import { type ReactElement, useState } from 'react';
import { isNumber } from '../../core/text.ts';
import { shownNumber } from './typed-field.tsx';

const AXES = ['x', 'y'] as const;

interface Props {
  readonly point?: { readonly x: number; readonly y: number };
  readonly disabled?: boolean;
  onCommit(x: number, y: number): void;
}

/** Commits both at once, on Enter or on leaving the pair: a block moved along x first would displace another there. */
export function PointFields({ point, disabled, onCommit }: Props): ReactElement {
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
      disabled={disabled}
      onBlur={({ currentTarget, relatedTarget }) => currentTarget.contains(relatedTarget) || commit()}
      onKeyDown={({ key }) => {
        if (key === 'Enter' && AXES.every(isValid)) commit();
        if (key === 'Escape') setDrafts({});
      }}
    >
      {AXES.map((axis) => (
        <label key={axis} className="typed-field">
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
