// The revisions of one design that a worker has read. Besides the present one, it needs those of results that are shown.

import { encode } from '../../formats/text/decode.ts';
import type { Design } from '../design.ts';
import { readDesign, recognize } from '../open/read.ts';
import { type Revision, sameRevision } from '../project/revision.ts';
import { collectWarnings } from '../warnings.ts';

/** As many as a comparison's panes and the editor can show at once. */
const MAX_KEPT = 5;

export interface Reading {
  readonly design: Design;
  /** Its files include any that synthesis has made. */
  readonly revision: Revision;
  readonly warnings: readonly string[];
}

/** `isNew` marks files that the user has just given. Their mistakes are refused, where those of a stored design are listed. */
export async function readRevision(domain: string, { inputs, settings }: Revision, isNew = false): Promise<Reading> {
  const { warnings, warn } = collectWarnings();
  const recognized = await recognize(
    { files: inputs, ...(isNew ? { domain } : { reopened: { domain } }) },
    warn,
    settings,
  );
  const design = readDesign(recognized, settings, warn);
  return { design, revision: { inputs: recognized.files.map(encode), settings }, warnings };
}

export class Readings {
  /** The most recently used comes first. */
  private kept: { readonly revision: Revision; readonly reading: Promise<Reading> }[] = [];

  add(reading: Reading): void {
    this.keep({ revision: reading.revision, reading: Promise.resolve(reading) });
  }

  of(domain: string, revision: Revision): Promise<Reading> {
    const known = this.kept.find((each) => sameRevision(each.revision, revision));
    const entry = known ?? { revision, reading: readRevision(domain, revision) };
    this.keep(entry);
    // A failure may have been one of loading code, so the next request tries again.
    entry.reading.catch(() => {
      this.kept = this.kept.filter((each) => each !== entry);
    });
    return entry.reading;
  }

  private keep(entry: Readings['kept'][number]): void {
    this.kept = [entry, ...this.kept.filter((each) => each !== entry)].slice(0, MAX_KEPT);
  }
}
