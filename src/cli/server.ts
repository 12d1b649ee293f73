import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { InputError, messageOf } from '../core/errors.ts';
import { ISOLATION_HEADERS, LAUNCH_QUERY, LAUNCH_ROUTE, type Launch } from '../runner/launch.ts';
import { readSource } from './files.ts';

const HOST = '127.0.0.1';
const USUAL_PORT = 4780;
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

/** Another site can point its own name at this address, but it cannot forge the Host header. */
function isForUs({ headers }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '');
}

function reply(response: ServerResponse, status: number, type: string, body: string | Uint8Array): void {
  response.writeHead(status, { 'Content-Type': type }).end(body);
}

/** Reads the files anew for each page load, so that a reload shows what is on disk. */
function launchRoutes(paths: readonly string[]): (path: string, response: ServerResponse) => boolean {
  let source = readSource([]);
  return (path, response) => {
    if (path === `/${LAUNCH_ROUTE}`) {
      source = readSource(paths);
      const launch: Launch = {
        example: source.example,
        files: source.files.map(({ name, bundled }) => ({ name, bundled })),
      };
      reply(response, 200, 'application/json', JSON.stringify(launch));
      return true;
    }
    const file = source.files.find((_, index) => path === `/${LAUNCH_ROUTE}/${index}`);
    if (file) reply(response, 200, 'application/octet-stream', file.bytes);
    return file !== undefined;
  };
}

async function listen(server: Server, port?: number): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, HOST), 'listening');
  } catch (error) {
    if (port !== undefined) throw new InputError(`cannot serve on port ${port}: ${messageOf(error)}`);
    await listen(server, 0);
  }
}

/** Serves the built studio and the named files, and nothing else. Returns the address to open. */
export async function serveStudio(paths: readonly string[], port?: number): Promise<string> {
  const assets = sirv(fileURLToPath(new URL(STUDIO_FOLDER, import.meta.url)), { etag: true });
  const launch = launchRoutes(paths);
  const server = createServer((request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    try {
      if (!isForUs(request)) reply(response, 403, 'text/plain', `Open this as ${HOST} or localhost.`);
      else if (!launch(request.url ?? '', response)) assets(request, response);
    } catch (error) {
      reply(response, 500, 'text/plain', messageOf(error));
    }
  });
  await listen(server, port);
  return `http://${HOST}:${(server.address() as AddressInfo).port}/${paths.length > 0 ? `?${LAUNCH_QUERY}` : ''}`;
}
