// The designs on which every domain and engine is held to the same rules, by the tests and by the benchmark.

import { DOMAINS } from '../src/domains/registry.ts';
import { enginesOf } from '../src/runner/engines.ts';

/** Small examples. An engine gets the first of its domain's, unless it is named with another. */
const SAMPLES: Readonly<Record<string, { readonly usual: string; readonly [engine: string]: string }>> = {
  fpga: { usual: 'multiplier-4', rsad: 'systolic-2x2' },
  floorplan: { usual: 'soc-9', smart: 'stack-24', plain: 'stack-24' },
  macro: { usual: 'macros-12' },
  cgrra: { usual: 'fft-4' },
  chiplet: { usual: 'chiplets-16' },
  wafer: { usual: 'unet-2' },
  sizing: { usual: 'wallace-4' },
  mapping: { usual: 'tasks-200x3' },
};

export function sampleOf(domain: string, engine = 'usual'): string {
  if (!(domain in SAMPLES)) throw new Error(`scripts/samples.ts has no example for the domain ${domain}`);
  return SAMPLES[domain][engine] ?? SAMPLES[domain].usual;
}

export async function everyEngine(): Promise<{ domain: string; engine: string; example: string }[]> {
  const lists = DOMAINS.map(async ({ id: domain, load }) =>
    enginesOf(await load()).map(({ id: engine }) => ({ domain, engine, example: sampleOf(domain, engine) })),
  );
  return (await Promise.all(lists)).flat();
}
