// Native inputs that report a typed value instead of an event.
import type { ComponentProps, ReactElement } from 'react';

type InputProps<Tag extends 'input' | 'select', Value> = Omit<ComponentProps<Tag>, 'value' | 'onChange'> & {
  readonly value: Value;
  onChange(value: Value): void;
};

type OptionValue = string | number | undefined;

/** An option with a refusal is disabled, and shows the refusal as its tooltip. */
export type SelectOption<Value> = readonly [value: Value, title: string, refusal?: string];

type SelectProps<Value> = InputProps<'select', Value> & { readonly options: readonly SelectOption<Value>[] };

/** Options whose values are their places in the list. */
export function numbered(titles: readonly string[]): SelectOption<number>[] {
  return titles.map((title, index) => [index, title]);
}

export function Options({ options }: { readonly options: readonly SelectOption<OptionValue>[] }): ReactElement[] {
  return options.map(([value = '', title, refusal]) => (
    <option key={value} value={value} disabled={Boolean(refusal)} title={refusal}>
      {title}
    </option>
  ));
}

export function Select<Value extends OptionValue>({
  value,
  options,
  onChange,
  ...rest
}: SelectProps<Value>): ReactElement {
  return (
    <select {...rest} value={value ?? ''} onChange={({ target }) => onChange(options[target.selectedIndex][0])}>
      <Options options={options} />
    </select>
  );
}

export function SelectField<Value extends OptionValue>({
  label,
  ...rest
}: SelectProps<Value> & { label: string }): ReactElement {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: `Select` is the control
    <label className="row typed-field">
      <span>{label}</span>
      <Select {...rest} />
    </label>
  );
}

export function Slider({ onChange, ...rest }: InputProps<'input', number>): ReactElement {
  return <input type="range" {...rest} onChange={({ target }) => onChange(target.valueAsNumber)} />;
}

/** Its children, if it has any, are its label. */
export function Checkbox({
  value,
  onChange,
  children,
  className,
  ...rest
}: InputProps<'input', boolean>): ReactElement {
  const input = <input type="checkbox" {...rest} checked={value} onChange={({ target }) => onChange(target.checked)} />;
  if (!children) return input;
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: `input` is the control
    <label className={className}>
      {input}
      {children}
    </label>
  );
}

export function Form({
  onSubmit,
  ...rest
}: Omit<ComponentProps<'form'>, 'onSubmit'> & { onSubmit(): void }): ReactElement {
  const submit: ComponentProps<'form'>['onSubmit'] = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return <form {...rest} onSubmit={submit} />;
}
