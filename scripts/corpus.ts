import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Other people's benchmark files, which are not part of this project. */
export const CORPUS = resolve(process.env.FLOORWRIGHT_CORPUS ?? '../shared/corpus');
export const hasCorpus = existsSync(join(CORPUS, 'fpga'));

const REFEREE = join(CORPUS, '../referee/referee');
export const hasReferee = existsSync(REFEREE) && spawnSync('python3', ['--version']).status === 0;

export interface Verdict {
  readonly legal: boolean;
  readonly metrics: Record<string, number>;
}

/** Scores a result with the corpus's own scorer, which shares no code with the product. */
export function referee(domain: string, ...files: string[]): Verdict {
  try {
    return JSON.parse(execFileSync('python3', [REFEREE, domain, ...files], { encoding: 'utf8' }));
  } catch (error) {
    // It exits with 1 on an illegal result, and still prints its verdict.
    return JSON.parse((error as { stdout: string }).stdout);
  }
}

/** The rows of a tab-separated table in the corpus. */
export function corpusTable(path: string): Record<string, string>[] {
  const [header, ...rows] = readFileSync(join(CORPUS, path), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((column, index) => [column, row[index]])));
}
