import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { InputError, messageOf } from '../../core/errors.ts';
import { ISOLATION_HEADERS, LAUNCH_QUERY, LAUNCH_ROUTE } from '../../runner/launch.ts';
import { warnOnce } from './report.ts';
import { LaunchedFiles } from './served-files.ts';

const HOST = '127.0.0.1';
const DEFAULT_PORT = 4780;
const STUDIO_FOLDER = './studio';

const HEADERS = {
  ...ISOLATION_HEADERS,
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
  'Content-Security-Policy':
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
    "img-src 'self' data: blob:; connect-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'",
};

/** Guards against DNS rebinding: another site can point its name at this address, but cannot forge the Host header. */
function isForUs({ headers }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '');
}

function reply(response: ServerResponse, status: number, body: string | Uint8Array): void {
  const type = typeof body === 'string' ? 'text/plain; charset=utf-8' : 'application/octet-stream';
  response.writeHead(status, { 'Content-Type': type }).end(body);
}

/**
 * A taken port is an error. Falling back to another would hide the user's projects, since a browser keeps autosaves by
 * port.
 */
async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (error) {
    const cause =
      (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
        ? `it is taken. If Floorwright is running already, use it at http://${HOST}:${port}/ or stop it. ` +
          '--port gives another port, but the browser keeps autosaved projects apart for each.'
        : messageOf(error);
    throw new InputError(`cannot serve on port ${port}: ${cause}`);
  }
}

/** Serves the built studio and the design's files, and nothing else. Returns the address to open. */
export async function serveStudio(paths: readonly string[], port = DEFAULT_PORT, domain?: string): Promise<string> {
  // With `dev`, files are looked up for each request, so that a new build can take the place of the old one.
  const assets = sirv(fileURLToPath(new URL(STUDIO_FOLDER, import.meta.url)), { etag: true, dev: true });
  const launched = paths.length > 0 ? new LaunchedFiles(paths, warnOnce, domain) : undefined;
  // A wrong path is better reported here than in the browser.
  await launched?.read();
  const server = createServer(async (request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    // A build may remove a file between its lookup and its reading.
    response.on('pipe', (file) => file.on('error', () => response.destroy()));
    const { url = '' } = request;
    try {
      if (!isForUs(request)) return reply(response, 403, `Open this as ${HOST} or localhost.`);
      if (!url.startsWith(`/${LAUNCH_ROUTE}`)) return assets(request, response);
      const body = await launched?.answer(url);
      if (body === undefined) reply(response, 404, 'Open the address that Floorwright printed when it last started.');
      else reply(response, 200, body);
    } catch (error) {
      reply(response, 500, messageOf(error));
    }
  });
  await listen(server, port);
  const query = launched ? `?${LAUNCH_QUERY}=${launched.token}` : '';
  return `http://${HOST}:${(server.address() as AddressInfo).port}/${query}`;
}
