import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assemblyscript-plugin.ts';
import { SHARED_CHUNKS } from './scripts/chunks.ts';
import { hasCorpus, hasReferee } from './scripts/corpus.ts';
import { exactJax } from './scripts/exact-jax-plugin.ts';
import { failOnSkips } from './scripts/fail-on-skips.ts';
import { releaseOf } from './scripts/release.ts';
import { workerEntries } from './scripts/worker-entry-plugin.ts';
import { ISOLATION_HEADERS } from './src/runner/launch.ts';

export default defineConfig({
  define: { FLOORWRIGHT_RELEASE: JSON.stringify(releaseOf()) },
  base: './',
  logLevel: 'warn',
  plugins: [assemblyScript(), exactJax(), workerEntries(), react()],
  // They look for their WebAssembly beside their own files.
  optimizeDeps: { exclude: ['highs', '@yowasp/yosys'] },
  server: { host: '127.0.0.1', headers: ISOLATION_HEADERS },
  build: {
    outDir: 'dist/studio',
    target: 'es2023',
    license: { fileName: 'licenses.md' },
    // Inlined fonts would need a looser content security policy.
    assetsInlineLimit: 0,
    // Yosys's own files are one chunk of nearly this size, loaded on demand. A test holds the first screen to its budget.
    chunkSizeWarningLimit: 3000,
    // Else two things are reported as faults: the seconds that the kernels take, and what HiGHS and Yosys import under Node.
    rolldownOptions: {
      checks: { bundlerTimings: false },
      external: ['node:module', 'fs/promises'],
      output: { codeSplitting: { groups: SHARED_CHUNKS } },
    },
  },
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 120_000,
    maxWorkers: '100%',
    reporters: ['default', ...(process.env.CI ? [failOnSkips] : [])],
    tags: [
      { name: 'corpus', description: 'It reads public benchmark files.', skip: !hasCorpus },
      { name: 'referee', description: "It runs the corpus's own scorer.", skip: !hasReferee },
    ],
  },
});
