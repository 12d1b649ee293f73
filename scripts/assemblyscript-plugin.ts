import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Plugin } from 'vite';

const KERNEL = /^(.*\.as\.ts)\?wasm(-shared)?$/;
const CACHE = 'node_modules/.cache/assemblyscript';
const FLAGS = '-O3 --converge --noAssert --runtime stub --enable simd --importMemory --use abort='.split(' ');
const SHARED_FLAGS = '--enable threads --sharedMemory --maximumMemory 65536'.split(' ');

/**
 * `import base64 from './kernel.as.ts?wasm'` compiles the kernel and inlines it, so no platform has to fetch it.
 * With `?wasm-shared` it takes a memory that threads share.
 */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      const [, entry, shared] = KERNEL.exec(id) ?? [];
      if (!entry) return null;
      const flags = shared ? [...FLAGS, ...SHARED_FLAGS] : FLAGS;
      const sources = readdirSync('src', { recursive: true, encoding: 'utf8' })
        .filter((name) => name.endsWith('.as.ts'))
        .map((name) => join('src', name));
      const hash = createHash('sha256').update(entry).update(flags.join()).update(readFileSync('package-lock.json'));
      for (const source of sources) {
        this.addWatchFile(resolve(source));
        hash.update(readFileSync(source));
      }
      const binary = join(CACHE, `${hash.digest('hex')}.wasm`);
      if (!existsSync(binary)) await compile(entry, flags, binary);
      return `export default '${readFileSync(binary).toString('base64')}';`;
    },
  };
}

async function compile(entry: string, flags: readonly string[], binary: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  const partial = `${binary}.${crypto.randomUUID()}.wasm`;
  mkdirSync(CACHE, { recursive: true });
  const { error, stderr } = await main([relative('.', entry), '--outFile', partial, ...flags]);
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  renameSync(partial, binary);
}
