// Keeps autosaves in IndexedDB. Each project has a summary, and a record for each entry of its project file.

import { buf as crc32 } from 'crc-32';
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { oncePer } from '../../core/memo.ts';
import { distinctName } from '../../core/text.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import { revisionOf } from '../../runner/project/history.ts';
import type { Entries, Paths, Project } from '../../runner/project/project.ts';
import { entriesSince } from '../../runner/project/write.ts';

export interface Summary {
  readonly id: string;
  /** No two autosaves share a name. */
  readonly name: string;
  readonly description: string;
  /** A checksum of each file that the project now has from the user. Autosaves of earlier releases have none. */
  readonly checksums?: readonly string[];
  readonly savedAt: number;
  /** Counts the saves, so that a tab can tell that another has saved since it did. */
  readonly revision: number;
}

/** What a tab last read from a project's place in the database, or wrote there. */
export interface Slot extends Pick<Summary, 'id' | 'revision'> {
  readonly paths: Paths;
}

interface Schema extends DBSchema {
  projects: { key: string; value: Summary };
  entries: { key: [string, string]; value: Uint8Array };
}

const STORES = ['projects', 'entries'] as const;
const DATABASE_VERSION = 1;
/** Storing an entry copies it on the main thread, so the page gets a turn after one of this size. */
const LARGE_ENTRY_BYTES = 2 ** 20;

let connection: Promise<IDBPDatabase<Schema>> | undefined;

function database(): Promise<IDBPDatabase<Schema>> {
  const forget = (): void => {
    connection = undefined;
  };
  connection ??= openDB<Schema>('floorwright', DATABASE_VERSION, {
    upgrade(opened) {
      opened.createObjectStore('projects', { keyPath: 'id' });
      opened.createObjectStore('entries');
    },
    // A newer release in another tab must be able to upgrade.
    blocking: () => void connection?.then((opened) => opened.close()).finally(forget),
    terminated: forget,
  });
  connection.catch(forget);
  return connection;
}

/** The keys of a project's entries. In IndexedDB an array sorts after every string, so `[]` is the upper bound. */
function entriesOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id], [id, []]);
}

function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (word) => word.toString(36)).join('');
}

const checksumOf = oncePer(({ bytes }: RawFile) => `${bytes.length} ${crc32(bytes)}`);

/** The checksums of a project's present files, and of the results that no run of it has made. */
export function checksumsOf({ history, results }: Project): string[] {
  return [...revisionOf(history).inputs, ...results.flatMap(({ file, run }) => (run ? [] : file))].map(checksumOf);
}

/** Lists the newest first. */
export async function listAutosaves(): Promise<Summary[]> {
  return (await (await database()).getAll('projects')).sort((a, b) => b.savedAt - a.savedAt);
}

export async function readAutosave(id: string): Promise<{ summary: Summary; entries: Entries }> {
  const transaction = (await database()).transaction(STORES);
  const store = transaction.objectStore('entries');
  const [summary, keys] = await Promise.all([
    transaction.objectStore('projects').get(id),
    store.getAllKeys(entriesOf(id)),
  ]);
  if (!summary) throw new Error('This browser has no project under this address. It may have been deleted.');
  // The entries are read one by one. All at once, those of a large design would hold up the page.
  const entries = new Map<string, Uint8Array>();
  for (const key of keys) entries.set(key[1], (await store.get(key)) as Uint8Array);
  return { summary, entries };
}

/**
 * Writes what has changed since `slot`, whole or not at all. If another tab has saved there since, this work goes to
 * a new slot instead.
 */
export async function writeAutosave(
  slot: Slot | undefined,
  description: string,
  project: Project,
): Promise<{ slot: Slot; forked: boolean }> {
  const transaction = (await database()).transaction(STORES, 'readwrite', { durability: 'strict' });
  const [projects, store] = [transaction.objectStore('projects'), transaction.objectStore('entries')];
  const stored = slot && (await projects.get(slot.id));
  const base = stored?.revision === slot?.revision ? slot : undefined;
  const next = { id: base?.id ?? newId(), revision: (base?.revision ?? 0) + 1 };
  const others = base ? [] : (await projects.getAll()).map((other) => other.name);
  const name = base && stored ? stored.name : distinctName(project.name, others);
  const { entries, paths } = entriesSince(project, base?.paths ?? new Map());
  const kept = new Set(paths.values());
  const gone = [...(base?.paths.values() ?? [])].filter((path) => !kept.has(path));
  const putEntries = async (): Promise<void> => {
    const puts: Promise<unknown>[] = [];
    for (const [path, bytes] of entries) {
      puts.push(store.put(bytes, [next.id, path]));
      if (bytes.length >= LARGE_ENTRY_BYTES) await Promise.all(puts);
    }
    await Promise.all(puts);
  };
  await Promise.all([
    transaction.done,
    ...gone.map((path) => store.delete([next.id, path])),
    putEntries(),
    projects.put({ ...next, name, description, checksums: checksumsOf(project), savedAt: Date.now() }),
  ]).catch((error: unknown) => {
    throw transaction.error ?? error;
  });
  return { slot: { ...next, paths }, forked: stored !== undefined && !base };
}

export async function deleteAutosave(id: string): Promise<void> {
  const transaction = (await database()).transaction(STORES, 'readwrite');
  await Promise.all([
    transaction.done,
    transaction.objectStore('projects').delete(id),
    transaction.objectStore('entries').delete(entriesOf(id)),
  ]);
}
