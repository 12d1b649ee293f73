import * as z from 'zod/mini';
import { decimal, described, whole } from '../../core/settings/schema.ts';
import { definesSetting } from '../../formats/verilog/rtl/settings.ts';

/** The settings that a design's file may also give. */
export const numberSettings = z.object({
  wirelengthWeight: described(
    z.optional(decimal(0, 1e9)),
    'Wirelength weight',
    "The paper's ω, for a mm. Unset: the file's, or else 1.",
  ),
  powerWeight: described(
    z.optional(decimal(0, 1e9)),
    'Power weight',
    "Its β, for a watt. Unset: the file's, or else 1.",
  ),
  costWeight: described(
    z.optional(decimal(0, 1e9)),
    'Cost weight',
    "Its γ, for a dollar a cm². Unset: the file's, or else 0.5.",
  ),
  tnsWeight: described(z.optional(decimal(0, 1e9)), 'Slack weight', "Its τ, for a ns. Unset: the file's, or else 2."),
  maxNets: described(
    z.optional(whole(0, 1e9)),
    'Most nets',
    "Between any two dies. Unset: the file's, or else no cap.",
  ),
  balance: described(
    z.optional(decimal(0, 100)),
    'Balance',
    "The share by which a die's area may differ from an even one; the paper has 0.2. Unset: the file's, or else any.",
  ),
  minArea: described(
    z.optional(decimal(0, 1e9)),
    'Least die area',
    "In mm². Unset: the file's, or else by the balance.",
  ),
  maxArea: described(
    z.optional(decimal(0, 1e9)),
    'Greatest die area',
    "In mm². Unset: the file's, or else by the balance.",
  ),
  margin: described(
    z.optional(decimal(0, 1000)),
    'Die margin',
    "In mm, around a die's blocks. Unset: the file's, or else 0.",
  ),
  spacing: described(
    z.optional(decimal(0, 1000)),
    'Die spacing',
    "In mm, between dies. Unset: the file's, or else engines leave 0.1 and any is legal.",
  ),
  period: described(
    z.optional(decimal(0.001, 1e6)),
    'Clock period',
    "In ns, of blocks in Verilog. Unset: the file's, or else 2.5.",
  ),
  utilization: described(
    z.optional(decimal(0.05, 1)),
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
