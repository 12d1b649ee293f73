// Left alone, the bundler makes eighty chunks for one run. Node takes half a millisecond to find, read and link each, and
// a browser's worker a request. So what nearly every run needs is gathered. A helper thread loads only `common` and its domain.

const COMMON = [
  'src/core/(?!picture/(svg|palette|raster|shared))',
  'src/compute/(wasm|task-board|digest)',
  'src/algorithms/search/',
  'src/formats/(limits|text/(?!unpack|decode|csv)|verilog/rtl/(formats|settings))',
  'src/runner/helpers',
  'node_modules/(d3-array|flatqueue)/',
];

/** The build goes by paths as the system writes them. */
export function inPaths(...patterns: string[]): RegExp {
  return new RegExp(patterns.join('|').replaceAll('/', String.raw`[\\/]`));
}

/** `$initial` stands for the modules that an entry imports statically. */
export const SHARED_CHUNKS = [
  { name: 'common', test: inPaths(...COMMON) },
  { name: 'runner', test: inPaths(String.raw`src/(runner|formats)/(?!.*\.worker\.ts)`), tags: ['$initial' as const] },
];
