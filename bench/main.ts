import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Argument, Command, Option } from 'commander';
import { CORPUS, hasCorpus, hasReferee } from '../scripts/corpus.ts';
import { EFFORTS } from '../src/core/contracts/engine.ts';
import { benchCgrra, benchCgrraCorpus, benchSmallCgrra } from './cgrra.ts';
import { benchChiplet } from './chiplet.ts';
import { benchEditingFpga, benchEditingMacro } from './editing.ts';
import { benchFloorplan, benchOutlines } from './floorplan.ts';
import { benchFpgaFiles } from './fpga-files.ts';
import { benchTiming, benchVtr } from './fpga-flows.ts';
import { benchFrontEnds } from './front-ends.ts';
import { benchInterconnect } from './interconnect.ts';
import { benchChipletPolicy, benchMacroPolicy, benchMacroTraining } from './learning.ts';
import { benchGrowth, benchLimits } from './limits.ts';
import { benchMixedSize, benchProxy, benchWireMask } from './macro.ts';
import { benchMapping, benchMappingEngines } from './mapping.ts';
import { benchGlobalRouting, benchMeanFieldPlacement } from './mean-field.ts';
import type { Options } from './measure.ts';
import { benchClassic, benchPlacement } from './placement.ts';
import { benchPpa, benchPpaLibrary } from './ppa.ts';
import { benchReoptimize } from './reoptimize.ts';
import { benchRevision } from './revision.ts';
import { benchRoutability, benchRouter } from './router.ts';
import { benchRouting } from './routing.ts';
import { benchScale } from './scale.ts';
import { benchScaling, FAMILIES } from './scaling.ts';
import { benchSizing, benchTimerDifferential, benchTimerScale } from './sizing.ts';
import { benchSizingFilters, benchSizingRecall } from './sizing-filters.ts';
import { benchSpaThreads } from './spa-threads.ts';
import { benchStackLimits, benchStackOptimum } from './stack.ts';
import { benchStopping } from './stopping.ts';
import { benchStudio } from './studio.ts';
import { benchSystolic } from './systolic.ts';
import { benchThermal } from './thermal.ts';
import { benchTriptych } from './triptych.ts';
import { benchVpr9 } from './vpr9.ts';
import { benchWafer, benchWaferBaselines } from './wafer.ts';
import { benchWaits } from './waits.ts';

interface Section {
  readonly needsCorpus: boolean;
  run(options: Options): void | Promise<void>;
}

