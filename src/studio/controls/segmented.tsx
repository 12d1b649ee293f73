import { type ReactElement, useId } from 'react';
import type { Choice } from '../../core/contracts/scene.ts';

interface Props {
  readonly label: string;
  readonly choices: readonly Choice[];
  readonly value: string;
  onChange(value: string): void;
}

export function Segmented({ label, choices, value, onChange }: Props): ReactElement {
  const name = useId();
  return (
    <fieldset className="segmented">
      <legend>{label}</legend>
      <div>
        {choices.map(({ id, title }) => (
          <label key={id}>
            <input type="radio" name={name} checked={id === value} onChange={() => onChange(id)} />
            {title}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
