import * as z from 'zod/mini';
import { described } from '../../core/settings/schema.ts';

const numberOr = (usual: number, least: number, most: number): z.ZodMiniDefault<z.ZodMiniNumber> =>
  z._default(z.number().check(z.gte(least), z.lte(most)), usual);

export const MAX_SIDE = 64;

export const cgrraSettings = z.object({
  side: described(
    z.optional(z.int().check(z.gte(1), z.lte(MAX_SIDE))),
    'Side',
    'PEs along each side of the fabric. Unset: the least that holds a given binding, or else the first of 4, 8, 16, 32 and 64 that holds the fullest context.',
  ),
  clock: described(
    z.optional(z.number().check(z.gte(1), z.lte(10_000))),
    'Clock',
    'In MHz, which a legal binding must meet. Each context lasts one cycle. Unset: 200, or as much less as the design needs.',
  ),
  aluDelay: described(
    numberOr(0.87, 0.001, 1000),
    'ALU delay',
    'In ns, for adds, logic, comparisons, moves, constants, ports and unknown opcodes.',
  ),
  dmuDelay: described(
    numberOr(3.14, 0.001, 1000),
    'DMU delay',
    'In ns, for multiplies, divides, shifts, loads and stores.',
  ),
  delays: described(
    z.optional(z.string()),
    'Delays by opcode',
    'Such as "mul=2.5,const=0,sqrt=dmu", in ns. They go before the two above.',
  ),
  wireDelay: described(numberOr(0.1, 0, 100), 'Wire delay', 'In ns for each PE of Manhattan distance.'),
  peWatts: described(
    numberOr(0.02, 0, 10),
    'PE power',
    'In watts, of a PE that is always under stress. With 0, temperature plays no part.',
  ),
  timeExponent: described(
    z.optional(z.number().check(z.gte(0.05), z.lte(1))),
    'Time exponent',
    'n in the NBTI law. Unset: 1/6.',
  ),
  activationEnergy: described(
    z.optional(z.number().check(z.gte(0), z.lte(1))),
    'Activation energy',
    'Ea in the NBTI law, in eV. Unset: n times 0.49.',
  ),
  ratedYears: described(
    numberOr(1, 0.001, 1000),
    'Rated life',
    'Years to failure under constant stress at 85 °C. It scales lifetimes, and leaves gains as they are.',
  ),
});
export type CgrraSettings = z.infer<typeof cgrraSettings>;
