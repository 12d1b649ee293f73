import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { check, type Options, printHeader, printRow } from './measure.ts';
import { DIV } from './scale.ts';

const TARGET_SPEED_UP = 1.6;
const TURNS = 3;
/** A fifth of the default effort, so that the three ways of running can take turns within minutes. */
const INNER_NUM = 2;

/** The wall time of some runs that start together. */
async function runTogether(threads: number, outs: readonly string[]): Promise<number> {
  const flags = `--engine spa --set innerNum=${INNER_NUM} --threads ${threads}`.split(' ');
  const began = performance.now();
  await Promise.all(
    outs.map((out) => promisify(execFile)(process.execPath, ['dist/cli.js', 'run', DIV, ...flags, '--out', out])),
  );
  return (performance.now() - began) / 1000;
}

/** Two separate runs share nothing, so they show the most that this machine's second core can give. */
export async function benchSpaThreads({ scratch }: Options): Promise<void> {
  const [one, two, four, spare] = ['1', '2', '4', 'spare'].map((name) => join(scratch, `${name}.place`));
  printHeader([`epfl/div.blif, innerNum ${INNER_NUM}`, '1 thread, s', '2 threads, s', 'two separate runs at once, s']);
  const totals = [0, 0, 0];
  for (let turn = 1; turn <= TURNS; turn++) {
    const seconds = [await runTogether(1, [one]), await runTogether(2, [two]), await runTogether(1, [one, spare])];
    printRow([`turn ${turn}`, ...seconds.map((time) => time.toFixed(1))]);
    for (const [index, time] of seconds.entries()) totals[index] += time;
  }
  await runTogether(4, [four]);
  console.log(`\n- two separate runs get ${((2 * totals[0]) / totals[2]).toFixed(2)} times the work done`);
  const speedUp = totals[0] / totals[1];
  check(
    `2 threads are ${speedUp.toFixed(2)} times as fast as 1 (target ${TARGET_SPEED_UP})`,
    speedUp >= TARGET_SPEED_UP,
  );
  check(
    '1, 2 and 4 threads give the same placement',
    new Set([one, two, four].map((out) => readFileSync(out, 'utf8'))).size === 1,
  );
}
