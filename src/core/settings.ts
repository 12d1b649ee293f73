import * as z from 'zod/mini';
import { InputError, quote } from './errors.ts';

export type SettingsSchema<Settings> = z.ZodMiniType<Settings> & z.ZodMiniObject;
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
}

/** Gives a setting its label and help text. */
export function described<Schema extends z.ZodMiniType>(schema: Schema, title: string, description: string): Schema {
  z.globalRegistry.add(schema, { title, description });
  return schema;
}

export function describeSettings(schema: z.ZodMiniObject): SettingInfo[] {
  const properties = z.toJSONSchema(schema, { io: 'input' }).properties ?? {};
  return Object.entries(properties).map(([key, property]) => {
    const { enum: choices, ...rest } = property as Omit<SettingInfo, 'key'> & { enum?: string[] };
    return { key, ...rest, ...(choices && { choices }) };
  });
}

export function expectedValue(setting: SettingInfo): string {
  if (setting.choices) return `one of ${setting.choices.join(', ')}`;
  if (setting.type === 'boolean') return 'true or false';
  if (setting.type === 'string') return 'text';
  const noun = setting.type === 'integer' ? 'a whole number' : 'a number';
  const bounded = setting.minimum !== undefined && setting.maximum !== undefined;
  return bounded ? `${noun} from ${setting.minimum} to ${setting.maximum}` : noun;
}

function fromText(setting: SettingInfo, value: SettingValue): SettingValue {
  if (typeof value !== 'string' || setting.type === 'string' || value.trim() === '') return value;
  if (setting.type !== 'boolean') return Number(value);
  return value === 'true' || value === 'false' ? value === 'true' : value;
}

/** Checks the given settings and fills in the defaults. */
export function parseSettings<Settings>(schema: SettingsSchema<Settings>, given: GivenSettings): Settings {
  const values: Record<string, SettingValue> = {};
  for (const [key, value] of Object.entries(given)) {
    const known = describeSettings(schema);
    const setting = known.find((candidate) => candidate.key === key);
    if (!setting) throw unknownSetting(key, Object.keys(schema.shape));
    values[key] = fromText(setting, value);
    if (!z.safeParse(schema.shape[key], values[key]).success) {
      throw new InputError(`setting ${key}: expected ${expectedValue(setting)}, found ${quote(String(value))}`);
    }
  }
  return z.parse<z.ZodMiniType<Settings>>(schema, values);
}

export function unknownSetting(key: string, known: readonly string[]): InputError {
  return new InputError(`unknown setting ${quote(key)}; expected one of ${known.join(', ')}`);
}
