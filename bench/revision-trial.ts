// The part of the benchmark `revision` that needs the product's own modules, and so is loaded through Vite.

import { reviseBlif } from '../scripts/revise-blif.ts';
import type { TextFile } from '../src/core/contracts/format.ts';
import type { GivenSettings } from '../src/core/settings/info.ts';
import { fpga } from '../src/domains/fpga/index.ts';
import { fpgaManifest } from '../src/domains/fpga/manifest.ts';
import type { Design } from '../src/runner/design.ts';
import { assess } from '../src/runner/editing/assess.ts';
import { carry } from '../src/runner/editing/carry.ts';
import { type Draft, draftOf } from '../src/runner/editing/draft.ts';
import { readDesign } from '../src/runner/open/read.ts';
import { Run } from '../src/runner/run.ts';

const SHARE_CHANGED = 0.02;
const ignore = (): void => {};

export interface Trial {
  readonly blocks: number;
  /** The share of the revision's blocks that are where they were. */
  readonly kept: number;
  /** The cost of the carried placement over that of a fresh run on the revision alone. */
  readonly ratio: number;
  readonly isLegal: boolean;
  readonly seconds: number;
}

// Vite imports nothing more once this file is loaded, so the domain is given, and not looked up.
function open(files: readonly TextFile[], settings: GivenSettings): Design {
  const inputs = { manifest: fpgaManifest, domain: fpga, files, sources: files, constraintFiles: [] };
  return readDesign({ ...inputs, skipped: [], isStored: false, settings }, settings, ignore);
}

async function placed(design: Design, seed: number): Promise<Draft> {
  const draft = draftOf(design.domain.initial(design.problem).solution(), 'placeholder');
  const run = new Run(design, { effort: 'default', seed, threads: 1, settings: {}, draft }, ignore);
  await run.advance(Number.POSITIVE_INFINITY);
  return run.draftWith(run.solution);
}

/** The seed decides both the revision and the runs. */
export async function trial(netlist: TextFile, settings: GivenSettings, seed: number): Promise<Trial> {
  const design = open([netlist], settings);
  const draft = await placed(design, seed);
  const files = [{ ...netlist, text: reviseBlif(netlist.text, SHARE_CHANGED, seed) }];
  const revised = open([...files, ...design.domain.carrying.handOver(design.problem)], settings);
  const began = performance.now();
  const carried = await carry({ design, draft }, revised);
  const seconds = (performance.now() - began) / 1000;
  const alone = open(files, settings);
  const ours = assess(revised, carried.draft.solution, draft.constraints);
  const fresh = assess(alone, (await placed(alone, seed)).solution, draft.constraints);
  const blocks = revised.netlist.blockCount;
  const ratio = ours.metrics.bbCost / fresh.metrics.bbCost;
  return { blocks, kept: carried.kept / blocks, ratio, isLegal: ours.violations.length === 0, seconds };
}
