import type { Command } from 'commander';
import { InputError } from '../core/errors.ts';
import { assessUnder } from '../runner/editing/holds.ts';
import { domainOption, jsonOption, setOption } from './support/options.ts';
import { report } from './support/report.ts';
import { openWorkspace, type WorkspaceFlags } from './support/workspace.ts';

interface Flags extends Pick<WorkspaceFlags, 'from' | 'set'> {
  readonly json?: boolean;
}

async function scoreCommand(paths: string[], flags: Flags): Promise<void> {
  const { design, draft, given, started } = await openWorkspace(paths, flags);
  if (!started) throw new InputError('there is no result to score: name one with --from');
  const began = performance.now();
  const evaluation = assessUnder(design, draft, given);
  report(design, { ...evaluation, engine: null, seed: null, seconds: (performance.now() - began) / 1000 }, flags.json);
}

export function addScore(program: Command): void {
  program
    .command('score')
    .description("check and measure a result, ours or another tool's")
    .argument('<file...>', 'the design')
    .option('--from <solution>', 'the result to score, unless it is among the files')
    .addOption(domainOption())
    .addOption(setOption())
    .addOption(jsonOption())
    .action(scoreCommand);
}
