// Hands the files that the command line names to the studio.
import { randomUUID } from 'node:crypto';
import { lstatSync, realpathSync } from 'node:fs';
import { extname } from 'node:path';
import type { Warn } from '../../core/errors.ts';
import { encode } from '../../formats/text/decode.ts';
import { type InputFile, unpack } from '../../formats/text/unpack.ts';
import { LAUNCH_ROUTE, type Launch } from '../../runner/launch.ts';
import { readSource } from '../../runner/node/files.ts';
import { ChoiceError } from '../../runner/open/design-choice.ts';
import { type Source, selectFiles, warnOfSkipped } from '../../runner/open/selection.ts';
import { extractProject } from '../../runner/project/read.ts';

/**
 * A link in a folder could give a private file the name of a design file. So a link is served only if its target has
 * the same extension.
 */
function isDisguised({ name, bundled }: InputFile): boolean {
  if (!bundled || !lstatSync(name).isSymbolicLink()) return false;
  return extname(realpathSync(name)).toLowerCase() !== extname(name).toLowerCase();
}

/**
 * The files that the design uses. If there are several designs, the files of all are kept, so that the studio can
 * offer the choice.
 */
async function usedFiles(source: Source, warn: Warn): Promise<InputFile[]> {
  try {
    const selection = await selectFiles(source);
    warnOfSkipped(selection, warn);
    const { others } = extractProject(source.files);
    const ofProject = source.files.filter((file) => !others.includes(file));
    const given = selection.files.filter(({ name }) => others.some((file) => file.name === name));
    return [...ofProject, ...given.map((file) => ({ ...encode(file), bundled: file.bundled }))];
  } catch (error) {
    if (!(error instanceof ChoiceError)) throw error;
    const each = await Promise.all(error.choices.map((choice) => usedFiles({ ...source, choice }, () => {})));
    const names = new Set(each.flat().map(({ name }) => name));
    return source.files.filter(({ name }) => names.has(name));
  }
}

/** The design files that the server gives out. They are behind a token that only the printed address has. */
export class LaunchedFiles {
  readonly token = randomUUID();
  private files: readonly InputFile[] = [];

  constructor(
    private readonly paths: readonly string[],
    private readonly warn: Warn,
    private readonly domain?: string,
  ) {}

  /** Reads the files anew, so that a reload of the page shows what is on disk. */
  async read(): Promise<Launch> {
    const source = { ...readSource(this.paths), domain: this.domain };
    const disguised = source.files.filter(isDisguised);
    for (const { name } of disguised)
      this.warn('this links to a file of another kind, and is not served', { file: name });
    const files = await unpack(source.files.filter((file) => !disguised.includes(file)));
    this.files = await usedFiles({ ...source, files }, this.warn);
    return {
      example: source.example,
      domain: this.domain,
      files: this.files.map(({ name, bundled }) => ({ name, bundled })),
    };
  }

  /** The body of the answer to a request, if it is one for these files. */
  async answer(url: string): Promise<string | Uint8Array | undefined> {
    const [, route, token, index] = url.split('/');
    if (route !== LAUNCH_ROUTE || token !== this.token) return undefined;
    return index === undefined ? JSON.stringify(await this.read()) : this.files[Number(index)]?.bytes;
  }
}
