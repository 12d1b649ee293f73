import * as z from 'zod/mini';
import { decimal, described, whole } from '../../core/settings/schema.ts';

export const MAX_SIDE = 64;

export const cgrraSettings = z.object({
  side: described(
    z.optional(whole(1, MAX_SIDE)),
    'Side',
    'PEs along each side of the fabric. Unset: the least that holds a given binding, or else the first of 4, 8, 16, 32 and 64 that holds the fullest context.',
  ),
  clock: described(
    z.optional(decimal(1, 10_000)),
    'Clock',
    'In MHz, which a legal binding must meet. Each context lasts one cycle. Unset: 200, or as much less as the design needs.',
  ),
  aluDelay: described(
    z._default(decimal(0.001, 1000), 0.87),
    'ALU delay',
    'In ns, for adds, logic, comparisons, moves, constants, ports and unknown opcodes.',
  ),
  dmuDelay: described(
    z._default(decimal(0.001, 1000), 3.14),
    'DMU delay',
    'In ns, for multiplies, divides, shifts, loads and stores.',
  ),
  delays: described(
    z.optional(z.string()),
    'Delays by opcode',
    'Such as "mul=2.5,const=0,sqrt=dmu", in ns. They go before the two above.',
  ),
  wireDelay: described(z._default(decimal(0, 100), 0.1), 'Wire delay', 'In ns for each PE of Manhattan distance.'),
  peWatts: described(
    z._default(decimal(0, 10), 0.02),
    'PE power',
    'In watts, of a PE that is always under stress. With 0, temperature plays no part.',
  ),
  timeExponent: described(z.optional(decimal(0.05, 1)), 'Time exponent', 'n in the NBTI law. Unset: 1/6.'),
  activationEnergy: described(
    z.optional(decimal(0, 1)),
    'Activation energy',
    'Ea in the NBTI law, in eV. Unset: n times 0.49.',
  ),
  ratedYears: described(
    z._default(decimal(0.001, 1000), 1),
    'Rated life',
    'Years to failure under constant stress at 85 °C. It scales lifetimes, and leaves gains as they are.',
  ),
});
export type CgrraSettings = z.infer<typeof cgrraSettings>;
