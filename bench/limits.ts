// Input past each stated limit must be refused within a cap on time and memory, and reading must grow in step with a design.

import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { LIMITS } from '../src/formats/limits.ts';
import { check, type Options, printHeader, printRow } from './measure.ts';

const CAP_SECONDS = 30;
const CAP_MIB = 2048;
/** Ten times the design may take this many times the time and memory, which leaves room for sorting and caches. */
const MAX_GROWTH = 15;

type Files = Record<string, string | Uint8Array>;
const lines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const nested = (open: string, close: string): string => open.repeat(100_000) + close.repeat(100_000);
const LEF = 'SITE s CLASS CORE ; SIZE 1 BY 1 ; END s\nEND LIBRARY\n';
const def = (body: string): Files => ({
  'a.lef': LEF,
  'a.def': `VERSION 5.8 ;\nDESIGN a ;\nUNITS DISTANCE MICRONS 1 ;\n${body}END DESIGN\n`,
});
const chiplets = (blocks: number, dies: number): Files => ({
  'a.json': JSON.stringify({
    dies: Array.from({ length: dies }, () => ({ technology: '7nm' })),
    blocks: Array.from({ length: blocks }, (_, block) => ({
      name: `b${block}`,
      options: [{ technology: '7nm', area: 1, power: 1 }],
    })),
    nets: [],
  }),
});
const kernels = (nodes: number, edges: number): Files => ({
  'a.kgraph':
    '(*\nwidth=633\nheight=633\n*)\n' +
    lines(nodes, (node) => `conv[${node}] W=8 H=8 R=1 S=1 C=1 K=1 T=1 U=1 name='k${node}'`) +
    lines(edges, (edge) => `conv[${edge % 500}]:y -> conv[${500 + Math.floor(edge / 500)}]:x`),
});

/** Each is made only when its turn comes, and gives what its error must say. */
const TOO_MUCH: Record<string, [() => Files, RegExp]> = {
  bytes: [() => ({ 'huge.blif': '' }), /400 MiB/],
  'a gzip bomb of 16 GiB': [
    () => ({ 'a.blif.gz': Buffer.concat(new Array(1024).fill(gzipSync(Buffer.alloc(2 ** 24, 32)))) }),
    /400 MiB/,
  ],
  files: [
    () => Object.fromEntries(Array.from({ length: LIMITS.files + 1 }, (_, file) => [`${file}.blif`, ''])),
    /10,?000 files/,
  ],
  'archives in archives': [() => ({ 'a.gz': gzipSync(gzipSync(gzipSync(gzipSync(gzipSync('.end'))))) }), /deep/],
  blocks: [() => ({ 'a.blif': lines(LIMITS.blocks + 1, (block) => `.names n${block}`) }), /2,000,000 blocks/],
  pins: [
    () => ({ 'a.blif': `.inputs a\n${lines(LIMITS.pins / 100 + 1, (lut) => `.names ${'a '.repeat(100)}n${lut}`)}` }),
    /16,000,000 pins/,
  ],
  'blocks of a floorplan': [
    () => ({ 'a.blocks': lines(10_001, (block) => `b${block} softrectangular 1 1 1`) }),
    /10,000/,
  ],
  'chiplet blocks': [() => chiplets(1001, 2), /1,?000/],
  dies: [() => chiplets(20, 17), /16/],
  'nodes of a kernel graph': [() => kernels(2001, 0), /2,000/],
  'edges of a kernel graph': [() => kernels(600, 20_001), /20,000/],
  'rows of a DEF': [
    () => def('DIEAREA ( 0 0 ) ( 9 9000000 ) ;\nROW r s 0 0 N DO 1 BY 2000000 STEP 1 1 ;\n'),
    /1,000,000/,
  ],
  'corners of a polygon': [
    () => def(`DIEAREA ${lines(2002, (corner) => `( ${(corner + 1) >> 1} ${corner >> 1} )`)};\n`),
    /2,?000/,
  ],
  'nested XML': [() => ({ 'a.xml': `<architecture>${nested('<a>', '</a>')}</architecture>` }), /deep/],
  'nested JSON': [() => ({ 'a.json': `{"blocks": ${nested('[', ']')}}` }), /deep/],
  'nested Liberty': [() => ({ 'a.lib': `library (a) {\n${nested('cell (a) {\n', '}\n')}}` }), /deep/],
  'BLIF that doubles at each of 40 levels': [
    () => ({
      'a.blif': `${lines(40, (level) => `.model m${level}\n${`.subckt m${level + 1}\n`.repeat(2)}.end`)}.model m40\n.names n\n.end\n`,
    }),
    /limit/,
  ],
};

