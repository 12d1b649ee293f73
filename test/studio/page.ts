// The studio's state and its workers, in one thread and without a browser. Messages still cross a real channel.
import 'fake-indexeddb/auto';
import { expose } from 'comlink';
import { vi } from 'vitest';
import { InputError } from '../../src/core/errors.ts';
import { Run } from '../../src/runner/run.ts';
import { Session } from '../../src/runner/session/session.ts';

vi.mock('../../src/runner/session/session.worker.ts?entry', () => ({ default: '' }));

/** Every error in a worker that is not a refusal of the user's input. */
export const internalErrors = [];

function recordingErrors(action) {
  return function (...args) {
    const record = (error) => {
      if (!(error instanceof InputError)) internalErrors.push(error);
      throw error;
    };
    try {
      const value = action.apply(this, args);
      return value instanceof Promise ? value.catch(record) : value;
    } catch (error) {
      return record(error);
    }
  };
}

Run.prototype.advance = recordingErrors(Run.prototype.advance);

class LocalWorker {
  constructor() {
    const { port1, port2 } = new MessageChannel();
    const session = new Session();
    const get = (target, key) =>
      typeof target[key] === 'function' ? recordingErrors(target[key].bind(target)) : target[key];
    expose(new Proxy(session, { get }), port2);
    // biome-ignore lint/correctness/noConstructorReturn: a port is all that Comlink needs of a worker
    return Object.assign(port1, {
      terminate() {
        session.stop();
        port1.close();
      },
    });
  }
}

vi.stubGlobal('Worker', LocalWorker);
vi.stubGlobal('matchMedia', () => ({}));
vi.stubGlobal('navigator', { hardwareConcurrency: 3 });
vi.stubGlobal('window', { addEventListener() {} });
/** The query of the page's address. */
export const address = { query: '' };
vi.stubGlobal('history', { replaceState: (_, __, query) => Object.assign(address, { query }) });

const modules = [
  'autosave',
  'comparing',
  'editing',
  'history',
  'jobs',
  'opening',
  'project-store',
  'race',
  'results',
  'revising',
  'running',
  'store',
];
export const studio = {};
for (const name of modules) Object.assign(studio, await import(`../../src/studio/state/${name}.ts`));
studio.startAutosave();

export const call = (action) => studio.getState().design.client.call(action);
export const projectId = () => new URLSearchParams(address.query).get('project');

/** Forgets all that the page holds in memory. */
export async function closePage() {
  await studio.whenSaved();
  studio.endJobs();
  studio.forgetRun();
  studio.getState().design?.client.cancel();
  studio.beginProject({ query: '' }, {});
  studio.setState(studio.useStudio.getInitialState(), true);
}

export async function reload() {
  await studio.whenSaved();
  const id = projectId();
  await closePage();
  await studio.openAutosave(id);
}

/** Opens an example in a browser that has no projects. No canvas asks for a picture, so it does not run by itself. */
export async function begin(example) {
  await closePage();
  for (const { id } of await studio.listAutosaves()) await studio.deleteAutosave(id);
  await studio.openExample(example);
  studio.setState(({ config }) => ({ config: { ...config, effort: 'fast' }, slowMotion: false }));
  studio.keepProject();
}
