import type { Domain } from '../../core/contracts/domain.ts';
import type { GivenFile, ReadableFormat, Reading, TextFile } from '../../core/contracts/format.ts';
import { InputError, type Warn } from '../../core/errors.ts';
import { withFirst } from '../../core/evaluation.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { parseSettings, settingsOf } from '../../core/settings/schema.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import { stem } from '../../formats/text/paths.ts';
import { type InputFile, textOf } from '../../formats/text/unpack.ts';
import type { Design } from '../design.ts';
import { CONSTRAINT_FORMAT } from '../editing/constraint-file.ts';
import { FIRST_RELEASE } from '../project/project.ts';
import { formatOf, readableFormats, unknownFile } from './formats.ts';
import { type Selection, type Source, selectFiles, warnOfSkipped } from './selection.ts';

export type { InputFile, Source };

/** Files that have been decoded and given to a domain, but not yet read. */
export interface Recognized extends Omit<Selection, 'files'> {
  /** The files that make up the problem. */
  readonly files: readonly TextFile[];
  /** The same files, without those that `prepare` added. */
  readonly sources: readonly TextFile[];
  readonly solutionFile?: TextFile;
  readonly constraintFiles: readonly TextFile[];
}

function rivals(part: string, one: string, other: string): InputError {
  return new InputError(`${one} and ${other} both give ${part}; open one of them`);
}

/** Runs the domain's `prepare`. Settings that are not the design's are ignored here. */
async function prepared(
  recognized: Recognized & Pick<Selection, 'files'>,
  settings: GivenSettings,
  warn: Warn,
): Promise<Recognized> {
  const { domain } = recognized;
  const files: readonly GivenFile[] = recognized.files;
  if (!domain.prepare) return recognized;
  const own = parseSettings(domain.settings, settingsOf(domain, { ...recognized.settings, ...settings }));
  const formats = new Map(files.map((file) => [file, formatOf(domain.designFormats, file)]));
  return { ...recognized, files: await domain.prepare(formats, own, warn, recognized.isStored) };
}

export async function recognize(source: Source, warn: Warn, settings: GivenSettings = {}): Promise<Recognized> {
  const selection = await selectFiles(source, settings);
  warnOfSkipped(selection, warn);
  const sorted = sortFiles(selection.domain, selection.files);
  return prepared({ ...selection, ...sorted, sources: sorted.files }, settings, warn);
}

function isSolutionFile({ solutionFormats }: Domain, { id }: ReadableFormat): boolean {
  return solutionFormats.some((format) => format.id === id);
}

/**
 * Sorts the files into design, result and constraints. Some formats, such as `.pl`, serve as both design and result.
 * Of several such files, the one that shares its name with another design file belongs to the design.
 */
function sortFiles(
  domain: Domain,
  all: readonly GivenFile[],
): Pick<Selection, 'files'> & Pick<Recognized, 'solutionFile' | 'constraintFiles'> {
  const known = all.map((file) => ({ file, format: formatOf(readableFormats(domain), file) }));
  const where = (test: (format: ReadableFormat) => boolean): GivenFile[] =>
    known.filter(({ format }) => format && test(format)).map(({ file }) => file);
  const included = known.filter(({ format }) => !format).map(({ file }) => file);
  const ofDesign = where((format) => domain.designFormats.some((own) => own === format));
  const solutions = where((format) => isSolutionFile(domain, format));
  const plain = ofDesign.filter((file) => !solutions.includes(file));
  const either = ofDesign.filter((file) => solutions.includes(file));
  const own = either.find(({ name }) => plain.some((file) => stem(file.name) === stem(name))) ?? either.at(0);
  const [solutionFile, rival] = solutions.filter((file) => file !== own);
  if (rival) throw rivals('a result', solutionFile.name, rival.name);
  return {
    files: [...plain, ...(own ? [own] : []), ...included],
    solutionFile,
    constraintFiles: where((format) => format === CONSTRAINT_FORMAT),
  };
}

/** Adds a `--from` result to the design's files, if its format `completes` a design and the design has no such file. */
export function completedBy(recognized: Recognized, result: TextFile): Recognized {
  const { domain, files, project } = recognized;
  const format = formatOf(domain.designFormats, result);
  const wanted =
    !project && format?.role === 'completes' && !files.some((file) => formatOf(domain.designFormats, file) === format);
  return wanted ? { ...recognized, files: [...files, result] } : recognized;
}

export function readDesign(recognized: Recognized, given: GivenSettings, warn: Warn): Design {
  const { manifest, domain, files, project } = recognized;
  // A wrong setting is reported before a long read.
  parseSettings(domain.settings, given);
  const fileOfPart = new Map<string, string>();
  const parts: Record<string, unknown> = {};
  for (const file of files) {
    const format = formatOf(domain.designFormats, file);
    for (const [part, value] of Object.entries(format?.read(file, warn, files) ?? {})) {
      const rival = fileOfPart.get(part);
      if (rival && format?.role !== 'repeats' && part !== 'mistakes')
        throw rivals(`the same part of the design (${format?.title})`, rival, file.name);
      fileOfPart.set(part, file.name);
      parts[part] = rival ? [parts[part], value].flat() : value;
    }
  }
  const settings = project?.release === FIRST_RELEASE ? { ...domain.firstReleaseSettings?.(parts), ...given } : given;
  const problem = domain.assemble(parts, parseSettings(domain.settings, settings), warn, recognized.isStored);
  const { name, netlist } = domain.outline(problem);
  const goal = domain.goal(problem);
  const metrics = withFirst(domain.metrics, goal.at(-1));
  return {
    ...domain.editing.canvas(problem),
    manifest,
    domain: { ...domain, metrics },
    problem,
    settings,
    name,
    netlist,
    goal,
  };
}

export function readResult(
  { domain, problem }: Design,
  file: TextFile,
  warn: Warn,
  present?: unknown,
): Reading<unknown> {
  const format = formatOf(domain.solutionFormats, file);
  if (format) return format.read(file, problem, warn, present);
  throw unknownFile(
    file,
    domain.solutionFormats.flatMap(({ extensions }) => extensions),
  );
}

export function readSolutionFile(design: Design, file: TextFile, warn: Warn): unknown {
  return readResult(design, file, warn).solution;
}

export function readSolution(design: Design, input: RawFile, warn: Warn): unknown {
  return readSolutionFile(design, textOf(input), warn);
}
