import * as z from 'zod/mini';
import { described } from '../../core/settings/schema.ts';
import { MAX_SIDE } from './model.ts';

const side = (): z.ZodMiniOptional<z.ZodMiniInt> => z.optional(z.int().check(z.gte(3), z.lte(MAX_SIDE)));
const weight = (): z.ZodMiniOptional<z.ZodMiniNumber> => z.optional(z.number().check(z.gte(0), z.lte(1e9)));

/** These are also the keys of a `.kgraph` file's header. */
export const waferSettings = z.object({
  width: described(side(), 'Fabric width', "In tiles. Unset: the file's."),
  height: described(side(), 'Fabric height', "In tiles. Unset: the file's."),
  wdeltat: described(weight(), 'Time weight', "Of the slowest kernel's time. Unset: the file's."),
  wlength: described(weight(), 'Wirelength weight', "For a tile of wire. Unset: the file's."),
  wadapter: described(weight(), 'Adapter weight', "For an adapter. Unset: the file's."),
  memlimit: described(
    z.optional(z.int().check(z.gte(1), z.lte(1e9))),
    'Memory limit',
    "What a kernel may need on a tile. Unset: the file's.",
  ),
});
export type WaferSettings = z.infer<typeof waferSettings>;

/** What a header that leaves a key out gets: the contest's fabric, and its simplest weights. */
export const DEFAULTS: Required<WaferSettings> = {
  width: 633,
  height: 633,
  wdeltat: 1,
  wlength: 1,
  wadapter: 0,
  memlimit: 24_576,
};
