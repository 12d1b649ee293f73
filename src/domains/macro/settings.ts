import * as z from 'zod/mini';
import { decimal, described, whole } from '../../core/settings/schema.ts';

export const MAX_PROXY_BINS = 128;
export const MAX_HALO = 1e9;

export const macroSettings = z.object({
  macros: described(
    z._default(z.string(), 'auto'),
    'Macros',
    'auto: class BLOCK or, without a class, taller than a row. all: every block. Or name patterns, with spaces between.',
  ),
  objective: described(
    z.optional(z.enum(['hpwl', 'proxy'])),
    'Objective',
    'What to minimize. Unset: the proxy for a Circuit Training netlist, and else hpwl.',
  ),
  halo: described(
    z._default(decimal(0, MAX_HALO), 0),
    'Halo',
    'Kept clear around each macro that has no halo of its own.',
  ),
  halos: described(
    z.optional(z.string()),
    'Single halos',
    'NAME:WIDTH or NAME:LEFT:BOTTOM:RIGHT:TOP, with commas between. A name may be a pattern. It replaces any other halo.',
  ),
  snap: described(
    z._default(z.enum(['rows', 'grid']), 'rows'),
    'Snap macros to',
    'Rows and sites, where there are any, or only the manufacturing grid.',
  ),
  proxyBins: described(
    z.optional(whole(1, MAX_PROXY_BINS)),
    'Proxy bins',
    "Along each side of the proxy's grid. Unset: as the .plc says, 10 for a Circuit Training netlist alone, and else 32.",
  ),
});
export type MacroSettings = z.infer<typeof macroSettings>;