interface Opened {
  readonly error?: string;
  readonly seconds: number;
  readonly mib: number;
}

/** In a process of its own, after a first design has warmed it up. Memory is what it took beyond that. */
function openApart(source: string, warmUp?: string): Opened {
  const program = `const { open } = await import(${JSON.stringify(pathToFileURL(resolve('dist/index.js')))});
    const [source, warmUp] = process.argv.slice(1);
    if (warmUp) await open(warmUp);
    const [began, before] = [performance.now(), warmUp ? process.resourceUsage().maxRSS : 0];
    const error = await open(source).then(() => undefined, (error) => (error.name === 'InputError' ? error.message : 'crashed'));
    console.log(JSON.stringify({ error, seconds: (performance.now() - began) / 1000, mib: (process.resourceUsage().maxRSS - before) / 1024 }));`;
  const flags = [`--max-old-space-size=${CAP_MIB}`, '--input-type=module', '-e', program, source, warmUp ?? ''];
  const { stdout } = spawnSync(process.execPath, flags, { encoding: 'utf8', timeout: 1000 * CAP_SECONDS });
  return stdout
    ? JSON.parse(stdout)
    : { error: 'over the cap', seconds: Number.POSITIVE_INFINITY, mib: Number.POSITIVE_INFINITY };
}

export function benchLimits({ scratch }: Options): void {
  printHeader(['too much', 'seconds', 'MiB', 'error']);
  const misses = Object.entries(TOO_MUCH).filter(([what, [make, expected]]) => {
    const folder = join(scratch, 'limit');
    mkdirSync(folder);
    for (const [name, content] of Object.entries(make())) writeFileSync(join(folder, name), content);
    if (what === 'bytes') truncateSync(join(folder, 'huge.blif'), LIMITS.bytes + 1);
    const { error = 'none', seconds, mib } = openApart(folder);
    rmSync(folder, { recursive: true });
    printRow([what, seconds.toFixed(1), mib.toFixed(0), error.replaceAll(`${folder}/`, '').slice(0, 110)]);
    return !expected.test(error) || mib > CAP_MIB;
  });
  console.log();
  check(`each is refused within ${CAP_SECONDS} s and ${CAP_MIB} MiB, but for ${misses.length}`, misses.length === 0);
}

/** A tiny example to warm up on, one of a usual size, and one ten times as large. */
const SIZES = [
  ['mesh-4', 'mesh-200', 'mesh-632'],
  ['fir-1', 'fir-24', 'fir-240'],
  ['systolic-2x2', 'systolic-10x10', 'systolic-32x32'],
  ['soc-9', 'soc-200', 'soc-2000'],
  ['die-3', 'die-20', 'die-200'],
  ['fft-4', 'fft-64', 'fft-512'],
  ['chiplets-16', 'chiplets-40', 'chiplets-400'],
  ['unet-2', 'residual-20', 'residual-200'],
  ['wallace-4', 'gates-20000', 'gates-200000'],
  ['plate-8', 'plate-100', 'plate-316'],
];
/** Below these, a measurement is noise. */
const FLOORS = { seconds: 0.1, mib: 30 };

export function benchGrowth(): void {
  printHeader(['designs', 'seconds to generate and open', 'MiB']);
  const growths = SIZES.flatMap(([tiny, ...names]) => {
    const [usual, large] = names.map((name) => openApart(`example:${name}`, `example:${tiny}`));
    const error = usual.error ?? large.error;
    if (error) throw new Error(`${names.join(' or ')}: ${error}`);
    printRow([
      names.join(', '),
      `${usual.seconds.toFixed(2)}, ${large.seconds.toFixed(2)}`,
      `${usual.mib.toFixed(0)}, ${large.mib.toFixed(0)}`,
    ]);
    return (['seconds', 'mib'] as const).map((measure) => large[measure] / Math.max(usual[measure], FLOORS[measure]));
  });
  console.log();
  check(
    `time and memory grow at most ${Math.max(...growths).toFixed(1)} times, against a limit of ${MAX_GROWTH}`,
    growths.every((growth) => growth <= MAX_GROWTH),
  );
}
