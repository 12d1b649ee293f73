import type { GivenSettings } from '../../core/setting-info.ts';
import type { InputFile, Source } from '../../runner/open.ts';
import { SessionClient } from '../../runner/session/client.ts';
import type { Opened } from '../../runner/session/session.ts';
import { showError } from './calls.ts';
import { discardRun, setWorking, startRun } from './running.ts';
import { addWarnings, engineOf, getState, type OpenDesign, setState, useStudio } from './store.ts';

/** The worker of the design that is being opened. A newer request takes its place. */
let opening: SessionClient | undefined;
/** A result file waits for this, since it may belong to a design that is still being opened. */
let lastOpening: Promise<unknown> = Promise.resolve();

function nameOf({ example, files }: Source): string {
  return example ?? (files.length === 1 ? files[0].name : `${files.length} files`);
}

export function cancelOpening(): void {
  opening?.close();
  opening = undefined;
  setState({ opening: undefined });
}

/** Opens a design in a new worker, so that the open one stays as it is unless this succeeds. */
async function load(
  source: Source,
  settings: GivenSettings,
): Promise<{ design: OpenDesign; opened: Opened } | undefined> {
  cancelOpening();
  const client = new SessionClient();
  opening = client;
  setState({ opening: nameOf(source) });
  try {
    const opened = await client.call((session) => session.open(source, settings));
    getState().design?.client.close();
    client.onCrash = recover;
    return {
      design: { serial: (getState().design?.serial ?? 0) + 1, info: opened.info, source, settings, client },
      opened,
    };
  } catch (error) {
    if (opening === client) showError(`Could not open ${nameOf(source)}`, error);
    client.close();
    return undefined;
  } finally {
    if (opening === client) {
      opening = undefined;
      setState({ opening: undefined });
    }
  }
}

async function recover(reason: string): Promise<void> {
  const { design, working } = getState();
  if (!design || !working) return;
  setState({ run: undefined, scrub: undefined });
  const loaded = await load(design.source, design.settings);
  if (!loaded) return;
  await loaded.design.client.call((session) => session.setWorking(working.solution));
  setState({ design: loaded.design });
  showError('The worker stopped and was started again', `The design and its last result are kept. Cause: ${reason}`);
}

function firstPicture(): Promise<void> {
  return new Promise((resolve) => {
    const stop = useStudio.subscribe(({ shown }) => {
      if (!shown) return;
      stop();
      resolve();
    });
  });
}

/** Shows a design once it is open. Returns whether that succeeded. */
async function show(source: Source, settings: GivenSettings): Promise<boolean> {
  const loaded = await load(source, settings);
  if (!loaded) return false;
  const { design, opened } = loaded;
  const { solution, imported, warnings } = opened;
  const same = source === getState().design?.source;
  setState((state) => ({
    design,
    working: imported
      ? { solution, origin: 'Opened with the design', files: [] }
      : { solution, origin: 'Random start' },
    config: { ...state.config, engine: engineOf(design, state.config.engine).id },
    warnings,
    run: undefined,
    scrub: undefined,
    shown: undefined,
    error: undefined,
    browsing: false,
    // Examples are there to be watched, and most would be over in a blink.
    ...(same ? {} : { view: {}, selection: undefined, slowMotion: source.example !== undefined }),
  }));
  return true;
}

/** Starts a run when the canvas is ready, unless the user has done something else by then. */
async function place(): Promise<void> {
  const { working } = getState();
  await firstPicture();
  if (getState().working === working && !getState().run) await startRun();
}

/** Opens a design and, unless it came with a result, places it. */
export async function openSource(source: Source): Promise<void> {
  const shown = show(source, {});
  lastOpening = shown;
  if ((await shown) && !getState().working?.files) await place();
}

/** Opens the design again. A result that came from a file is read again too; otherwise it is placed afresh. */
export async function applyDesignSettings(settings: GivenSettings): Promise<void> {
  const { design, working } = getState();
  if (!design || !(await show(design.source, settings))) return;
  if (!working?.files) await place();
  else if (working.files.length > 0) await openFiles(working.files);
}

/** A lone result file belongs to the open design; anything else is a new design. */
export async function openFiles(files: readonly InputFile[]): Promise<void> {
  if (files.length === 1) await lastOpening;
  const client = getState().design?.client;
  try {
    const read = client && !client.closed ? await client.call((session) => session.readSolution(files)) : undefined;
    if (!read) return await openSource({ files });
    discardRun();
    setWorking({ solution: read.solution, origin: files[0].name, files });
    setState({ error: undefined, browsing: false });
    addWarnings(read.warnings);
  } catch (error) {
    showError(`Could not open ${nameOf({ files })}`, error);
  }
}
