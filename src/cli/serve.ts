import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError, quote } from '../core/errors.ts';
import { domainOption, wholeNumber } from './support/options.ts';

export function addServe(program: Command): void {
  program
    .argument('[file...]', 'serve the studio on 127.0.0.1, with these files open')
    .option('--port <n>', 'the port to serve on; 0 takes any free one', wholeNumber(0, 65_535))
    .addOption(domainOption())
    .action(async (paths: string[], { port, domain }: { port?: number; domain?: string }) => {
      if (/^\w+$/.test(paths[0] ?? '') && !existsSync(paths[0])) {
        const known = program.commands.map((command) => command.name()).join(', ');
        throw new InputError(`${quote(paths[0])} is no file and no command; the commands are ${known}`);
      }
      // Loaded late, so that the other commands start without the HTTP stack.
      const { serveStudio } = await import('./support/server.ts');
      process.stdout.write(`Floorwright is at ${await serveStudio(paths, port, domain)}\nPress Ctrl-C to stop.\n`);
    });
}
