import * as z from 'zod/mini';
import { described, whole } from '../../../core/settings/schema.ts';

export const ppaSettings = z.object({
  technology: described(
    z.optional(z.string()),
    'Technology',
    'The name that dies know it by, such as 28nm. Without a library, a built-in one. Unset: 45nm, if there is no library.',
  ),
  modules: described(z.optional(whole(1, 10_000)), 'Modules', 'To learn from. Unset: by the effort.'),
  tests: described(z._default(whole(2, 1000), 36), 'Test modules', 'From families that are never learned from.'),
  volts: described(
    z.optional(z.number().check(z.gt(0), z.lte(100))),
    'Supply',
    "In V. Unset: the library's nom_voltage.",
  ),
});
export type PpaSettings = z.infer<typeof ppaSettings>;
