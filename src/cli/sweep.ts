import type { Command } from 'commander';
import { threadsAtHand } from '../runner/node/threads.ts';
import { interruption } from './support/interruption.ts';
import { jsonOption, poolSizeOption } from './support/options.ts';

const QUEUE = '--queue <address>';

interface Flags {
  readonly out?: string;
  readonly threads?: number;
  readonly queue?: string;
  readonly json?: boolean;
}

/** The code of these two commands is loaded late, so that the other commands start without it. */
export function addSweep(program: Command): void {
  program
    .command('sweep')
    .description('run designs by engines by settings by seeds, and go on from where it stopped')
    .argument('<file>', 'what to run, as JSON')
    .option('--out <folder>', 'where results are kept; FILE.results if not given')
    .addOption(poolSizeOption())
    .option(QUEUE, 'leave the runs to workers, through Redis at redis://HOST:PORT')
    .addOption(jsonOption())
    .action(async (path: string, flags: Flags) => {
      const { executeSweep } = await import('./sweep/execute.ts');
      const { out = `${path.replace(/\.\w+$/, '')}.results` } = flags;
      await executeSweep(path, { ...flags, out, threads: threadsAtHand(flags.threads) });
    });
  program
    .command('worker')
    .description('do the runs of sweeps that use a queue, until Ctrl-C')
    .requiredOption(QUEUE, 'Redis, at redis://HOST:PORT')
    .addOption(poolSizeOption())
    .action(async ({ queue, threads }: Flags & { queue: string }) => {
      const { work } = await import('./sweep/queue.ts');
      await work(queue, threadsAtHand(threads), interruption(), (line) => process.stderr.write(`${line}\n`));
      // The queue's own timers would keep the process alive while Redis is away.
      process.exit();
    });
}
