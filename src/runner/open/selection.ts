// Picks, from all that a user gave, the files that make up one design. None of them is parsed yet.

import type { Domain } from '../../core/contracts/domain.ts';
import type { GivenFile } from '../../core/contracts/format.ts';
import type { DomainManifest } from '../../core/contracts/manifest.ts';
import { InputError, quoteSome, type Warn } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { countOf } from '../../core/text.ts';
import { decode } from '../../formats/text/decode.ts';
import { candidatesFor } from '../../formats/text/includes.ts';
import { baseName, hasExtension } from '../../formats/text/paths.ts';
import { headOf } from '../../formats/text/sniffing.ts';
import { type InputFile, unpack } from '../../formats/text/unpack.ts';
import { GENERAL_EXTENSIONS, READABLE_EXTENSIONS } from '../gallery.ts';
import { revisionOf } from '../project/history.ts';
import { type Entries, mayBeOfProject, type Paths, type Project } from '../project/project.ts';
import { chooseDesign } from './design-choice.ts';
import { findExample, manifestNamed, manifestOfFiles, manifestOfProject } from './domain-choice.ts';
import { formatOf, KINDS_HINT, readableFormats, unknownFile } from './formats.ts';

/** Where a design comes from. With the settings, this is all that is needed to open it again. */
export interface Source {
  readonly example?: string;
  readonly files: readonly InputFile[];
  /** The main file of the design to open, if the files hold several designs. */
  readonly choice?: string;
  /** The id of the domain, where the files could be a design of several. */
  readonly domain?: string;
  /**
   * Marks the files of a design that is already open, and is being opened again in another thread or under other
   * settings.
   */
  readonly reopened?: { readonly domain: string };
  /** An autosaved project. */
  readonly saved?: { readonly name: string; readonly entries: Entries };
}

export interface Selection {
  readonly manifest: DomainManifest;
  readonly domain: Domain;
  /** The files of the design, with any result and constraints. */
  readonly files: readonly GivenFile[];
  /** The names of the files in a folder or an archive that the domain has no use for. */
  readonly skipped: readonly string[];
  readonly project?: Project;
  /** Where an autosave has the parts of that project. */
  readonly paths?: Paths;
  /** Whether the design was opened before, and so may hold work. It must then open even if its files have a mistake. */
  readonly isStored: boolean;
  /** The design settings that the project or the example comes with. */
  readonly settings: GivenSettings;
}

