// Reads a project of any version from its entries.

import * as z from 'zod/mini';
import { EFFORTS } from '../../core/contracts/engine.ts';
import { InputError, messageOf, quote } from '../../core/errors.ts';
import { whole } from '../../core/settings/schema.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import { baseName, hasExtension } from '../../formats/text/paths.ts';
import type { InputFile } from '../../formats/text/unpack.ts';
import { MAX_CONTENDERS, MAX_SEED, MAX_SEEDS } from '../limits.ts';
import type { Result } from '../results.ts';
import { beginHistory, type History } from './history.ts';
import {
  type Entries,
  FIRST_RELEASE,
  MANIFEST,
  mapResults,
  type Paths,
  PROJECT_EXTENSION,
  PROJECT_VERSION,
  type Project,
} from './project.ts';

const settings = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));
const seed = whole(0, MAX_SEED);
const recipe = z.object({ engine: z.string(), effort: z.enum(EFFORTS), settings });

const names = z.array(z.string());
const box = z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() });
const change = z.object({
  origin: z.string(),
  placements: z.array(z.object({ name: z.string(), box, page: z.int(), orientation: z.int(), choice: z.string() })),
  holds: z.object({ locked: names, pinned: names, free: names }),
  areas: z.optional(z.string()),
});

/** `file` reads a file of the result from wherever it is kept. */
export function resultSchema(file: z.ZodMiniType<RawFile>): z.ZodMiniType<Result> {
  const curve = z.array(z.tuple([z.number(), z.number(), z.number()]));
  const start = { shake: z.optional(z.number()), start: z.optional(z.string()), release: z.optional(z.string()) };
  const run = z.extend(recipe, { seed, seconds: z.number(), work: z.number(), curve, ...start });
  const metrics = z.record(z.string(), z.number());
  const conditions = { settings, inputs: z.optional(z.array(file)), constraints: z.optional(z.string()) };
  const counts = { violationCount: z.int(), uncheckedCount: z._default(z.int(), 0) };
  return z.object({ origin: z.string(), file, ...conditions, metrics, ...counts, run: z.optional(run) });
}

/** Follows the paths in a manifest. An entry that is named twice gives the same object twice. */
class Reader {
  readonly paths = new Map<object, string>();
  private readonly objects = new Map<string, object>();

  constructor(
    private readonly entries: Entries,
    private readonly damaged: (cause: string) => InputError,
  ) {}

  readonly file = z.pipe(
    z.object({ name: z.string(), entry: z.string() }),
    z.transform(({ name, entry }) => this.once(entry, (bytes): RawFile => ({ name, bytes }))),
  );

  readonly constraints = z.pipe(
    z.string(),
    z.transform((entry: string) => this.once(entry, (bytes): RawFile => ({ name: 'user.constraints', bytes }))),
  );

  /** A part stands in line, or in the entry that a path names. */
  part<Part extends object>(schema: z.ZodMiniType<Part>): z.ZodMiniType<Part> {
    const read = (given: unknown): Part =>
      typeof given === 'string'
        ? this.once(given, () => this.parse(schema, this.json(given), given))
        : this.parse(schema, given, MANIFEST);
    return z.pipe(z.unknown(), z.transform(read));
  }

  json(path: string): unknown {
    const text = new TextDecoder().decode(this.bytesAt(path));
    try {
      return JSON.parse(text);
    } catch (error) {
      throw this.damaged(`${path} is no JSON: ${quote(messageOf(error))}`);
    }
  }

  parse<Value>(schema: z.ZodMiniType<Value>, json: unknown, entry: string): Value {
    const parsed = z.safeParse(schema, json);
    if (parsed.success) return parsed.data;
    throw this.damaged(`${quote(parsed.error.issues[0].path.join('.'))} in ${entry} is missing or wrong`);
  }

  private bytesAt(path: string): Uint8Array {
    const bytes = this.entries.get(path);
    if (!bytes) throw this.damaged(`${path === MANIFEST ? path : quote(path)} is missing`);
    return bytes;
  }

  private once<Value extends object>(path: string, read: (bytes: Uint8Array) => Value): Value {
    const value = this.objects.get(path) ?? read(this.bytesAt(path));
    this.objects.set(path, value);
    this.paths.set(value, path);
    return value as Value;
  }
}

function schemaOf(reader: Reader, version: number): z.ZodMiniType<Project> {
  const { file, constraints } = reader;
  const results = z.array(reader.part(resultSchema(file)));
  const contenders = z.array(z.object({ recipe: z.optional(recipe), results })).check(z.maxLength(MAX_CONTENDERS));
  const common = z.object({
    release: z._default(z.string(), FIRST_RELEASE),
    name: z.string(),
    domain: z.string(),
    config: z.extend(recipe, { seed, settings: z.record(z.string(), settings) }),
    results,
    comparison: z.optional(z.object({ seeds: whole(1, MAX_SEEDS), contenders, spare: z._default(results, []) })),
  });
  const snapshot = z.object({ origin: z.string(), isPlaceholder: z.boolean(), file, constraints, edited: names });
  const revision = z.object({ inputs: z.array(file), settings });

  // Version 1 has one draft and no history, and all its results are of its one set of files.
  if (version === 1) {
    const working = z.extend(snapshot, { isPlaceholder: z.optional(z.boolean()) });
    return z.pipe(
      z.extend(common, { ...revision.shape, working }),
      z.transform(({ inputs, settings: own, working: draft, ...rest }): Project => {
        // Release 0.1.0 stored no flag, and marked a placeholder by these words alone.
        const isPlaceholder = draft.isPlaceholder ?? draft.origin.startsWith('Not yet optimized');
        const history = beginHistory({ inputs, settings: own }, { ...draft, isPlaceholder });
        return mapResults({ ...rest, history }, (result) => ({ ...result, inputs }));
      }),
    );
  }
  const step = z.object({
    label: z.string(),
    revision: reader.part(revision),
    snapshot: z.optional(snapshot),
    changes: z.array(change),
  });
  const isWhole = ({ steps, at }: History): boolean => at in steps && steps[0].snapshot !== undefined;
  const history = z.object({ steps: z.array(reader.part(step)), at: z.int() }).check(z.refine(isWhole));
  return z.extend(common, { history });
}

/** `file` names the project in errors. */
export function readProject(entries: Entries, file: string): { project: Project; paths: Paths } {
  const damaged = (cause: string): InputError => new InputError(`this project is damaged: ${cause}`, { file });
  const reader = new Reader(entries, damaged);
  const manifest = reader.json(MANIFEST);
  const version = z.safeParse(z.object({ version: z.int().check(z.gte(1)) }), manifest).data?.version;
  if (version === undefined) throw damaged('it has no format version');
  if (version > PROJECT_VERSION) {
    throw new InputError(
      `this project has format version ${version}, from a newer Floorwright; this one reads up to version ${PROJECT_VERSION}`,
      { file },
    );
  }
  return { project: reader.parse(schemaOf(reader, version), manifest, MANIFEST), paths: reader.paths };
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
    project: readProject(entries, folder.slice(0, -1) || MANIFEST).project,
    others: files.filter(({ name }) => !name.startsWith(folder)),
  };
}
