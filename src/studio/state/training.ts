// Trains a model in a worker of its own, and puts weights among the files of the open design.

import { proxy } from 'comlink';
import { create } from 'zustand';
import { encode, type RawFile } from '../../formats/text/decode.ts';
import { modelOf, WEIGHTS_EXTENSION } from '../../formats/weights-head.ts';
import { SessionClient } from '../../runner/session/client.ts';
import type { TrainerInfo } from '../../runner/training/catalog.ts';
import type { TrainingOrder } from '../../runner/training/order.ts';
import type { TrainingReport } from '../../runner/training/player.ts';
import { keepProject } from './autosave.ts';
import { showError } from './calls.ts';
import { inOrder } from './drafts.ts';
import { download } from './exporting.ts';
import { reopen } from './reopening.ts';
import { addWarnings, closeDialog, getState, setState } from './store.ts';

export interface TrainingState extends Omit<TrainingReport, 'warnings'> {
  readonly trainer: TrainerInfo;
  readonly client: SessionClient;
}

/** A training outlives its dialog and the open design, because it may hold minutes of work. */
export const useTraining = create<{ readonly training?: TrainingState }>(() => ({}));

export function discardTraining(): void {
  useTraining.getState().training?.client.close();
  useTraining.setState({ training: undefined });
}

export function startTraining(trainer: TrainerInfo, order: TrainingOrder): void {
  discardTraining();
  const client = new SessionClient();
  const update = ({ samples = [], ...changes }: Partial<TrainingState>): void =>
    useTraining.setState(({ training }) =>
      training?.client === client
        ? { training: { ...training, ...changes, samples: [...training.samples, ...samples] } }
        : {},
    );
  const status = { state: 'running', phase: '', progress: 0, seconds: 0, work: 0, samples: [] } as const;
  useTraining.setState({ training: { ...status, trainer, client } });
  const listener = proxy(({ warnings, ...report }: TrainingReport) => {
    addWarnings(warnings);
    update(report);
  });
  client
    .call((session) => session.training.train(trainer.model, order, listener))
    .catch((error: Error) => update({ state: 'failed', error: error.message }));
}

export function pauseTraining(paused: boolean): void {
  const { training } = useTraining.getState();
  void training?.client.call((session) => session.training.setPaused(paused)).catch(() => {});
}

async function trainedFile(): Promise<RawFile | undefined> {
  const { training } = useTraining.getState();
  try {
    const text = await training?.client.call((session) => session.training.weightsText());
    if (!training || text === undefined) throw new Error('the training has none yet');
    return encode({ name: `${training.trainer.model}${WEIGHTS_EXTENSION}`, text });
  } catch (error) {
    showError('Could not get the weights', error);
    return undefined;
  }
}

export async function saveTrained(): Promise<void> {
  const file = await trainedFile();
  if (file) download(new Blob([file.bytes as Uint8Array<ArrayBuffer>]), file.name);
}

/** Reloads the design with `file` as its weights for `model`, or with none. If they do not fit, nothing changes. */
export function replaceWeights(model: string | undefined, file?: RawFile): Promise<void> {
  return inOrder(async () => {
    const { design, working } = getState();
    if (!design || !working) return;
    const kept = design.inputs.filter((input) => model === undefined || modelOf(input) !== model);
    if (!(await reopen(design.settings, async () => working, file ? [...kept, file] : kept))) return;
    // The model is unknown for a packed file, whose header cannot be read before it is unpacked.
    setState({
      notice: `${model ?? 'The design'} now uses ${file ? `the weights of ${file.name}` : 'its pre-trained weights'}.`,
    });
    keepProject();
  });
}

export async function adoptTrained(): Promise<void> {
  const file = await trainedFile();
  if (!file) return;
  pauseTraining(true);
  closeDialog();
  await replaceWeights(modelOf(file), file);
}
