// Trains a model in a worker of its own, and puts weights among the files of the open design.

import { proxy } from 'comlink';
import { create } from 'zustand';
import { messageOf } from '../../core/errors.ts';
import { encode, type RawFile } from '../../formats/text/decode.ts';
import { modelOf, WEIGHTS_EXTENSION } from '../../formats/weights-head.ts';
import { SessionClient } from '../../runner/session/client.ts';
import { TaskQueue } from '../../runner/session/task-queue.ts';
import type { TrainerInfo } from '../../runner/training/catalog.ts';
import type { TrainingOrder } from '../../runner/training/order.ts';
import type { TrainingReport } from '../../runner/training/player.ts';
import { showError } from './calls.ts';
import {
  type Checkpoint,
  deleteCheckpoint,
  listCheckpoints,
  type TrainedWeights,
  takeNumber,
  writeCheckpoint,
} from './checkpoints.ts';
import { download } from './exporting.ts';
import { replaceWeights } from './revising.ts';
import { addWarnings, closeDialog, getState, setWarnings } from './store.ts';

/** A reload loses at most this much of a running training. */
const CHECKPOINT_MS = 3000;

export interface TrainingState extends Omit<TrainingReport, 'state' | 'warnings'>, Pick<Checkpoint, 'id' | 'trainer'> {
  /** A training that is `restored` from a checkpoint has no worker. */
  readonly state: TrainingReport['state'] | 'restored';
  readonly client?: SessionClient;
  /** The last that the worker gave, which outlast it. */
  readonly weights?: TrainedWeights;
  /** Why the browser could not store them. */
  readonly storageError?: string;
}

/** A training outlives its dialog, the open design and the page, because it may hold minutes of work. */
export const useTraining = create<{ readonly training?: TrainingState }>(() => ({}));

/** Checkpoints are taken, named and deleted in the order of the requests, so that an old one never replaces a new one. */
const checkpoints = new TaskQueue();

function current(): TrainingState | undefined {
  return useTraining.getState().training;
}

/** Changes the training of `client`, unless another has taken its place. */
function update(client: SessionClient | undefined, { samples = [], ...changes }: Partial<TrainingState>): void {
  const training = current();
  if (training && training.client === client)
    useTraining.setState({ training: { ...training, ...changes, samples: [...training.samples, ...samples] } });
}

/** Whether ending the training would lose work that no project has. */
export function isUnused({ state, weights }: TrainingState): boolean {
  return state === 'running' || (weights ? !weights.isUsed : state === 'paused');
}

/** Offers the most valuable checkpoint that the browser has, if there is no training. */
export function restoreTraining(): Promise<void> {
  return checkpoints.run(async () => {
    const [checkpoint] = await listCheckpoints().catch(() => []);
    if (checkpoint && !current()) useTraining.setState({ training: { ...checkpoint, state: 'restored', phase: '' } });
  });
}

/** Fetches the newest weights, lets `change` add to what is known of them, and stores them. */
function keepWeights(
  change?: (weights: TrainedWeights, model: string) => Promise<TrainedWeights>,
): Promise<TrainedWeights | undefined> {
  return checkpoints.run(async () => {
    const training = current();
    if (!training) return undefined;
    const { id, trainer, client, progress, seconds, work, samples, weights: last } = training;
    const text = await client?.call((session) => session.training.weightsText()).catch(() => undefined);
    const newest = text === undefined || text === last?.text ? last : { text, isUsed: false };
    if (!newest) return undefined;
    const weights = (await change?.(newest, trainer.model)) ?? newest;
    const checkpoint = { id, trainer, progress, seconds, work, samples, weights, savedAt: Date.now() };
    const storageError = await writeCheckpoint(checkpoint).then(() => undefined, messageOf);
    update(client, { weights, storageError });
    return weights;
  });
}

function forget(): void {
  const training = current();
  training?.client?.cancel();
  useTraining.setState({ training: undefined });
  if (training) void checkpoints.run(() => deleteCheckpoint(training.id).catch(() => {}));
}

export function discardTraining(): void {
  const training = current();
  if (training?.weights && !confirm('Discard this training? Its weights cannot be brought back.')) return;
  forget();
  void restoreTraining();
}

/**
 * With `goesOn`, it starts from the weights of the last training, which stay until there are newer ones. Returns false
 * if the user would rather keep that training.
 */
export async function startTraining(trainer: TrainerInfo, order: TrainingOrder, goesOn: boolean): Promise<boolean> {
  const weights = goesOn ? await keepWeights() : undefined;
  const earlier = current();
  if (!weights) {
    const question = 'The weights of the last training have not been used, and will be lost. Train anyway?';
    if (earlier && isUnused(earlier) && !confirm(question)) return false;
    forget();
  }
  earlier?.client?.cancel();
  const client = new SessionClient();
  const id = weights && earlier ? earlier.id : crypto.getRandomValues(new Uint32Array(2)).join('-');
  const status = { state: 'running', phase: '', progress: 0, seconds: 0, work: 0, samples: [] } as const;
  useTraining.setState({ training: { ...status, id, trainer, client, weights } });
  setWarnings('training', []);
  let keptAt = Number.NEGATIVE_INFINITY;
  const listener = proxy(({ warnings, ...report }: TrainingReport) => {
    addWarnings('training', warnings);
    update(client, report);
    if (report.work === 0 || (report.state === 'running' && performance.now() < keptAt + CHECKPOINT_MS)) return;
    keptAt = performance.now();
    void keepWeights();
  });
  const others = order.source.files.filter((file) => modelOf(file) !== trainer.model);
  const source = weights ? { ...order.source, files: [...others, fileOf(weights)] } : order.source;
  client
    .call((session) => session.training.train(trainer.model, { ...order, source }, listener))
    .catch((error: Error) => update(client, { state: 'failed', error: error.message }));
  return true;
}

export function pauseTraining(paused: boolean): void {
  void current()
    ?.client?.call((session) => session.training.setPaused(paused))
    .catch(() => {});
}

function fileOf({ name = `checkpoint${WEIGHTS_EXTENSION}`, text }: TrainedWeights): RawFile {
  return encode({ name, text });
}

/** Results are labelled with the file of their weights, so different weights get different names. */
async function named(weights: TrainedWeights, model: string): Promise<TrainedWeights> {
  if (weights.name) return weights;
  const inUse = getState().design?.inputs.find((input) => modelOf(input) === model);
  const after = Number(/-(\d{1,6})\.\w+$/.exec(inUse?.name ?? '')?.[1] ?? 0);
  const number = await takeNumber(model, after).catch(() => after + 1);
  return { ...weights, name: `${model}-${number}${WEIGHTS_EXTENSION}` };
}

async function trainedFile(): Promise<RawFile | undefined> {
  const weights = await keepWeights(named);
  if (!weights) showError('Could not get the weights', 'the training has none yet');
  return weights && fileOf(weights);
}

export async function saveTrained(): Promise<void> {
  const file = await trainedFile();
  if (file) download(new Blob([file.bytes as Uint8Array<ArrayBuffer>]), file.name);
}

export async function adoptTrained(): Promise<void> {
  // It is paused first, so that the weights that are used are its last.
  pauseTraining(true);
  const file = await trainedFile();
  if (!file) return;
  closeDialog();
  await replaceWeights(modelOf(file), file);
  if (getState().design?.inputs.some(({ name }) => name === file.name))
    await keepWeights(async (weights) => ({ ...weights, isUsed: weights.name === file.name }));
}
