// The design settings that belong to Verilog.
import * as z from 'zod/mini';
import { InputError, quote } from '../../../core/errors.ts';
import { described } from '../../../core/settings/schema.ts';

export const definesSetting = described(
  z.optional(z.string()),
  'Defines',
  'Verilog macros, as NAME or NAME=VALUE, with commas between them. SYNTHESIS is always defined.',
);

/** A comma or a space inside a string or brackets is part of the value. */
const ITEM = /(?:"[^"]*"|\{[^}]*\}|\([^)]*\)|[^\s,;])+/g;

/** The names in a list such as `FAST, WIDTH=8`, with their values. */
export function assignmentsOf(setting: string, list: string): Map<string, string | undefined> {
  const items = list.replace(/\s*=\s*/g, '=').match(ITEM) ?? [];
  return new Map(
    items.map((item) => {
      const [, name, value] = /^([a-z_][\w$]*)(?:=(.*))?$/i.exec(item) ?? [];
      if (!name) throw new InputError(`setting ${setting}: expected NAME=VALUE, found ${quote(item)}`);
      return [name, value];
    }),
  );
}
