import * as z from 'zod/mini';
import { decimal, described, whole } from '../../core/settings/schema.ts';
import { MAX_SIDE } from './model.ts';

/** These are also the keys of a `.kgraph` file's header. */
export const waferSettings = z.object({
  width: described(z.optional(whole(3, MAX_SIDE)), 'Fabric width', "In tiles. Unset: the file's."),
  height: described(z.optional(whole(3, MAX_SIDE)), 'Fabric height', "In tiles. Unset: the file's."),
  wdeltat: described(z.optional(decimal(0, 1e9)), 'Time weight', "Of the slowest kernel's time. Unset: the file's."),
  wlength: described(z.optional(decimal(0, 1e9)), 'Wirelength weight', "For a tile of wire. Unset: the file's."),
  wadapter: described(z.optional(decimal(0, 1e9)), 'Adapter weight', "For an adapter. Unset: the file's."),
  memlimit: described(
    z.optional(whole(1, 1e9)),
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
