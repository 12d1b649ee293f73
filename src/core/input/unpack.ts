import CRC32 from 'crc-32';
import { Gunzip, unzipSync } from 'fflate';
import { parseTar } from 'nanotar';
import { InputError, messageOf, quote } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import { InputBudget } from './budget.ts';
import type { RawFile } from './decode.ts';
import { withoutGz } from './paths.ts';

export interface InputFile extends RawFile {
  /** Came in a folder or an archive, where files of no use to us are to be expected. */
  readonly bundled?: boolean;
}

interface Container {
  readonly title: string;
  readonly magic: string;
  readonly magicAt: number;
  open(file: InputFile, budget: InputBudget): InputFile[];
}

// Deflate expands at most about a thousandfold, so this bounds the overshoot past the limit.
const GZIP_CHUNK = 16_384;

function gunzip(file: InputFile, budget: InputBudget): InputFile[] {
  const chunks: Uint8Array[] = [];
  const stream = new Gunzip((chunk) => {
    budget.spend(file.name, chunk.length, 0);
    chunks.push(chunk);
  });
  for (let at = 0; at < file.bytes.length; at += GZIP_CHUNK) {
    stream.push(file.bytes.subarray(at, at + GZIP_CHUNK), at + GZIP_CHUNK >= file.bytes.length);
  }
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return [{ ...file, name: withoutGz(file.name), bytes }];
}

function member(archive: InputFile, name: string, bytes: Uint8Array): InputFile {
  return { name: `${archive.name}/${name}`, bytes, bundled: true };
}

const ZIP_END = 0x06054b50;
const ZIP_ENTRY = 0x02014b50;

/** The CRC-32 of every member, from the archive's directory. The inflater does not look at them. */
function zipChecksums(bytes: Uint8Array): Set<number> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = bytes.length - 22;
  while (view.getUint32(end, true) !== ZIP_END) end--;
  const checksums = new Set<number>();
  for (let at = view.getUint32(end + 16, true); at < end && view.getUint32(at, true) === ZIP_ENTRY; ) {
    checksums.add(view.getInt32(at + 16, true));
    at += 46 + view.getUint16(at + 28, true) + view.getUint16(at + 30, true) + view.getUint16(at + 32, true);
  }
  return checksums;
}

function unzip(file: InputFile, budget: InputBudget): InputFile[] {
  const entries = unzipSync(file.bytes, {
    filter: ({ name, originalSize }) => {
      budget.spend(file.name, originalSize);
      return !name.endsWith('/');
    },
  });
  // There are none where ZIP64 hides the directory's place.
  const checksums = zipChecksums(file.bytes);
  return Object.entries(entries).map(([name, bytes]) => {
    if (checksums.size > 0 && !checksums.has(CRC32.buf(bytes))) throw new Error(`${quote(name)} fails its checksum`);
    return member(file, name, bytes);
  });
}

function untar(file: InputFile, budget: InputBudget): InputFile[] {
  const entries = parseTar(file.bytes.slice()).filter((entry) => entry.type === 'file');
  budget.spend(file.name, 0, entries.length);
  return entries.map((entry) => member(file, entry.name, entry.data ?? new Uint8Array()));
}

const CONTAINERS: readonly Container[] = [
  { title: 'gzip', magic: '\x1f\x8b', magicAt: 0, open: gunzip },
  { title: 'zip', magic: 'PK\x03\x04', magicAt: 0, open: unzip },
  { title: 'tar', magic: 'ustar', magicAt: 257, open: untar },
];

/** What file managers and version control leave behind. */
const LITTER = /(^|\/)(__MACOSX\/|\._|\.DS_Store$|\.git\/)/;

function expand(file: InputFile, budget: InputBudget, depth: number): InputFile[] {
  if (file.bundled && LITTER.test(file.name)) return [];
  const container = CONTAINERS.find(
    ({ magic, magicAt }) => String.fromCharCode(...file.bytes.subarray(magicAt, magicAt + magic.length)) === magic,
  );
  if (!container) return [file];
  const at = { file: file.name };
  if (depth === LIMITS.archiveDepth) throw new InputError(`archives are nested more than ${depth} deep`, at);
  try {
    return container.open(file, budget).flatMap((inner) => expand(inner, budget, depth + 1));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this ${container.title} file is damaged or cut off (${messageOf(error)})`, at);
  }
}

/** Replaces gzip, zip and tar files by what they hold. */
export function unpack(files: readonly InputFile[], budget = new InputBudget()): InputFile[] {
  for (const file of files) budget.spend(file.name, file.bytes.length);
  return files.flatMap((file) => expand(file, budget, 0));
}
