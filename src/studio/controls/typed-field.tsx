import { type ReactElement, useState } from 'react';
import { isNumber } from '../../core/text.ts';

interface Props<Value> {
  readonly label: string;
  readonly value?: Value;
  readonly disabled?: boolean;
  onCommit(value: Value): void;
}

type TextProps = Props<string> & { readonly autoFocus?: boolean; isValid?(text: string): boolean };

/** Commits only on Enter or on leaving the field, because each commit is a step of undo. Escape discards the typing. */
export function TextField({
  label,
  value = '',
  disabled,
  autoFocus,
  onCommit,
  isValid = Boolean,
}: TextProps): ReactElement {
  const [draft, setDraft] = useState<string>();
  const invalid = draft !== undefined && !isValid(draft.trim());
  const commit = (): void => {
    if (draft !== undefined && !invalid && draft.trim() !== value) onCommit(draft.trim());
    setDraft(undefined);
  };
  return (
    <label className="row typed-field">
      <span>{label}</span>
      <input
        value={draft ?? value}
        disabled={disabled}
        // biome-ignore lint/a11y/noAutofocus: the field replaces the button that had the focus
        autoFocus={autoFocus}
        aria-invalid={invalid}
        autoComplete="off"
        spellCheck={false}
        onChange={({ target }) => setDraft(target.value)}
        onBlur={commit}
        onKeyDown={({ key }) => {
          if (key === 'Enter' && !invalid) commit();
          if (key === 'Escape') setDraft(undefined);
        }}
      />
    </label>
  );
}

export function shownNumber(value?: number): string {
  return value === undefined ? '' : String(Number(Math.abs(value) < 1 ? value.toPrecision(6) : value.toFixed(5)));
}

export function NumberField({ value, onCommit, ...rest }: Props<number>): ReactElement {
  return (
    <TextField {...rest} value={shownNumber(value)} isValid={isNumber} onCommit={(typed) => onCommit(Number(typed))} />
  );
}
