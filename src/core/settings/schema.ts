import * as z from 'zod/mini';
import { InputError, quote } from '../errors.ts';
import { expectedValue, type GivenSettings, type SettingInfo, type SettingValue } from './info.ts';

export type SettingsSchema<Settings> = z.ZodMiniType<Settings> & z.ZodMiniObject;

/** A whole number from `min` to `max`. */
export function whole(min: number, max: number): z.ZodMiniInt {
  return z.int().check(z.gte(min), z.lte(max));
}

/** Any number from `min` to `max`. */
export function decimal(min: number, max: number): z.ZodMiniNumber {
  return z.number().check(z.gte(min), z.lte(max));
}

/** Gives a setting its label and help text. */
export function described<Schema extends z.ZodMiniType>(schema: Schema, title: string, description: string): Schema {
  z.globalRegistry.add(schema, { title, description });
  return schema;
}

/** A number that forms show up front, as a slider between two named ends. */
export function slider<Schema extends z.ZodMiniType>(
  schema: Schema,
  title: string,
  description: string,
  ends: readonly [string, string],
): Schema {
  z.globalRegistry.add(schema, { title, description, ends });
  return schema;
}

export function describeSettings(schema: z.ZodMiniObject): SettingInfo[] {
  const properties = z.toJSONSchema(schema, { io: 'input' }).properties ?? {};
  return Object.entries(properties).map(([key, property]) => {
    const { enum: choices, ...rest } = property as Omit<SettingInfo, 'key'> & { enum?: string[] };
    return { key, ...rest, ...(choices && { choices }) };
  });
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
    if (!Object.hasOwn(schema.shape, key)) throw unknownSetting(key, Object.keys(schema.shape));
    const [setting] = describeSettings(z.object({ [key]: schema.shape[key] }));
    values[key] = fromText(setting, value);
    if (!z.safeParse(schema.shape[key], values[key]).success) {
      throw new InputError(`setting ${key}: expected ${expectedValue(setting)}, found ${quote(String(value))}`);
    }
  }
  return z.parse<z.ZodMiniType<Settings>>(schema, values);
}

function unknownSetting(key: string, known: readonly string[]): InputError {
  return new InputError(`unknown setting ${quote(key)}; expected one of ${known.join(', ')}`);
}

/** A design, an engine or a trainer. */
export interface SettingsOwner {
  readonly settings: z.ZodMiniObject;
}

/** Throws for a setting that none of the owners has. */
export function checkOwned(given: GivenSettings, owners: readonly SettingsOwner[]): void {
  const known = [...new Set(owners.flatMap(({ settings }) => Object.keys(settings.shape)))];
  const stray = Object.keys(given).find((key) => !known.includes(key));
  if (stray !== undefined) throw unknownSetting(stray, known);
}

/** Those of the settings that are in a schema. */
export function settingsOf({ settings: schema }: SettingsOwner, given: GivenSettings = {}): GivenSettings {
  return Object.fromEntries(Object.entries(given).filter(([key]) => Object.hasOwn(schema.shape, key)));
}
