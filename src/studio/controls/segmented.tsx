import { type ReactElement, useId } from 'react';
import { EFFORTS, type Effort } from '../../core/contracts/engine.ts';
import type { Choice } from '../../core/contracts/scene.ts';

interface Props<Id = string> {
  readonly label: string;
  readonly choices: readonly Choice[];
  readonly value: Id;
  onChange(value: Id): void;
}

const EFFORT_CHOICES = EFFORTS.map((id) => ({ id, title: id[0].toUpperCase() + id.slice(1) }));

export function EffortChoice({ value, onChange }: Pick<Props<Effort>, 'value' | 'onChange'>): ReactElement {
  return <Segmented label="Effort" choices={EFFORT_CHOICES} value={value} onChange={(id) => onChange(id as Effort)} />;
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
