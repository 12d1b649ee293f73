export type SettingValue = string | number | boolean;
/** Settings as a user gave them: typed by a form, or as text from `--set`. */
export type GivenSettings = Readonly<Record<string, SettingValue>>;

/** One setting as plain data, from which forms and help are made. */
export interface SettingInfo {
  readonly key: string;
  readonly title: string;
  readonly description: string;
  readonly type: 'integer' | 'number' | 'boolean' | 'string';
  readonly default?: SettingValue;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly choices?: readonly string[];
  /** For a slider, what its two ends stand for. */
  readonly ends?: readonly [string, string];
}

export function expectedValue(setting: SettingInfo): string {
  if (setting.choices) return `one of ${setting.choices.join(', ')}`;
  if (setting.type === 'boolean') return 'true or false';
  if (setting.type === 'string') return 'text';
  const noun = setting.type === 'integer' ? 'a whole number' : 'a number';
  const bounded = setting.minimum !== undefined && setting.maximum !== undefined;
  return bounded ? `${noun} from ${setting.minimum} to ${setting.maximum}` : noun;
}
