import type { Command } from 'commander';
import { InputError } from '../core/errors.ts';
import type { GivenSettings } from '../core/setting-info.ts';
import { openDesign, readSolution } from '../runner/open.ts';
import { readInput, readSource } from './files.ts';
import { jsonOption, setOption } from './options.ts';
import { report, warn } from './report.ts';

interface Flags {
  readonly from?: string;
  readonly set?: GivenSettings;
  readonly json?: boolean;
}

async function scoreCommand(paths: string[], flags: Flags): Promise<void> {
  const design = await openDesign(readSource(paths), flags.set ?? {}, warn);
  const solution = flags.from === undefined ? design.solution : readSolution(design, readInput(flags.from), warn);
  if (solution === undefined) throw new InputError('there is no result to score: name one with --from');
  const began = performance.now();
  const evaluation = design.domain.evaluate(design.problem, solution);
  report(design, { ...evaluation, engine: null, seed: null, seconds: (performance.now() - began) / 1000 }, flags.json);
}

export function addScore(program: Command): void {
  program
    .command('score')
    .description("check and measure a result, ours or another tool's")
    .argument('<file...>', 'the design')
    .option('--from <solution>', 'the result to score, unless it is among the files')
    .addOption(setOption())
    .addOption(jsonOption())
    .action(scoreCommand);
}
