import * as z from 'zod/mini';
import { EFFORTS, type Effort } from '../../core/contracts/engine.ts';
import { described, whole } from '../../core/settings/schema.ts';
import { formatCount } from '../../core/text.ts';
import { definesSetting } from '../../formats/verilog/rtl/settings.ts';
import { MAX_CAPACITY, MAX_SIDE } from './architecture/device.ts';

const BUILT_IN_FABRICS = [
  'k4',
  'k6-n10',
  'triptych3-4x16',
  'triptych4-4x16',
  'triptych3-8x32',
  'triptych4-8x32',
] as const;

export const optionalCount = (max: number, min = 1): z.ZodMiniOptional<z.ZodMiniNumberFormat> =>
  z.optional(whole(min, max));

/** Lists a default that depends on the effort, for the help text of a setting. */
export function byEffort(valueAt: (effort: Effort) => number): string {
  return EFFORTS.map((effort) => `${formatCount(valueAt(effort))} at ${effort}`).join(', ');
}

export const designSettings = z.object({
  top: described(
    z.optional(z.string()),
    'Top module',
    'Of Verilog, Yosys JSON or BLIF. Unset: the largest that no other module instantiates.',
  ),
  fabric: described(
    z._default(z.enum(['auto', ...BUILT_IN_FABRICS]), 'auto'),
    'Built-in architecture',
    'For a design that comes without one. k4 has single LUTs; k6-n10 has clusters, carry chains, RAM and multipliers; the triptychs have few wires, and route through blocks of 3 or 4 inputs. auto is k6-n10 for Verilog and hard blocks, and else an array without delays.',
  ),
  defines: definesSetting,
  parameters: described(
    z.optional(z.string()),
    'Parameters',
    "Values for the parameters of Verilog's top module, as NAME=VALUE with commas between them.",
  ),
  width: described(
    optionalCount(MAX_SIDE),
    'Array width',
    'Columns inside the pad ring. Unset: the height, or else the smallest array that fits.',
  ),
  height: described(optionalCount(MAX_SIDE), 'Array height', 'Rows inside the pad ring. Unset: the width.'),
  padsPerSite: described(
    optionalCount(MAX_CAPACITY),
    'Pads a site',
    "Capacity of a pad site. Unset: the architecture's, or else 2.",
  ),
  layout: described(
    z.optional(z.string()),
    'Layout',
    'The name of a fixed layout of the architecture. Unset: the automatic one, or else the smallest that fits.',
  ),
  remap: described(
    z._default(z.boolean(), false),
    'Map BLIF anew',
    "Has Yosys map a BLIF netlist to the architecture's LUTs, as it does Verilog.",
  ),
  macNames: described(
    z.optional(z.string()),
    'Names of MACs',
    "Where a systolic array's MACs have their row and column in their names, as in pe_{row}_{column}/*. Unset: the array is found by its wiring.",
  ),
});
export type DesignSettings = z.infer<typeof designSettings>;
