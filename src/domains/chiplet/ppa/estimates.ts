// The estimates of Verilog modules are kept among a design's files. A project therefore opens without Yosys, and with
// the figures that it was planned with.

import * as z from 'zod/mini';
import type { DesignFormat } from '../../../core/contracts/format.ts';
import { readJson } from '../../../formats/text/json.ts';
import { OPERATORS } from './profile.ts';

export const ESTIMATES_MARK = 'floorwright-estimates';

const amount = z.number().check(z.gte(0));
const profile = z.object({
  bits: z.record(z.enum(OPERATORS), amount),
  depths: z.readonly(z.array(z.readonly(z.tuple([amount, amount])))),
  arithmetic: amount,
});
/** `delay` is that of the longest path. `prepare` adds it to a project of version 0.1.0. */
const figures = { area: amount, power: amount, tns: amount, delay: z.optional(amount) };
const option = z.object({ technology: z.string(), aspect: amount, ...figures });
const estimates = z.object({
  format: z.literal(ESTIMATES_MARK),
  /** `sources` is a digest of all that the profiles depend on, and `builds` of whatever else the options depend on. */
  sources: z.string(),
  builds: z.string(),
  /** The findings of elaboration. A project of version 0.1.0 has neither list. */
  warnings: z.optional(z.array(z.string())),
  unchecked: z.optional(z.array(z.string())),
  /** There is one entry for each block that is a module, in the order of the blocks. */
  blocks: z.array(z.object({ profile, periodNs: amount, options: z.array(option) })),
});
export type Estimates = z.infer<typeof estimates>;

export const estimatesFormat: DesignFormat<{ readonly estimates: Estimates }> = {
  id: 'estimates',
  title: 'Estimates from Verilog',
  extensions: ['.estimated'],
  sniff: (head) => head.startsWith(`{"format":"${ESTIMATES_MARK}"`),
  read: (file, warn) => ({ estimates: readJson(file, estimates, warn).value }),
};
