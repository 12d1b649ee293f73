// How long Ctrl-C or Stop can take: an engine is stopped between steps, so its longest step is the longest wait.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { sampleOf } from '../scripts/samples.ts';
import type * as Library from '../src/api/index.ts';
import { DOMAINS } from '../src/domains/registry.ts';
import { check, printHeader, printRow } from './measure.ts';

const LIMIT_MS = 200;
/** Each engine is watched for this long on its domain's first example. */
const WATCH_MS = 3000;

/** The longest time in which a request to stop would not have been heard. */
async function longestWait({ run }: typeof Library, design: Library.Design, engine: string): Promise<number> {
  const began = performance.now();
  const stop = new AbortController();
  let [last, longest] = [began, 0];
  const note = (): void => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
    if (last - began > WATCH_MS) stop.abort();
  };
  await run(design, { engine, signal: stop.signal, onProgress: note }).catch((error: Error) => {
    if (!stop.signal.aborted) throw error;
  });
  note();
  return longest;
}

export async function benchStopping(): Promise<void> {
  const library: typeof Library = await import(pathToFileURL(resolve('dist/index.js')).href);
  const waits: [string, number][] = [];
  printHeader(['domain', 'longest wait of each engine (ms)']);
  for (const { id, examples } of DOMAINS) {
    const usual = await library.open(`example:${examples[0].name}`);
    const cells: string[] = [];
    for (const engine of usual.engines) {
      const family = sampleOf(id, engine).split('-')[0];
      const own =
        sampleOf(id, engine) === sampleOf(id) ? undefined : examples.find(({ name }) => name.startsWith(family));
      const wait = await longestWait(library, own ? await library.open(`example:${own.name}`) : usual, engine);
      waits.push([`${engine} in ${id}`, wait]);
      cells.push(`${engine} ${wait.toFixed(0)}`);
    }
    printRow([id, cells.join(', ')]);
  }
  const [[slowest, most]] = waits.toSorted((a, b) => b[1] - a[1]);
  console.log();
  check(
    `the longest of ${waits.length} engines is ${most.toFixed(0)} ms, by ${slowest}, against a limit of ${LIMIT_MS}`,
    most <= LIMIT_MS,
  );
}
