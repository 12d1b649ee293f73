import { zipSync } from 'fflate';
import * as z from 'zod/mini';
import { EFFORTS } from '../../core/contracts/engine.ts';
import { InputError, messageOf, quote } from '../../core/errors.ts';
import { whole } from '../../core/settings/schema.ts';
import { LIMITS } from '../../formats/limits.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import { baseName, hasExtension } from '../../formats/text/paths.ts';
import type { InputFile } from '../../formats/text/unpack.ts';
import { MAX_CONTENDERS, MAX_SEED, MAX_SEEDS } from '../limits.ts';
import type { Result } from '../results.ts';
import { type Entries, FIRST_RELEASE, MANIFEST, PROJECT_EXTENSION, PROJECT_VERSION, type Project } from './project.ts';

const settings = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));
const seed = whole(0, MAX_SEED);
const recipe = z.object({ engine: z.string(), effort: z.enum(EFFORTS), settings });

/** `file` reads the result's file from wherever it is kept. */
export function resultSchema(file: z.ZodMiniType<RawFile>): z.ZodMiniType<Result> {
  const curve = z.array(z.tuple([z.number(), z.number(), z.number()]));
  const run = z.extend(recipe, { seed, seconds: z.number(), work: z.number(), curve, shake: z.optional(z.number()) });
  const metrics = z.record(z.string(), z.number());
  const counts = { violationCount: z.int(), uncheckedCount: z._default(z.int(), 0) };
  return z.object({ origin: z.string(), file, settings, metrics, ...counts, run: z.optional(run) });
}

function schemaOf(entries: Entries): z.ZodMiniType<Project> {
  const entry = z.pipe(
    z.string().check(z.refine((path) => entries.has(path), { error: ({ input }) => `${input} is missing` })),
    z.transform((path: string) => entries.get(path) ?? new Uint8Array()),
  );
  const file = z.pipe(
    z.object({ name: z.string(), entry }),
    z.transform(({ name, entry: bytes }) => ({ name, bytes })),
  );
  const results = z.array(resultSchema(file));
  const contenders = z.array(z.object({ recipe: z.optional(recipe), results })).check(z.maxLength(MAX_CONTENDERS));
  const draft = z.object({
    origin: z.string(),
    isPlaceholder: z.optional(z.boolean()),
    file,
    constraints: entry,
    edited: z.array(z.string()),
  });
  const working = z.pipe(
    draft,
    // Release 0.1.0 stored no flag, and marked a placeholder by these words alone.
    z.transform((stored) => ({
      ...stored,
      isPlaceholder: stored.isPlaceholder ?? stored.origin.startsWith('Not yet optimized'),
    })),
  );
  return z.object({
    release: z._default(z.string(), FIRST_RELEASE),
    name: z.string(),
    domain: z.string(),
    inputs: z.array(file),
    settings,
    working,
    config: z.extend(recipe, { seed, settings: z.record(z.string(), settings) }),
    results,
    comparison: z.optional(z.object({ seeds: whole(1, MAX_SEEDS), contenders })),
  });
}

function parseManifest(bytes: Uint8Array | undefined, damaged: (cause: string) => InputError): { version?: unknown } {
  if (!bytes) throw damaged(`${MANIFEST} is missing`);
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) ?? {};
  } catch (error) {
    throw damaged(`${MANIFEST} is no JSON: ${quote(messageOf(error))}`);
  }
}

/** `file` names the project in errors. */
export function readProject(entries: Entries, file: string): Project {
  const damaged = (cause: string): InputError => new InputError(`this project is damaged: ${cause}`, { file });
  const manifest = parseManifest(entries.get(MANIFEST), damaged);
  const { version } = manifest;
  if (typeof version !== 'number' || version < 1) throw damaged('it has no format version');
  if (version > PROJECT_VERSION) {
    throw new InputError(
      `this project has format version ${version}, from a newer Floorwright; this one reads up to version ${PROJECT_VERSION}`,
      { file },
    );
  }
  const parsed = z.safeParse(schemaOf(entries), manifest);
  if (parsed.success) return parsed.data;
  const [{ path, code, message }] = parsed.error.issues;
  throw damaged(code === 'custom' ? quote(message) : `${quote(path.join('.'))} in ${MANIFEST} is missing or wrong`);
}

/** Takes a project out of unpacked files, whether it came as one file or as a folder. */
export function extractProject(files: readonly InputFile[]): { project?: Project; others: InputFile[] } {
  const manifests = files.filter(({ name }) => baseName(name) === MANIFEST);
  const folders = manifests.map(({ name }) => name.slice(0, -MANIFEST.length));
  const named = files.flatMap(({ name }) => /^.*?\.floorwright\//i.exec(name)?.[0] ?? []);
  const [folder, rival] = new Set([...folders, ...named]);
  if (rival !== undefined) throw new InputError(`expected one project, found ${folder} and ${rival}`);
  const loose = files.find(({ name, bundled }) => !bundled && hasExtension(name, [PROJECT_EXTENSION]));
  if (loose) throw new InputError('this project is damaged: it is not a zip archive', { file: loose.name });
  if (folder === undefined) return { others: [...files] };
  const members = files.filter(({ name }) => name.startsWith(folder));
  const entries = new Map(members.map(({ name, bytes }) => [name.slice(folder.length).replaceAll('\\', '/'), bytes]));
  return {
    project: readProject(entries, folder.slice(0, -1) || MANIFEST),
    others: files.filter(({ name }) => !name.startsWith(folder)),
  };
}

/** Refuses to write what could not be opened again. */
export function packProject(entries: Entries): Uint8Array {
  const archive = zipSync(Object.fromEntries(entries), { level: 3 });
  const bytes = [...entries.values()].reduce((sum, { length }) => sum + length, archive.length);
  if (bytes > LIMITS.bytes || entries.size >= LIMITS.files)
    throw new InputError(`the project is over the limit of ${LIMITS.bytes / 2 ** 20} MiB; remove some of its results`);
  return archive;
}