const SECTIONS: Record<string, Section> = {
  vpr9: { needsCorpus: true, run: benchVpr9 },
  placement: { needsCorpus: true, run: benchPlacement },
  classic: { needsCorpus: true, run: benchClassic },
  routing: { needsCorpus: true, run: benchRouting },
  router: { needsCorpus: true, run: benchRouter },
  routability: { needsCorpus: true, run: benchRoutability },
  triptych: { needsCorpus: true, run: benchTriptych },
  systolic: { needsCorpus: false, run: benchSystolic },
  'fpga-files': { needsCorpus: true, run: benchFpgaFiles },
  vtr: { needsCorpus: true, run: benchVtr },
  timing: { needsCorpus: true, run: benchTiming },
  reoptimize: { needsCorpus: true, run: benchReoptimize },
  revision: { needsCorpus: true, run: benchRevision },
  floorplan: { needsCorpus: true, run: benchFloorplan },
  outlines: { needsCorpus: true, run: benchOutlines },
  interconnect: { needsCorpus: true, run: benchInterconnect },
  'stack-limits': { needsCorpus: true, run: benchStackLimits },
  'stack-optimum': { needsCorpus: true, run: benchStackOptimum },
  thermal: { needsCorpus: true, run: benchThermal },
  wiremask: { needsCorpus: true, run: benchWireMask },
  'mixed-size': { needsCorpus: true, run: benchMixedSize },
  proxy: { needsCorpus: true, run: benchProxy },
  cgrra: { needsCorpus: false, run: benchCgrra },
  'cgrra-small': { needsCorpus: false, run: benchSmallCgrra },
  'cgrra-corpus': { needsCorpus: true, run: benchCgrraCorpus },
  chiplet: { needsCorpus: true, run: benchChiplet },
  rl: { needsCorpus: true, run: benchMacroPolicy },
  'rl-long': { needsCorpus: true, run: benchMacroTraining },
  'mmfp-rl': { needsCorpus: true, run: benchChipletPolicy },
  ppa: { needsCorpus: false, run: benchPpa },
  'ppa-library': { needsCorpus: true, run: benchPpaLibrary },
  wafer: { needsCorpus: true, run: benchWafer },
  'wafer-baselines': { needsCorpus: true, run: benchWaferBaselines },
  mfa: { needsCorpus: true, run: benchMeanFieldPlacement },
  'global-routing': { needsCorpus: true, run: benchGlobalRouting },
  mapping: { needsCorpus: true, run: benchMapping },
  'mapping-engines': { needsCorpus: true, run: benchMappingEngines },
  sizing: { needsCorpus: true, run: benchSizing },
  'sizing-filters': { needsCorpus: true, run: benchSizingFilters },
  'sizing-recall': { needsCorpus: true, run: benchSizingRecall },
  'timer-differential': { needsCorpus: false, run: benchTimerDifferential },
  'timer-scale': { needsCorpus: false, run: benchTimerScale },
  scale: { needsCorpus: true, run: benchScale },
  'spa-threads': { needsCorpus: true, run: benchSpaThreads },
  limits: { needsCorpus: false, run: benchLimits },
  growth: { needsCorpus: false, run: benchGrowth },
  scaling: { needsCorpus: false, run: benchScaling },
  'front-ends': { needsCorpus: false, run: benchFrontEnds },
  stopping: { needsCorpus: false, run: benchStopping },
  studio: { needsCorpus: false, run: benchStudio },
  waits: { needsCorpus: true, run: benchWaits },
  'editing-macro': { needsCorpus: true, run: benchEditingMacro },
  'editing-fpga': { needsCorpus: true, run: benchEditingFpga },
};

const command = new Command('npm run bench --')
  .addArgument(new Argument('[section...]', 'all of them if none is named').choices(Object.keys(SECTIONS)))
  .option('--vpr <path>', "a VPR 4.30 binary to run beside; without it, VPR's recorded figures are used")
  .option('--vpr7 <path>', 'a VPR 7 binary, to route placements on heterogeneous devices')
  .option('--vpr9 <path>', 'a VPR 9 binary, to pack, place and route beside')
  .option('--baseline <path>', 'the dist/cli.js of another build, to run beside on a large design')
  .option('--slicer <path>', 'the slicing floorplanner of EricLu1218/Physical_Design_Automation, to run beside')
  .addOption(new Option('--efforts <effort...>', 'the efforts to measure').choices(EFFORTS).default(EFFORTS))
  .addOption(
    new Option('--domains <domain...>', 'the domains of scaling and front-ends')
      .choices(Object.keys(FAMILIES))
      .default(Object.keys(FAMILIES)),
  )
  .option('--seed <n>', 'the seed of our runs', Number, 1)
  .parse();
const flags = command.opts<Omit<Options, 'scratch'>>();
const options = {
  ...flags,
  vpr: flags.vpr && resolve(flags.vpr),
  vpr7: flags.vpr7 && resolve(flags.vpr7),
  vpr9: flags.vpr9 && resolve(flags.vpr9),
  baseline: flags.baseline && resolve(flags.baseline),
  slicer: flags.slicer && resolve(flags.slicer),
  scratch: mkdtempSync(join(tmpdir(), 'floorwright-')),
};

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}. Times are of whole processes.`,
);
console.log(
  hasReferee ? 'The referee checks the results that it can score.' : 'The referee was not found, so costs are our own.',
);
try {
  for (const name of command.args.length > 0 ? command.args : Object.keys(SECTIONS)) {
    console.log(`\n## ${name}\n`);
    if (hasCorpus || !SECTIONS[name].needsCorpus) await SECTIONS[name].run(options);
    else console.log(`Skipped: no corpus at ${CORPUS}. Set FLOORWRIGHT_CORPUS.`);
  }
} finally {
  rmSync(options.scratch, { recursive: true });
}
