import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { Plugin } from 'vite';

const SUFFIX = '?wasm';
const CACHE = 'node_modules/.cache/assemblyscript';
const FLAGS = '-O3 --converge --noAssert --runtime stub --enable simd --importMemory --use abort='.split(' ');

/** `import base64 from './kernel.as.ts?wasm'` compiles the kernel and inlines it, so no platform has to fetch it. */
export function assemblyScript(): Plugin {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(`.as.ts${SUFFIX}`)) return null;
      const entry = id.slice(0, -SUFFIX.length);
      const sources = readdirSync(dirname(entry))
        .filter((name) => name.endsWith('.as.ts'))
        .map((name) => join(dirname(entry), name));
      const hash = createHash('sha256').update(entry).update(FLAGS.join()).update(readFileSync('package-lock.json'));
      for (const source of sources) {
        this.addWatchFile(source);
        hash.update(readFileSync(source));
      }
      const binary = join(CACHE, `${hash.digest('hex')}.wasm`);
      if (!existsSync(binary)) await compile(entry, binary);
      return `export default '${readFileSync(binary).toString('base64')}';`;
    },
  };
}

async function compile(entry: string, binary: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  const partial = `${binary}.${crypto.randomUUID()}.wasm`;
  mkdirSync(CACHE, { recursive: true });
  const { error, stderr } = await main([relative('.', entry), '--outFile', partial, ...FLAGS]);
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  renameSync(partial, binary);
}
