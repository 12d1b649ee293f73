import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];

/** Keeps the browser off the network, and lets it run WebGL and WebGPU where there is no GPU. */
export const CHROMIUM_ARGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--enable-unsafe-swiftshader',
  '--enable-unsafe-webgpu',
];

/**
 * The browser named by FLOORWRIGHT_CHROMIUM, else one on PATH. Without either, Playwright uses its own.
 * @returns {string | undefined}
 */
export function findChromium() {
  const given = process.env.FLOORWRIGHT_CHROMIUM;
  if (given && !existsSync(given)) throw new Error(`FLOORWRIGHT_CHROMIUM names ${given}, which does not exist`);
  const folders = (process.env.PATH ?? '').split(delimiter);
  return given || NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}
