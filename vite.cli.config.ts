import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import ts from 'typescript';
import { defineConfig, type Plugin } from 'vite';
import { assemblyScript } from './scripts/assemblyscript-plugin.ts';
import { inPaths, SHARED_CHUNKS } from './scripts/chunks.ts';
import { exactJax } from './scripts/exact-jax-plugin.ts';
import { releaseOf } from './scripts/release.ts';

/** The command line shares dist/ with the studio's folder, so it clears only its own files. */
const ownFiles: Plugin = {
  name: 'own-files',
  writeBundle(_, bundle) {
    for (const file of readdirSync('dist')) if (file.endsWith('.js') && !(file in bundle)) rmSync(`dist/${file}`);
    chmodSync('dist/cli.js', 0o755);
  },
};

/** HiGHS looks for its WebAssembly beside the file that it is bundled into. */
const highsRuntime: Plugin = {
  name: 'highs-runtime',
  generateBundle() {
    this.emitFile({
      type: 'asset',
      fileName: 'highs.wasm',
      source: readFileSync('node_modules/highs/build/highs.wasm'),
    });
  },
};

const LIBRARY = 'src/api/index.ts';

const declarations: Plugin = {
  name: 'declarations',
  generateBundle() {
    const source = ts.transpileDeclaration(readFileSync(LIBRARY, 'utf8'), {}).outputText;
    this.emitFile({ type: 'asset', fileName: 'index.d.ts', source });
  },
};

const COMMANDS = { name: 'commands', test: inPaths('src/cli/(?!main)'), tags: ['$initial' as const] };

// Everything is bundled, so that it starts quickly, but for Yosys, which is large and loaded on demand.
export default defineConfig({
  plugins: [assemblyScript(), exactJax(), ownFiles, highsRuntime, declarations],
  define: { FLOORWRIGHT_RELEASE: JSON.stringify(releaseOf()), __dirname: 'import.meta.dirname' },
  publicDir: false,
  logLevel: 'warn',
  // GPU.js is loaded only where there is a browser's GPU.
  ssr: { noExternal: true, external: ['gpu.js', '@yowasp/yosys'] },
  build: {
    ssr: true,
    target: 'node20',
    license: { fileName: 'licenses.md' },
    ssrEmitAssets: true,
    emptyOutDir: false,
    minify: true,
    rolldownOptions: {
      // Piscina loads this native add-on only to change the priority of threads, which is never asked of it.
      external: ['@napi-rs/nice'],
      checks: { bundlerTimings: false },
      input: {
        cli: 'src/cli/main.ts',
        helper: 'src/runner/node/helper.worker.ts',
        trial: 'src/runner/node/trial.worker.ts',
        index: LIBRARY,
        // Piscina starts its threads from a worker.js beside its own code.
        worker: 'node_modules/piscina/dist/worker.js',
      },
      output: { chunkFileNames: '[name]-[hash].js', codeSplitting: { groups: [...SHARED_CHUNKS, COMMANDS] } },
    },
  },
});
