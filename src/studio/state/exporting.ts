import { baseName } from '../../formats/text/paths.ts';
import { packProject } from '../../runner/project/write.ts';
import { projectOf } from './autosave.ts';
import { ask, showError, showNotice } from './calls.ts';
import { inOrder } from './history.ts';
import { getState, type OpenDesign, subjectOf } from './store.ts';

const DOWNLOAD_LIFETIME_MS = 60_000;
const FAILURE = 'Could not export';

export function download(blob: Blob, fileName: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME_MS);
}

/** A download often lands beside the design's files, so it never has the name of one. */
function stemFor({ info, inputs }: OpenDesign, extension: string): string {
  const taken = new Set(inputs.map(({ name }) => baseName(name).toLowerCase()));
  let stem = info.name;
  while (taken.has((stem + extension).toLowerCase())) stem += '-result';
  return stem;
}

/** Waits for any edit under way, so that the file has it. */
function exporting(write: (design: OpenDesign) => Promise<void>): Promise<void> {
  return inOrder(async () => {
    const { design } = getState();
    if (design) await write(design).catch((error: unknown) => showError(FAILURE, error));
  });
}

/** Saves what is on the canvas. A result that is not legal says so in its name, as on the command line. */
export function exportAs(extension: string): Promise<void> {
  return exporting(async (design) => {
    const state = getState();
    const stem = stemFor(design, extension);
    const written = await ask(FAILURE, (session) =>
      session.write(subjectOf(state), stem + extension, state.view, state.theme),
    );
    if (!written) return;
    const fileName = `${stem}${written.legal ? '' : '.illegal'}${extension}`;
    download(written.blob, fileName);
    if (!written.legal) showNotice([`This result is not legal, so it is saved as ${fileName}.`]);
  });
}

/** The page has all of the project, so this works even when no worker can be started. */
export function exportProject(extension: string): Promise<void> {
  return exporting(async ({ client, info }) => {
    const project = projectOf(getState());
    if (!project) return;
    const blob = client.closed
      ? new Blob([packProject(project) as Uint8Array<ArrayBuffer>])
      : await client.call((session) => session.writeProject(project));
    download(blob, info.name + extension);
  });
}

export function exportReport(extension: string): Promise<void> {
  return exporting(async ({ client, info }) => {
    const { comparison } = getState();
    const fileName = `${info.name}-comparison${extension}`;
    if (comparison)
      download(await client.call((session) => session.writeReport({ ...comparison, spare: [] }, fileName)), fileName);
  });
}
