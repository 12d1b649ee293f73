import { once } from 'node:events';
import { cpSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serve } from '../../scripts/studio.ts';
import { cli, folder, read, write } from './support.ts';

async function start(names, program = undefined) {
  const served = await serve(
    names.map((name) => join(folder, name)),
    program,
  );
  onTestFinished(served.close);
  const { port, searchParams } = new URL(served.url);
  const ask = async (path, host = 'localhost') => {
    const [response] = await once(get({ host: '127.0.0.1', port, path, headers: { host } }), 'response');
    return {
      status: response.statusCode,
      headers: response.headers,
      body: Buffer.concat(await response.toArray()).toString(),
    };
  };
  const launch = `/launch/${searchParams.get('open')}`;
  const listed = async () =>
    JSON.parse((await ask(launch)).body).files.map(({ name }) => name.slice(folder.length + 1));
  return { port, ask, launch, listed };
}

test('the files are behind the token, and all is only for this machine', async () => {
  const { ask, launch } = await start(['counter.net']);
  expect((await ask('/')).headers).toMatchObject({
    'cross-origin-embedder-policy': 'require-corp',
    'content-security-policy': expect.any(String),
  });
  expect(await ask(`${launch}/0`)).toMatchObject({ status: 200, body: read('counter.net') });
  for (const path of ['/launch', '/launch/0', '/launch//0', '/launch/guess/0', `${launch}/1`, '/../cli.js'])
    expect((await ask(path)).status, path).toBe(404);
  expect((await ask(`${launch}/0`, 'elsewhere.example')).status).toBe(403);
});

test("of a folder, only the designs' files are served", async () => {
  write({
    'own/a.net': read('counter.net'),
    'own/note.txt': 'private',
    'own/keys.json': '{"key": 1}',
    secret: 'private',
  });
  symlinkSync('../secret', join(folder, 'own/link.arch'));
  symlinkSync('../island.arch', join(folder, 'own/island.arch'));
  const { listed } = await start(['own']);
  expect(await listed()).toEqual(['own/a.net', 'own/island.arch']);
  write({ 'own/b.blif': read('counter.blif') });
  expect(await listed()).toEqual(['own/a.net', 'own/b.blif', 'own/island.arch']);
});

test('a port that is taken stops it, since autosaves would not be found on another', async () => {
  const { port } = await start([]);
  expect(cli(`--port ${port}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(/it is taken.*autosaved/) });
});

test('it outlasts a new build of the studio', async () => {
  for (const name of readdirSync('dist').filter((own) => own.endsWith('.js')))
    cpSync(`dist/${name}`, join(folder, 'dist', name));
  write({ 'dist/package.json': '{"type": "module"}', 'dist/studio/index.html': 'old' });
  const { ask } = await start([], join(folder, 'dist/cli.js'));
  rmSync(join(folder, 'dist/studio'), { recursive: true });
  expect((await ask('/')).status).toBe(404);
  write({ 'dist/studio/index.html': 'a new one' });
  expect(await ask('/')).toMatchObject({ status: 200, body: 'a new one' });
});
