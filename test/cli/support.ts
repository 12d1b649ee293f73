// Runs the built command line, as `npm test` leaves it, in a new copy of the fixtures for each test.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterEach, beforeEach } from 'vitest';

export const CLI = resolve('dist/cli.js');
export let folder = '';
export const read = (name) => readFileSync(join(folder, name), 'utf8');
export const cli = (line) => spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd: folder, encoding: 'utf8' });

export function write(contents) {
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
  cpSync('test/fixtures', folder, { recursive: true });
});
afterEach(() => rmSync(folder, { recursive: true }));
