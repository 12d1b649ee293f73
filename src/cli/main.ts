#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { InputError, messageOf } from '../core/errors.ts';
import { addCompare } from './compare.ts';
import { addEngines } from './engines.ts';
import { addRun } from './run.ts';
import { addScore } from './score.ts';
import { addServe } from './serve.ts';
import { EXIT } from './support/report.ts';
import { addSweep } from './sweep.ts';
import { addTrain } from './train.ts';

const program = new Command('floorwright')
  .description('A floorplanning studio. FILE may be a folder, an archive, or example:NAME.')
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError('(--help lists the options)')
  .exitOverride();
for (const add of [addServe, addRun, addScore, addCompare, addSweep, addTrain, addEngines]) add(program);

// A reader such as `head` may leave before we have finished.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.legal : EXIT.badInput;
    return;
  }
  process.stderr.write(`error: ${messageOf(error)}\n`);
  process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.illegal;
});