/** Backups of editors and tools, and results that were kept apart because they are not legal. */
const SET_ASIDE = /(~|#|\.(bak|backup|old|orig|save|tmp)|\.illegal\.\w+)$/i;

function foreignFile({ name }: GivenFile, { id, extensions }: DomainManifest): InputError | undefined {
  if (!hasExtension(name, READABLE_EXTENSIONS) || hasExtension(name, extensions)) return undefined;
  const message = `the other files are of the domain ${id}, which does not read this kind; leave out one or the other`;
  return new InputError(message, { file: name });
}

/** Those of `files` that the domain reads, plus the files among `all` that they include. */
function usedBy(
  manifest: DomainManifest,
  domain: Domain,
  files: readonly GivenFile[],
  all: readonly GivenFile[],
): Set<GivenFile> {
  const formats = readableFormats(domain);
  const known = files.filter((file) => formatOf(formats, file) && !(file.bundled && SET_ASIDE.test(file.name)));
  const hasOwnName = (file: GivenFile): boolean => hasExtension(file.name, formatOf(formats, file)?.extensions ?? []);
  const properlyNamed = new Set(known.filter(hasOwnName).map((file) => formatOf(formats, file)));
  // Beside `top.def`, a `top.def.monday` is a copy, unless the design may have several files of that kind.
  const isCopy = (file: GivenFile): boolean =>
    !hasOwnName(file) &&
    properlyNamed.has(formatOf(formats, file)) &&
    formatOf(domain.designFormats, file)?.role !== 'repeats';
  const named = known.filter((file) => !(file.bundled && isCopy(file)));
  // Programs of every kind leave JSON, XML and CSV in a folder, so there only the content counts.
  const certain = named.filter(
    (file) =>
      !file.bundled || !hasExtension(file.name, GENERAL_EXTENSIONS) || formatOf(formats, file)?.sniff(headOf(file)),
  );
  // A doubtful file still goes to a reader in two cases, so that the user learns what is wrong with it. Either there
  // is nothing else, or the design is a set of tables, and this may be one of them with a wrong header.
  const isTable = ({ name }: GivenFile): boolean => hasExtension(name, ['.csv']);
  const doubtful = certain.length === 0 ? named : certain.some(isTable) ? named.filter(isTable) : [];
  const used = new Set([...certain, ...doubtful]);
  // The loop also visits the files that it adds.
  for (const file of used) {
    // A path that fits several files is an error only if the reader follows it, so all candidates are kept for the
    // reader.
    for (const path of manifest.includes?.(file) ?? [])
      for (const included of candidatesFor(path, file.name, all)) used.add(included);
  }
  return used;
}

/** The reader of projects takes a while to load, and most commands have no project. */
async function projectAmong(
  files: readonly InputFile[],
  saved: Source['saved'],
): Promise<Pick<Selection, 'project' | 'paths'> & { others: readonly InputFile[] }> {
  if (!saved && !files.some(mayBeOfProject)) return { others: files };
  const { extractProject, readProject } = await import('../project/read.ts');
  const autosave = saved && readProject(saved.entries, saved.name);
  const { project = autosave?.project, others } = extractProject(files);
  return { project, paths: autosave?.paths, others };
}

export async function selectFiles(
  { saved, example, files, choice, reopened, domain: wanted }: Source,
  settings: GivenSettings = {},
): Promise<Selection> {
  const { project, paths, others } = await projectAmong(await unpack(files), saved);
  const binaries: string[] = [];
  const texts = others.flatMap((file) => {
    try {
      return [{ ...decode(file), bundled: file.bundled === true }];
    } catch (error) {
      if (!file.bundled) throw error;
      binaries.push(file.name);
      return [];
    }
  });
  const stored = project ?? reopened;
  const revision = project && revisionOf(project.history);
  const known = stored
    ? { manifest: manifestOfProject(stored), settings: revision?.settings }
    : example
      ? findExample(example)
      : undefined;
  const named = wanted === undefined ? undefined : manifestNamed(wanted);
  if (named && known && named !== known.manifest)
    throw new InputError(`this design is of the domain ${known.manifest.id}, not ${named.id}`);
  const chosen = known ? { ...known, files: texts } : await chooseDesign(texts, choice, named);
  const given = chosen.files;
  const manifest = chosen.manifest ?? named ?? (await manifestOfFiles(given));
  const domain = await manifest.load();
  const ownTexts = example ? domain.example(example) : (revision?.inputs.map(decode) ?? []);
  const own = ownTexts.map((file) => ({ ...file, bundled: false }));
  const used = usedBy(manifest, domain, [...own, ...given], texts);
  // A setting may name a file too, as a parameter of Verilog names the contents of a memory.
  const words = Object.values(settings).flatMap((value) => String(value).split(/[\s,;="/\\]/));
  for (const file of texts) if (file.name.includes('.') && words.includes(baseName(file.name))) used.add(file);
  const unused = given.filter((file) => !used.has(file));
  const unknown = unused.find(({ bundled }) => !bundled);
  if (unknown && !reopened) throw foreignFile(unknown, manifest) ?? unknownFile(unknown);
  const skipped = [...binaries, ...unused.map(({ name }) => name)];
  if (used.size + own.length === 0) {
    const among = skipped.length > 0 ? ` in ${quoteSome(skipped)}` : '';
    throw new InputError(`found no design${among}; ${KINDS_HINT}`);
  }
  const selected = [...own, ...texts.filter((file) => used.has(file))];
  return {
    manifest,
    domain,
    files: selected,
    skipped,
    project,
    paths,
    isStored: stored !== undefined,
    settings: known?.settings ?? {},
  };
}

export function warnOfSkipped({ skipped }: Selection, warn: Warn): void {
  if (skipped.length === 0) return;
  warn(`skipped ${countOf(skipped.length, 'file')} of no use to this design: ${quoteSome(skipped)}`);
}
