// Keeps trainings in IndexedDB, so that a reload does not destroy their weights. They belong to no project, and so
// have a database of their own.
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import type { TrainerInfo } from '../../runner/training/catalog.ts';
import type { TrainingReport } from '../../runner/training/player.ts';

export interface TrainedWeights {
  readonly text: string;
  /** They get a file name when they are first saved or used. */
  readonly name?: string;
  /** Whether a project has taken them. */
  readonly isUsed: boolean;
}

export interface Checkpoint extends Pick<TrainingReport, 'progress' | 'seconds' | 'work' | 'samples'> {
  /** The trainings of different tabs have different ids, so none overwrites another. */
  readonly id: string;
  readonly trainer: TrainerInfo;
  readonly weights: TrainedWeights;
  readonly savedAt: number;
}

interface Schema extends DBSchema {
  checkpoints: { key: string; value: Checkpoint };
  /** For each model, the last number that a weight file got. */
  numbers: { key: string; value: number };
}

async function withDatabase<Result>(use: (database: IDBPDatabase<Schema>) => Promise<Result>): Promise<Result> {
  const database = await openDB<Schema>('floorwright-training', 1, {
    upgrade(opened) {
      opened.createObjectStore('checkpoints', { keyPath: 'id' });
      opened.createObjectStore('numbers');
    },
  });
  return use(database).finally(() => database.close());
}

export async function writeCheckpoint(checkpoint: Checkpoint): Promise<void> {
  await withDatabase((database) => database.put('checkpoints', checkpoint));
}

export function deleteCheckpoint(id: string): Promise<void> {
  return withDatabase((database) => database.delete('checkpoints', id));
}

/** Lists those that no project has taken first, and then the newest. */
export async function listCheckpoints(): Promise<Checkpoint[]> {
  const all = await withDatabase((database) => database.getAll('checkpoints'));
  return all.sort((a, b) => Number(a.weights.isUsed) - Number(b.weights.isUsed) || b.savedAt - a.savedAt);
}

/** Returns a number above `after` that no weight file of this model has had in this browser. */
export function takeNumber(model: string, after: number): Promise<number> {
  return withDatabase(async (database) => {
    const { store, done } = database.transaction('numbers', 'readwrite');
    const number = Math.max((await store.get(model)) ?? 0, after) + 1;
    await Promise.all([store.put(number, model), done]);
    return number;
  });
}
