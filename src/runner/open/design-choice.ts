// A folder or an archive may hold several designs. This tells them apart, and picks the files of the one that is wanted.
import type { Domain } from '../../core/contracts/domain.ts';
import type { DesignFormat, GivenFile } from '../../core/contracts/format.ts';
import type { DomainManifest } from '../../core/contracts/manifest.ts';
import { InputError } from '../../core/errors.ts';
import { formatCount } from '../../core/text.ts';
import { baseName, hasExtension, stem, withoutGz } from '../../formats/text/paths.ts';
import { headOf } from '../../formats/text/sniffing.ts';
import { domainsFor } from './domain-choice.ts';
import { formatOf, listedIn } from './formats.ts';

const MAX_LISTED = 12;

/** The files hold several designs, and none was chosen. */
export class ChoiceError extends InputError {
  override readonly name: string = 'ChoiceError';

  /** `choices` names each design by its main file. */
  constructor(readonly choices: readonly string[]) {
    const more = choices.length > MAX_LISTED ? [`and ${formatCount(choices.length - MAX_LISTED)} more`] : [];
    const list = [...choices.slice(0, MAX_LISTED), ...more].join('\n  ');
    super(`found ${formatCount(choices.length)} designs; choose one by naming its file too:\n  ${list}`);
  }
}

/** A file of one of a domain's `mainFormats`. */
interface Main {
  readonly file: GivenFile;
  readonly manifest: DomainManifest;
  readonly domain: Domain;
  /** Whether a design may have several such files. */
  readonly repeats: boolean;
}

const folderOf = (path: string): string => path.slice(0, -baseName(path).length);
const isResult = (domain: Domain, file: GivenFile): boolean => formatOf(domain.solutionFormats, file) !== undefined;

/** Both the name and the content must fit the format, so that a stray file does not pass for a design. */
function formatByName(formats: readonly DesignFormat<unknown>[], file: GivenFile): DesignFormat<unknown> | undefined {
  return formats.find(({ extensions, sniff }) => hasExtension(file.name, extensions) && sniff(headOf(file)));
}

/**
 * Whether a main file is only a part of another design. A DEF alone is a macro design, but beside a timed netlist it
 * only says where the gates are.
 */
function isPartOf(file: GivenFile, { file: main, domain }: Main): boolean {
  // One that the user has singled out from a folder is the design, whatever lies beside it.
  if (!file.bundled && main.bundled) return false;
  const parts = domain.designFormats.filter((format) => !domain.mainFormats.includes(format));
  return (
    (folderOf(file.name) === folderOf(main.name) || stem(file.name) === stem(main.name)) &&
    formatByName(parts, file) !== undefined
  );
}

async function mainsAmong(files: readonly GivenFile[], named?: DomainManifest): Promise<Main[]> {
  const manifests = named ? [named] : domainsFor(files);
  const domains = await Promise.all(manifests.map(({ load }) => load()));
  const mains = files.flatMap((file) =>
    domains.flatMap((domain, index) => {
      const format = formatByName(domain.mainFormats, file);
      return format ? [{ file, manifest: manifests[index], domain, repeats: format.role === 'repeats' }] : [];
    }),
  );
  return mains.filter((main) => !mains.some((other) => isPartOf(main.file, other)));
}

/** Whether `file` lies beside `main` and is named after it, as `alu.net` and `alu_placed.def` are after `alu.blif`. */
function isNamedAfter(file: string, main: string): boolean {
  const start = folderOf(main) + stem(main);
  return file.startsWith(start) && /^[^a-z\d/\\][^/\\]*$/i.test(file.slice(start.length));
}

/** Whether `main` is only a further part, or a result, of the design that `first` makes. */
function belongsTo(main: Main, first: Main): boolean {
  const [name, other] = [main.file.name, first.file.name];
  if (main.domain !== first.domain || folderOf(name) !== folderOf(other)) return name === other;
  return (
    stem(name) === stem(other) ||
    (main.repeats && first.repeats) ||
    listedIn(first.file).includes(baseName(name)) ||
    (isNamedAfter(name, other) && isResult(main.domain, main.file))
  );
}

/**
 * One main file for each design. A list is preferred to its members, and a short name to the longer names derived from
 * it.
 */
function designsOf(mains: readonly Main[]): Main[] {
  const rank = ({ file }: Main): number => (listedIn(file).length > 0 ? 0 : stem(file.name).length);
  const firsts = new Set<Main>();
  for (const main of mains.toSorted((a, b) => rank(a) - rank(b)))
    if (![...firsts].some((first) => belongsTo(main, first))) firsts.add(main);
  return mains.filter((main) => firsts.has(main));
}

/**
 * Drops the files of the other designs. A file that belongs to no design, such as an architecture or a library, is
 * shared.
 */
function filesOf<File extends GivenFile>(
  chosen: Main,
  others: readonly Main[],
  mains: readonly Main[],
  files: readonly File[],
): File[] {
  const home = folderOf(chosen.file.name);
  const otherFolders = others.map(({ file }) => folderOf(file.name)).filter((folder) => !home.startsWith(folder));
  /** How clearly a design's main file marks a file as its own. */
  const claimOf = ({ file: main }: Main, { name }: File): number => {
    if (folderOf(name) === folderOf(main.name) && listedIn(main).includes(baseName(name))) return Number.MAX_VALUE;
    return isNamedAfter(name, main.name) ? stem(main.name).length : 0;
  };
  return files.filter((file) => {
    if (!file.bundled) return true;
    const asMain = mains.filter((main) => main.file === file);
    if (asMain.length > 0) return asMain.some((main) => belongsTo(main, chosen));
    const own = claimOf(chosen, file);
    if (others.some((other) => claimOf(other, file) > own)) return false;
    if (own > 0) return true;
    if (otherFolders.some((folder) => file.name.startsWith(folder))) return false;
    const isAlone = others.every((other) => folderOf(other.file.name) !== home);
    return (isAlone && file.name.startsWith(home)) || !isResult(chosen.domain, file);
  });
}

/**
 * Picks the files of one design. If folders and archives hold several, it takes `choice`, or else the design whose
 * main file the user named. Without either, it throws a `ChoiceError`.
 */
export async function chooseDesign<File extends GivenFile>(
  files: readonly File[],
  choice?: string,
  named?: DomainManifest,
): Promise<{ files: readonly File[]; manifest?: DomainManifest }> {
  if (!files.some(({ bundled }) => bundled)) return { files };
  const mains = await mainsAmong(files, named);
  const designs = designsOf(mains);
  const wanted = mains.find(({ file }) => (choice === undefined ? !file.bundled : file.name === withoutGz(choice)));
  if (choice !== undefined && !wanted) throw new InputError('there is no such design', { file: choice });
  if (designs.length < 2) return { files };
  if (!wanted) throw new ChoiceError(designs.map(({ file }) => file.name));
  const chosen = designs.find((first) => belongsTo(wanted, first)) ?? wanted;
  const others = designs.filter((design) => design !== chosen);
  return { files: filesOf(chosen, others, mains, files), manifest: chosen.manifest };
}
