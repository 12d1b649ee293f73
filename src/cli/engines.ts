import type { Command } from 'commander';
import { expectedValue, type SettingInfo } from '../core/settings/info.ts';
import { type DomainInfo, describeDomains } from '../runner/catalog.ts';
import { jsonOption } from './support/options.ts';

function settingLines(settings: readonly SettingInfo[]): string[] {
  return settings.flatMap((setting) => [
    `    ${setting.key}: ${expectedValue(setting)}${setting.default === undefined ? '' : `; default ${setting.default}`}`,
    `      ${setting.description}`,
  ]);
}

function domainLines({ id, title, reads, writes, settings, engines, trainers, examples }: DomainInfo): string[] {
  return [
    `${id}: ${title}`,
    `  reads ${reads.join(' ')}; writes ${writes.join(' ')} .svg`,
    `  examples: ${examples.map(({ name }) => name).join(', ')}`,
    '',
    '  settings of the design',
    ...settingLines(settings),
    ...engines.flatMap((engine) => [
      '',
      `  engine ${engine.id}${engine.default ? ' (default)' : ''}: ${engine.summary}`,
      ...(engine.paper ? [`    After ${engine.paper}.`] : []),
      ...settingLines(engine.settings),
    ]),
    ...trainers.flatMap((trainer) => [
      '',
      `  model ${trainer.model}, for \`floorwright train\`: ${trainer.summary}`,
      ...settingLines(trainer.settings),
    ]),
  ];
}

export function addEngines(program: Command): void {
  program
    .command('engines')
    .description('list every domain with its engines and their settings')
    .addOption(jsonOption())
    .action(async ({ json }: { json?: boolean }) => {
      const domains = await describeDomains();
      const text = json
        ? JSON.stringify({ domains })
        : domains.map((domain) => domainLines(domain).join('\n')).join('\n\n');
      process.stdout.write(`${text}\n`);
    });
}
