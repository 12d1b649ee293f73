import { type ReactElement, useId, useRef, useState } from 'react';
import { expectedValue, type GivenSettings, type SettingInfo, type SettingValue } from '../../core/settings/info.ts';

const SLIDER_STEPS = 20;

interface FieldProps {
  readonly setting: SettingInfo;
  readonly value?: SettingValue;
  /** Called only with a valid value, or with none for the default. */
  onChange(value?: SettingValue): void;
}

function isValid({ type, minimum = -Infinity, maximum = Infinity }: SettingInfo, text: string): boolean {
  if (type === 'string' || text === '') return true;
  const number = Number(text);
  return number >= minimum && number <= maximum && (type !== 'integer' || Number.isInteger(number));
}

export function SettingField({ setting, value, onChange }: FieldProps): ReactElement {
  const id = useId();
  // What is being typed, while it is not yet a valid value or is spelled differently.
  const [draft, setDraft] = useState<string>();
  const invalid = draft !== undefined && !isValid(setting, draft.trim());
  const current = value ?? setting.default;
  const shared = { id, 'aria-describedby': `${id}-help` };
  // An invalid entry falls back to this, and not to whichever of its first characters were valid.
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
    control = (
      <input
        {...shared}
        type="checkbox"
        // A project from the command line has its settings as text.
        checked={String(current) === 'true'}
        onChange={({ target }) => onChange(target.checked)}
      />
    );
  } else if (setting.ends) {
    const { minimum = 0, maximum = 1, ends } = setting;
    return (
      <div className="field slider" title={setting.description}>
        <label htmlFor={id}>{setting.title}</label>
        <output htmlFor={id}>{String(current)}</output>
        <input
          id={id}
          type="range"
          min={minimum}
          max={maximum}
          step={(maximum - minimum) / SLIDER_STEPS}
          value={Number(current)}
          onChange={({ target }) => onChange(target.valueAsNumber)}
        />
        <p className="help">
          <span>{ends[0]}</span>
          <span>{ends[1]}</span>
        </p>
      </div>
    );
  } else if (setting.choices) {
    control = (
      <select {...shared} value={String(current)} onChange={({ target }) => onChange(target.value)}>
        {setting.choices.map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    );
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
