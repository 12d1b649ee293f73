import { type ReactElement, useId, useRef, useState } from 'react';
import { expectedValue, type GivenSettings, type SettingInfo, type SettingValue } from '../../core/settings/info.ts';
import { Checkbox, Select, Slider } from './inputs.tsx';

const SLIDER_STEPS = 20;

interface FieldProps {
  readonly setting: SettingInfo;
  readonly value?: SettingValue;
  /** This gets a valid value, or none to mean the default. */
  onChange(value?: SettingValue): void;
}

function isValid({ type, minimum = -Infinity, maximum = Infinity }: SettingInfo, text: string): boolean {
  if (type === 'string' || text === '') return true;
  const number = Number(text);
  return number >= minimum && number <= maximum && (type !== 'integer' || Number.isInteger(number));
}

export function SettingField({ setting, value, onChange }: FieldProps): ReactElement {
  const id = useId();
  // The draft holds what is being typed, while it is not yet a valid value or is spelled differently.
  const [draft, setDraft] = useState<string>();
  const invalid = draft !== undefined && !isValid(setting, draft.trim());
  const current = value ?? setting.default;
  const shared = { id, 'aria-describedby': `${id}-help` };
  // An invalid entry restores the value from before the typing. Otherwise "12x" would leave 12 in effect.
  const beforeTyping = useRef(value);
  const type = (input: HTMLInputElement): void => {
    const text = input.value.trim();
    const valid = isValid(setting, text);
    if (draft === undefined) beforeTyping.current = value;
    setDraft(input.value);
    input.setCustomValidity(valid ? '' : `Expected ${expectedValue(setting)}.`);
    if (!valid) onChange(beforeTyping.current);
    else if (text === '') onChange(undefined);
    else onChange(setting.type === 'string' ? text : Number(text));
  };
  let control = (
    <input
      {...shared}
      inputMode={setting.type === 'string' ? 'text' : 'decimal'}
      value={draft ?? String(value ?? '')}
      placeholder={String(setting.default ?? 'auto')}
      aria-invalid={invalid}
      onChange={({ target }) => type(target)}
      onBlur={() => invalid || setDraft(undefined)}
    />
  );
  if (setting.type === 'boolean') {
    // A project from the command line has its settings as text.
    control = <Checkbox {...shared} value={String(current) === 'true'} onChange={onChange} />;
  } else if (setting.ends) {
    const { minimum = 0, maximum = 1, ends } = setting;
    const step = (maximum - minimum) / SLIDER_STEPS;
    const middle = (minimum + maximum) / 2;
    return (
      <div className="field slider" title={setting.description}>
        <label htmlFor={id}>{setting.title}</label>
        <output htmlFor={id}>{String(current ?? 'auto')}</output>
        <Slider id={id} min={minimum} max={maximum} step={step} value={Number(current ?? middle)} onChange={onChange} />
        <p className="help">
          <span>{ends[0]}</span>
          <span>{ends[1]}</span>
        </p>
      </div>
    );
  } else if (setting.choices) {
    const options = setting.choices.map((choice) => [choice, choice] as const);
    control = <Select {...shared} value={String(current)} options={options} onChange={onChange} />;
  }
  return (
    <div className="field">
      <label htmlFor={id}>{setting.title}</label>
      {control}
      <p id={`${id}-help`} className={invalid ? 'help invalid' : 'help'}>
        {invalid ? `Expected ${expectedValue(setting)}.` : setting.description}
      </p>
    </div>
  );
}

interface FormProps {
  readonly settings: readonly SettingInfo[];
  readonly values: GivenSettings;
  onChange(values: GivenSettings): void;
}

export function SettingFields({ settings, values, onChange }: FormProps): ReactElement[] {
  return settings.map((setting) => {
    const { [setting.key]: value, ...others } = values;
    const change = (next?: SettingValue): void =>
      onChange(next === undefined ? others : { ...others, [setting.key]: next });
    return <SettingField key={setting.key} setting={setting} value={value} onChange={change} />;
  });
}
