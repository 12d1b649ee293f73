import * as z from 'zod/mini';
import { described } from '../../core/settings/schema.ts';
import { definesSetting } from '../../formats/verilog/rtl/settings.ts';

const amount = (most = 1e9): z.ZodMiniOptional<z.ZodMiniNumber> => z.optional(z.number().check(z.gte(0), z.lte(most)));

/** The settings that a design's file may also give. */
export const numberSettings = z.object({
  wirelengthWeight: described(amount(), 'Wirelength weight', "The paper's ω, for a mm. Unset: the file's, or else 1."),
  powerWeight: described(amount(), 'Power weight', "Its β, for a watt. Unset: the file's, or else 1."),
  costWeight: described(amount(), 'Cost weight', "Its γ, for a dollar a cm². Unset: the file's, or else 0.5."),
  tnsWeight: described(amount(), 'Slack weight', "Its τ, for a ns. Unset: the file's, or else 2."),
  maxNets: described(
    z.optional(z.int().check(z.gte(0), z.lte(1e9))),
    'Most nets',
    "Between any two dies. Unset: the file's, or else no cap.",
  ),
  balance: described(
    amount(100),
    'Balance',
    "The share by which a die's area may differ from an even one; the paper has 0.2. Unset: the file's, or else any.",
  ),
  minArea: described(amount(), 'Least die area', "In mm². Unset: the file's, or else by the balance."),
  maxArea: described(amount(), 'Greatest die area', "In mm². Unset: the file's, or else by the balance."),
  margin: described(amount(1000), 'Die margin', "In mm, around a die's blocks. Unset: the file's, or else 0."),
  spacing: described(
    amount(1000),
    'Die spacing',
    "In mm, between dies. Unset: the file's, or else engines leave 0.1 and any is legal.",
  ),
  period: described(
    z.optional(z.number().check(z.gte(0.001), z.lte(1e6))),
    'Clock period',
    "In ns, of blocks in Verilog. Unset: the file's, or else 2.5.",
  ),
  utilization: described(
    z.optional(z.number().check(z.gte(0.05), z.lte(1))),
    'Utilization',
    "The share of such a block that its cells fill. Unset: the file's, or else 0.7.",
  ),
});
export type NumberSettings = z.infer<typeof numberSettings>;

export const chipletSettings = z.extend(numberSettings, {
  dies: described(
    z.optional(z.string()),
    'Dies',
    "TECHNOLOGY[:NAME] for each, such as 7nm,7nm,45nm:io. Unset: the file's, or else one for each technology of the blocks.",
  ),
  defines: definesSetting,
  technologies: described(
    z.optional(z.string()),
    'Technologies',
    'NAME:DEFECTS:CLUSTERING:WAFERCOST:LOGICAREA:MEMORYAREA:POWER for each to add or change. An empty figure stays.',
  ),
});
export type ChipletSettings = z.infer<typeof chipletSettings>;
