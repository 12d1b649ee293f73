// The estimates of Verilog are kept among the design's files, so that a project opens without Yosys and as it was planned.
import type { DesignFormat } from '../../../core/contracts/format.ts';
import { readJson } from '../../../formats/text/json.ts';
import { ESTIMATES_MARK, estimates } from '../ppa/estimates.ts';
import type { ChipletParts } from './stated.ts';

export const estimatesFormat: DesignFormat<ChipletParts> = {
  id: 'estimates',
  title: 'Estimates from Verilog',
  extensions: ['.estimated'],
  sniff: (head) => head.startsWith(`{"format":"${ESTIMATES_MARK}"`),
  read: (file, warn) => ({ estimates: readJson(file, estimates, warn).value }),
};
