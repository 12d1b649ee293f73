import * as z from 'zod/mini';
import { decimal, described } from '../../core/settings/schema.ts';

export const sizingSettings = z.object({
  period: described(
    z.optional(decimal(1, 1e9)),
    'Clock period',
    "In ps, of the fastest clock; others keep their ratio. Unset: the SDC's.",
  ),
  margin: described(z._default(decimal(0, 1e9), 0), 'Margin', "In ps, added to each clock's uncertainty."),
  dontUse: described(z.optional(z.string()), "Don't use", 'Cells that no gate may become, such as *_lvt,*dly*.'),
  footprints: described(
    z._default(z.boolean(), true),
    'Keep footprints',
    'A gate may only become a cell of the same cell_footprint, and not any of its function.',
  ),
  top: described(z.optional(z.string()), 'Top module', 'Unset: the one that no other uses.'),
  blackBoxes: described(
    z._default(z.boolean(), false),
    'Black boxes',
    'Leave out cells that no library has, and list the paths through them as unchecked.',
  ),
});
export type SizingSettings = z.infer<typeof sizingSettings>;
