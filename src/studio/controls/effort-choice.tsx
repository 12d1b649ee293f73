import type { ReactElement } from 'react';
import { EFFORTS, type Effort } from '../../core/contracts/engine.ts';
import { Segmented } from './segmented.tsx';

const CHOICES = EFFORTS.map((id) => ({ id, title: id[0].toUpperCase() + id.slice(1) }));

export function EffortChoice({
  value,
  onChange,
}: {
  readonly value: Effort;
  onChange(effort: Effort): void;
}): ReactElement {
  return <Segmented label="Effort" choices={CHOICES} value={value} onChange={(id) => onChange(id as Effort)} />;
}
