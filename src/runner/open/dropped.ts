// Decides what files that are dropped on an open design mean for it.

import { sort } from 'd3-array';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, unlessFaulty } from '../../core/errors.ts';
import { decode, encode, type RawFile } from '../../formats/text/decode.ts';
import { baseName, hasExtension } from '../../formats/text/paths.ts';
import { type InputFile, unpack } from '../../formats/text/unpack.ts';
import { modelOf } from '../../formats/weights-head.ts';
import type { Design } from '../design.ts';
import { CONSTRAINT_FORMAT } from '../editing/constraint-file.ts';
import { GENERAL_EXTENSIONS, READABLE_EXTENSIONS } from '../gallery.ts';
import { MANIFEST, PROJECT_EXTENSION } from '../project/project.ts';
import { sameBytes } from '../project/revision.ts';
import { domainsFor } from './domain-choice.ts';
import { formatOf, readableFormats } from './formats.ts';

export interface Drop {
  readonly results: readonly TextFile[];
  readonly constraints: readonly TextFile[];
  /** The files that join the design or replace some of its own: companions, weights or a new netlist. */
  readonly joining: readonly TextFile[];
  /** Whether the netlist is among those. */
  readonly hasNetlist: boolean;
  /** Whether they came in a folder or an archive, which may hold other designs too. */
  readonly bundled: boolean;
}

function isMain({ domain, manifest }: Design, file: TextFile): boolean {
  if (!hasExtension(file.name, manifest.mainExtensions)) return false;
  const format = formatOf(domain.designFormats, file);
  return domain.mainFormats.some((main) => main === format) || !hasExtension(file.name, GENERAL_EXTENSIONS);
}

function isResult({ domain }: Design, file: TextFile): boolean {
  const format = formatOf(readableFormats(domain), file);
  return domain.solutionFormats.some(
    ({ id, extensions }) =>
      id === format?.id || (!hasExtension(file.name, GENERAL_EXTENSIONS) && hasExtension(file.name, extensions)),
  );
}

/**
 * Returns nothing if the files are another design. A netlist counts as a new revision of this one if its file has the
 * same name, or if the user says so.
 */
export async function sortDrop(
  design: Design,
  inputs: readonly RawFile[],
  given: readonly InputFile[],
  isRevision: boolean,
): Promise<Drop | undefined> {
  const { domain, manifest } = design;
  const unpacked = await unpack(given);
  if (unpacked.some(({ name }) => hasExtension(name, [PROJECT_EXTENSION]) || baseName(name) === MANIFEST))
    return undefined;
  const namesake = ({ name }: { name: string }): RawFile | undefined =>
    inputs.find((input) => baseName(input.name) === baseName(name));
  const bundled = unpacked.length > 1 && unpacked.some((file) => file.bundled);
  // Of a folder, only the files that the design was read from are wanted.
  const files = unpacked
    .filter((file) => !bundled || inputs.some(({ name }) => name === file.name))
    .map((file) => decode(file));
  const formatIn = (file: TextFile): unknown => formatOf(readableFormats(domain), file);

  const foreign = files.find((file) => !formatIn(file) && !namesake(file));
  const isNoDesign = domainsFor(files.map((file) => ({ ...file, bundled }))).length === 0;
  if (foreign && isNoDesign && hasExtension(foreign.name, READABLE_EXTENSIONS))
    throw new InputError(`the open design (${manifest.title}) does not take this kind of file`, { file: foreign.name });
  if (foreign || files.length === 0) return undefined;

  const isChanged = (file: TextFile): boolean =>
    !sameBytes(encode(file).bytes, namesake(file)?.bytes ?? new Uint8Array());
  // A DEF or a chiplet's JSON is both a design and a result. Under another name than the design's, it is a result.
  const netlists = files.filter(
    (file) => isMain(design, file) && (isRevision || !isResult(design, file) || (namesake(file) && isChanged(file))),
  );
  const hasNetlist = netlists.length > 0;
  if ((hasNetlist || bundled) && !isRevision && !netlists.some(namesake)) return undefined;
  const constraints = files.filter((file) => formatIn(file) === CONSTRAINT_FORMAT);
  const isOfDesign = (file: TextFile): boolean =>
    netlists.includes(file) || (hasNetlist && namesake(file) !== undefined);
  // Routes come after the placement that they add to, and the design's formats know them as a part of their own.
  const results = sort(
    files.filter((file) => isResult(design, file) && !isOfDesign(file)),
    (file) => formatOf(domain.designFormats, file) !== undefined,
  );
  const joining = files.filter((file) => !constraints.includes(file) && !results.includes(file));
  return { results, constraints, joining, hasNetlist, bundled };
}

/** The parts of a design that a file gives, and that no second file may give too. */
function partsOf({ domain }: Design, file: TextFile): string[] {
  const format = formatOf(domain.designFormats, file);
  const parts = format?.role === 'repeats' ? undefined : unlessFaulty(() => format?.read(file, () => {}));
  return Object.keys(parts ?? {}).filter((part) => part !== 'mistakes');
}

/** A design's files with others joined. A new file replaces one of the same name, and one that does the same job. */
export function joinedInputs(design: Design, inputs: readonly RawFile[], joining: readonly TextFile[]): RawFile[] {
  const namesakeOf = ({ name }: TextFile): RawFile | undefined =>
    inputs.find((input) => baseName(input.name) === baseName(name));
  const added = joining.filter((file) => !namesakeOf(file));
  const addedParts = new Set(added.flatMap((file) => (isMain(design, file) ? [] : partsOf(design, file))));
  const addedModels = added.flatMap((file) => modelOf(encode(file)) ?? []);
  const mains = joining.filter((file) => isMain(design, file));
  const isRenamed = mains.length > 0 && !mains.some(namesakeOf);
  const isSuperseded = (input: RawFile): boolean => {
    if (addedModels.some((model) => model === modelOf(input))) return true;
    if (!isRenamed && addedParts.size === 0) return false;
    const file = decode(input);
    return isMain(design, file) ? isRenamed : partsOf(design, file).some((part) => addedParts.has(part));
  };
  const kept = inputs.flatMap((input) => {
    const successor = joining.find((file) => namesakeOf(file) === input);
    if (successor) return encode({ ...successor, name: input.name });
    return isSuperseded(input) ? [] : input;
  });
  return [...kept, ...added.map(encode)];
}
