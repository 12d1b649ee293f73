import type { Plugin } from 'vite';

const PROBE = 'hasWasmFeature("relaxed-madd")';

/**
 * jax fuses multiplications and additions where the platform can, as Chromium does and Node 20 does not. That rounds
 * otherwise, so one seed would train other weights there. It has no setting for this.
 */
export function exactJax(): Plugin {
  return {
    name: 'exact-jax',
    transform: {
      filter: { id: /@jax-js\/jax\/dist\/backend-/ },
      handler(code) {
        if (!code.includes(PROBE)) this.error(`expected ${PROBE} in this version of jax`);
        return { code: code.replace(PROBE, 'false'), map: null };
      },
    },
  };
}
