import type { Domain, DomainManifest } from '../core/domain.ts';
import { InputError, locate, quote, quoteSome, type Warn } from '../core/errors.ts';
import type { ReadableFormat, TextFile } from '../core/format.ts';
import { decode } from '../core/input/decode.ts';
import { hasExtension } from '../core/input/paths.ts';
import { type InputFile, unpack } from '../core/input/unpack.ts';
import type { GivenSettings } from '../core/setting-info.ts';
import { parseSettings } from '../core/settings.ts';
import { countOf } from '../core/text.ts';
import { DOMAINS } from '../domains/registry.ts';

export type { InputFile };

/** Where a design comes from. With the settings, this is all that is needed to open it again. */
export interface Source {
  readonly example?: string;
  readonly files: readonly InputFile[];
}

export interface Design {
  readonly manifest: DomainManifest;
  readonly domain: Domain;
  readonly problem: unknown;
  /** A solution that came with the files. */
  readonly solution?: unknown;
}

/** Files that have been decoded and given to a domain, but not yet read. */
export interface Recognized {
  readonly manifest: DomainManifest;
  readonly domain: Domain;
  readonly files: readonly TextFile[];
}

/** Long enough to get past a licence header. */
const SNIFF_CHARACTERS = 65_536;
const MAX_WARNINGS = 50;

/** Collects warnings as text, up to a limit that keeps a bad file from flooding the screen. */
export function warningSink(report: (warning: string) => void): Warn {
  let count = 0;
  return (message, at) => {
    if (++count <= MAX_WARNINGS) report(locate(message, at));
    else if (count === MAX_WARNINGS + 1) report('further warnings are not shown');
  };
}

/** By name if the content agrees, else by content, else by name alone, so that its reader can say what is wrong. */
function formatOf<Found extends ReadableFormat>(formats: readonly Found[], file: TextFile): Found | undefined {
  const head = file.text.slice(0, SNIFF_CHARACTERS);
  const named = formats.filter((format) => hasExtension(file.name, format.extensions));
  return [...named, ...formats].find((format) => format.sniff(head)) ?? named[0];
}

function readableFormats(domain: Domain): ReadableFormat[] {
  return [...domain.designFormats, ...domain.solutionFormats];
}

function unknownFile(file: TextFile, extensions: readonly string[]): InputError {
  const start = Math.max(file.text.search(/\S/), 0);
  const line = file.text.slice(0, start).split('\n').length;
  const [first] = file.text.slice(start, start + 100).split('\n');
  const found = first.trim() ? quote(first) : 'an empty file';
  return new InputError(`unknown kind of file; expected ${extensions.join(', ')}, found ${found}`, {
    file: file.name,
    line,
  });
}

function manifestOfExample(name: string): DomainManifest {
  const family = (example: string): string => example.split('-')[0];
  const manifest = DOMAINS.find(({ examples }) => examples.some((example) => family(example.name) === family(name)));
  if (manifest) return manifest;
  const known = DOMAINS.flatMap(({ examples }) => examples.map((example) => example.name));
  throw new InputError(`unknown example ${quote(name)}; expected one of ${known.join(', ')}`);
}

/** The domain that knows most of the files. Only those whose extensions fit are loaded, if any do. */
async function manifestOfFiles(files: readonly TextFile[]): Promise<DomainManifest> {
  const named = DOMAINS.filter(({ extensions }) => files.some((file) => hasExtension(file.name, extensions)));
  const candidates = named.length > 0 ? named : DOMAINS;
  const scores = await Promise.all(
    candidates.map(async (manifest) => {
      const formats = readableFormats(await manifest.load());
      return files.filter((file) => formatOf(formats, file)).length;
    }),
  );
  return candidates[scores.indexOf(Math.max(...scores))];
}

export async function recognize(source: Source, warn: Warn): Promise<Recognized> {
  const skipped: string[] = [];
  const decoded = unpack(source.files).flatMap((file) => {
    try {
      return [{ ...decode(file), bundled: file.bundled }];
    } catch (error) {
      if (!file.bundled) throw error;
      skipped.push(file.name);
      return [];
    }
  });
  const manifest = source.example ? manifestOfExample(source.example) : await manifestOfFiles(decoded);
  const domain = await manifest.load();
  const extensions = [...new Set(DOMAINS.flatMap((known) => known.extensions))];
  const files = decoded.filter((file) => {
    if (formatOf(readableFormats(domain), file)) return true;
    if (!file.bundled) throw unknownFile(file, extensions);
    skipped.push(file.name);
    return false;
  });
  if (source.example) files.unshift(...domain.example(source.example).map((file) => ({ ...file, bundled: false })));
  if (skipped.length > 0) warn(`skipped ${countOf(skipped.length, 'file')} of no known kind: ${quoteSome(skipped)}`);
  if (files.length === 0) throw new InputError(`found no design; expected files ending in ${extensions.join(', ')}`);
  return { manifest, domain, files };
}

export function readDesign({ manifest, domain, files }: Recognized, settings: GivenSettings, warn: Warn): Design {
  const parsedSettings = parseSettings(domain.settings, settings);
  const fileOfPart = new Map<string, string>();
  const claim = (part: string, file: TextFile): void => {
    const rival = fileOfPart.get(part);
    if (rival) throw new InputError(`${rival} and ${file.name} both give the ${part}; open one of them`);
    fileOfPart.set(part, file.name);
  };
  const parts = {};
  let readSolutionFile: ((problem: unknown) => unknown) | undefined;
  for (const file of files) {
    const found = formatOf(readableFormats(domain), file);
    const solutionFormat = domain.solutionFormats.find((format) => format === found);
    const read = domain.designFormats.find((format) => format === found)?.read(file, warn) ?? {};
    for (const part of solutionFormat ? ['result'] : Object.keys(read)) claim(part, file);
    if (solutionFormat) readSolutionFile = (problem) => solutionFormat.read(file, problem, warn);
    Object.assign(parts, read);
  }
  const problem = domain.assemble(parts, parsedSettings, warn);
  return { manifest, domain, problem, solution: readSolutionFile?.(problem) };
}

export async function openDesign(source: Source, settings: GivenSettings, warn: Warn): Promise<Design> {
  return readDesign(await recognize(source, warn), settings, warn);
}

/** Whether the files are one solution and nothing else, which then belongs to the open design. */
export function isSolution({ domain }: Design, inputs: readonly InputFile[]): boolean {
  const files = unpack(inputs);
  if (files.length !== 1) return false;
  const found = formatOf(readableFormats(domain), decode(files[0]));
  return domain.solutionFormats.some((format) => format === found);
}

export function readSolution({ domain, problem }: Design, input: InputFile, warn: Warn): unknown {
  const files = unpack([input]);
  if (files.length !== 1)
    throw new InputError(`expected one result, found ${countOf(files.length, 'file')}`, { file: input.name });
  const file = decode(files[0]);
  const format = formatOf(domain.solutionFormats, file);
  if (!format)
    throw unknownFile(
      file,
      domain.solutionFormats.flatMap(({ extensions }) => extensions),
    );
  return format.read(file, problem, warn);
}
