// Decides what files that are dropped on an open design mean for it.

import { sort } from 'd3-array';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, unlessFaulty } from '../../core/errors.ts';
import { isSameList } from '../../core/lists.ts';
import { decode, encode, type RawFile } from '../../formats/text/decode.ts';
import { baseName, hasExtension, stem } from '../../formats/text/paths.ts';
import { type InputFile, unpack } from '../../formats/text/unpack.ts';
import { modelOf } from '../../formats/weights-head.ts';
import type { Design } from '../design.ts';
import { CONSTRAINT_FORMAT } from '../editing/constraint-file.ts';
import { GENERAL_EXTENSIONS, READABLE_EXTENSIONS } from '../gallery.ts';
import { MANIFEST, PROJECT_EXTENSION } from '../project/project.ts';
import { domainsFor } from './domain-choice.ts';
import { formatOf, readableFormats } from './formats.ts';

export interface Drop {
  readonly results: readonly TextFile[];
  readonly constraints: readonly TextFile[];
  /** The files that join the design or replace some of its own: companions, weights or a new netlist. */
  readonly joining: readonly TextFile[];
  /** Whether the netlist is among those. */
  readonly hasNetlist: boolean;
  /** Whether that netlist is only named like the design, and may be another design after all. */
  readonly isDoubtful: boolean;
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

function namesakeAmong(inputs: readonly RawFile[], { name }: { readonly name: string }): RawFile | undefined {
  return inputs.find((input) => baseName(input.name) === baseName(name));
}

/** Whether a file is named after `name`, as `alu.v` and `alu_v2.net` are after `alu`, and `alu4.net` is not. */
function isNamedAfter(file: string, name: string): boolean {
  return baseName(file).startsWith(name) && /^[^a-z\d]/i.test(baseName(file).slice(name.length));
}

/**
 * The files of a folder that may be a new revision of the design: those under the paths that it was read from, or all
 * under their names if the folder has no other netlist. Companions that are named after its netlist come along.
 */
function revisedIn(
  design: Design,
  inputs: readonly RawFile[],
  all: readonly InputFile[],
  isRevision: boolean,
): TextFile[] {
  const readable = all.filter(
    (file) => hasExtension(file.name, design.manifest.extensions) || namesakeAmong(inputs, file),
  );
  const samePaths = readable.filter((file) => inputs.some(({ name }) => name === file.name));
  const isNetlist = ({ name }: InputFile): boolean =>
    hasExtension(name, design.manifest.mainExtensions) && !hasExtension(name, GENERAL_EXTENSIONS);
  const namesakes = readable.filter((file) => namesakeAmong(inputs, file));
  const isAlone =
    new Set(namesakes.map(({ name }) => baseName(name))).size === namesakes.length &&
    (isRevision || readable.filter(isNetlist).every((file) => namesakes.includes(file)));
  const own = samePaths.some(isNetlist) || !isAlone ? samePaths : namesakes;
  if (isRevision && own.length === 0) return readable.map((file) => decode(file));
  const withoutEnding = ({ name }: InputFile): string => name.replace(/\.[^./]*$/, '');
  const companions = readable
    .filter(
      (file) =>
        !own.includes(file) && !isNetlist(file) && own.some((each) => withoutEnding(each) === withoutEnding(file)),
    )
    .map((file) => decode(file));
  return [...own.map((file) => decode(file)), ...companions.filter((file) => !isResult(design, file))];
}

/**
 * Returns nothing if the files are another design. A netlist counts as a new revision of this one if its file has the
 * same name or is named after the design, or if the user says so.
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
  const namesake = (file: TextFile): RawFile | undefined => namesakeAmong(inputs, file);
  const bundled = unpacked.length > 1 && unpacked.some((file) => file.bundled);
  const files = bundled ? revisedIn(design, inputs, unpacked, isRevision) : unpacked.map((file) => decode(file));
  const formatIn = (file: TextFile): unknown => formatOf(readableFormats(domain), file);

  const foreign = files.find((file) => !formatIn(file) && !namesake(file));
  const isNoDesign = domainsFor(files.map((file) => ({ ...file, bundled }))).length === 0;
  if (foreign && isNoDesign && hasExtension(foreign.name, READABLE_EXTENSIONS))
    throw new InputError(`the open design (${manifest.title}) does not take this kind of file`, { file: foreign.name });
  if (foreign || files.length === 0) return undefined;

  const isChanged = (file: TextFile): boolean =>
    !isSameList(encode(file).bytes, namesake(file)?.bytes ?? new Uint8Array());
  // A DEF or a chiplet's JSON is both a design and a result. Under another name than the design's, it is a result.
  const netlists = files.filter(
    (file) => isMain(design, file) && (isRevision || !isResult(design, file) || (namesake(file) && isChanged(file))),
  );
  const hasNetlist = netlists.length > 0;
  const isDoubtful = (hasNetlist || bundled) && !isRevision && !netlists.some(namesake);
  if (isDoubtful && !netlists.some(({ name }) => isNamedAfter(name, design.name))) return undefined;
  const constraints = files.filter((file) => formatIn(file) === CONSTRAINT_FORMAT);
  const isOfDesign = (file: TextFile): boolean =>
    netlists.includes(file) || (hasNetlist && namesake(file) !== undefined);
  // Routes come after the placement that they add to, and the design's formats know them as a part of their own.
  const results = sort(
    files.filter((file) => isResult(design, file) && !isOfDesign(file)),
    (file) => formatOf(domain.designFormats, file) !== undefined,
  );
  const joining = files.filter((file) => !constraints.includes(file) && !results.includes(file));
  if (!hasNetlist && !isRevision) for (const file of joining) checkNotForeign(design, inputs, file);
  return { results, constraints, joining, hasNetlist, isDoubtful, bundled };
}

/** The parts of a design that a file gives, and that no second file may give too. */
function partsOf({ domain }: Design, file: TextFile): string[] {
  const format = formatOf(domain.designFormats, file);
  const parts = format?.role === 'repeats' ? undefined : unlessFaulty(() => format?.read(file, () => {}));
  return Object.keys(parts ?? {}).filter((part) => part !== 'mistakes');
}

/** Where the design's own file for a job is named after its netlist, one that is named otherwise is another design's. */
function checkNotForeign(design: Design, inputs: readonly RawFile[], file: TextFile): void {
  const netlist = inputs.find(({ name }) => hasExtension(name, design.manifest.mainExtensions));
  if (!netlist || isNamedAfter(file.name, stem(netlist.name))) return;
  const kept = joinedInputs(design, inputs, [file]);
  const replaced = inputs.find((input) => !kept.includes(input) && stem(input.name) === stem(netlist.name));
  if (!replaced) return;
  const advice = 'if it should take its place, use the command "Open a new revision of the netlist"';
  throw new InputError(`this seems to be another design's, and this one has ${baseName(replaced.name)}; ${advice}`, {
    file: file.name,
  });
}

/** A design's files with others joined. A new file replaces one of the same name, and one that does the same job. */
export function joinedInputs(design: Design, inputs: readonly RawFile[], joining: readonly TextFile[]): RawFile[] {
  const namesakeOf = (file: TextFile): RawFile | undefined => namesakeAmong(inputs, file);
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
