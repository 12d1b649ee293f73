import { relative } from 'node:path';
import type { Plugin } from 'vite';

const QUERY = '?entry';
const PRELOAD_HELPER = '\0vite/preload-helper.js';

/**
 * `import url from './a.worker.ts?entry'` makes a worker one more entry of the page's build, so that all share their
 * chunks. Vite would build each worker apart, with a copy of every domain.
 */
export function workerEntries(): Plugin {
  return {
    name: 'worker-entries',
    enforce: 'pre',
    load(id) {
      // Vite's own helper for dynamic imports needs the DOM.
      if (id === PRELOAD_HELPER) return 'export const __vitePreload = (load) => load();';
      if (!id.endsWith(QUERY)) return null;
      const file = id.slice(0, -QUERY.length);
      const { mode, config } = this.environment;
      if (mode === 'build')
        return `export default import.meta.ROLLUP_FILE_URL_${this.emitFile({ type: 'chunk', id: file })};`;
      return `export default ${JSON.stringify(`/${relative(config.root, file)}?worker_file&type=module`)};`;
    },
  };
}
