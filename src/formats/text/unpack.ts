import { Inflate } from 'pako';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, messageOf } from '../../core/errors.ts';
import { countOf } from '../../core/text.ts';
import { LIMITS } from '../limits.ts';
import { InputBudget } from './budget.ts';
import { decode, type RawFile } from './decode.ts';
import { withoutGz } from './paths.ts';

export interface InputFile extends RawFile {
  /** Set if the file came in a folder or an archive, where files of no use to us are to be expected. */
  readonly bundled?: boolean;
}

interface Container {
  readonly title: string;
  readonly magic: string;
  readonly magicAt: number;
  open(file: InputFile, budget: InputBudget): InputFile[] | Promise<InputFile[]>;
}

function damaged(title: string, { name }: RawFile, cause: string): InputError {
  return new InputError(`this ${title} file is damaged or cut off (${cause})`, { file: name });
}

/** This uses pako and not `DecompressionStream`, because the library's `evaluate` reads gzipped results without waiting. */
function gunzip(file: InputFile, budget: InputBudget): InputFile {
  const inflater = new Inflate();
  inflater.onData = (chunk) => {
    budget.spend(file.name, chunk.length, 0);
    inflater.chunks.push(chunk);
  };
  if (!inflater.push(file.bytes, true)) throw damaged('gzip', file, inflater.msg);
  return { ...file, name: withoutGz(file.name), bytes: inflater.result };
}

function member(archive: InputFile, name: string, bytes: Uint8Array): InputFile {
  return { name: `${archive.name}/${name.replace(/^\.\//, '')}`, bytes, bundled: true };
}

async function unzip(file: InputFile, budget: InputBudget): Promise<InputFile[]> {
  const { Uint8ArrayReader, ZipReader } = await import('@zip.js/zip.js/lib/zip-core-native.js');
  const reader = new ZipReader(new Uint8ArrayReader(file.bytes), { checkCrc32: true, useWebWorkers: false });
  const members: InputFile[] = [];
  for await (const entry of reader.getEntriesGenerator()) {
    if (entry.directory) continue;
    if (entry.encrypted) throw new InputError('this zip file has a password; unpack it first', { file: file.name });
    budget.spend(file.name, entry.uncompressedSize);
    members.push(member(file, entry.filename, new Uint8Array(await entry.arrayBuffer())));
  }
  return members;
}

async function untar(file: InputFile, budget: InputBudget): Promise<InputFile[]> {
  const { unpackTar } = await import('modern-tar');
  const entries = await unpackTar(file.bytes, { strict: true, filter: ({ type }) => type === 'file' });
  budget.spend(file.name, 0, entries.length);
  return entries.map(({ header, data = new Uint8Array() }) => member(file, header.name, data));
}

const GZIP: Container = { title: 'gzip', magic: '\x1f\x8b', magicAt: 0, open: (...given) => [gunzip(...given)] };
const CONTAINERS: readonly Container[] = [
  GZIP,
  { title: 'zip', magic: 'PK\x03\x04', magicAt: 0, open: unzip },
  { title: 'tar', magic: 'ustar', magicAt: 257, open: untar },
];

function containerOf({ bytes }: RawFile): Container | undefined {
  return CONTAINERS.find(
    ({ magic, magicAt }) => String.fromCharCode(...bytes.subarray(magicAt, magicAt + magic.length)) === magic,
  );
}

/** These are left behind by file managers and version control. */
const METADATA = /(^|\/)(__MACOSX\/|\._|\.DS_Store$|\.git\/)/;

/** No job needs logs, reports, waveforms or documents, so a damaged one is not an error. */
const NO_DESIGN = /\.(log|rpt|vcd|fst|saif|sdf|gds|docx|pptx|xlsx|od[pst])$/i;

async function expand(files: readonly InputFile[], budget: InputBudget, depth: number): Promise<InputFile[]> {
  const plain: InputFile[] = [];
  for (const file of files.filter(({ name, bundled }) => !(bundled && METADATA.test(name)))) {
    const container = containerOf(file);
    if (!container) plain.push(file);
    else if (depth === LIMITS.archiveDepth)
      throw new InputError(`archives are nested more than ${depth} deep`, { file: file.name });
    else {
      try {
        plain.push(...(await expand(await container.open(file, budget), budget, depth + 1)));
      } catch (error) {
        // It stays packed, and is then skipped as any binary file in a folder is.
        if (file.bundled && NO_DESIGN.test(withoutGz(file.name))) plain.push(file);
        else throw error instanceof InputError ? error : damaged(container.title, file, messageOf(error));
      }
    }
  }
  return plain;
}

/** Replaces gzip, zip and tar files by what they hold. */
export async function unpack(files: readonly InputFile[], budget = new InputBudget()): Promise<InputFile[]> {
  for (const file of files) budget.spend(file.name, file.bytes.length);
  return expand(files, budget, 0);
}

/** The text of a file that is plain or gzipped. */
export function textOf(file: RawFile): TextFile {
  const plain = containerOf(file) === GZIP ? gunzip(file, new InputBudget()) : file;
  const archive = containerOf(plain);
  if (archive)
    throw new InputError(`expected text, found a ${archive.title} file; unpack it first`, { file: file.name });
  return decode(plain);
}

/** The text of one file, out of any archive that it is in. */
export async function unpackedText(file: RawFile, noun: string): Promise<TextFile> {
  const files = await unpack([file]);
  if (files.length === 1) return decode(files[0]);
  throw new InputError(`expected one ${noun}, found ${countOf(files.length, 'file')}`, { file: file.name });
}
