import { GraduationCap } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Effort } from '../../core/contracts/engine.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { formatCount } from '../../core/text.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import { modelOf } from '../../formats/weights-head.ts';
import type { TrainerInfo } from '../../runner/training/catalog.ts';
import { SeriesCharts } from '../charts/series-chart.tsx';
import { Button } from '../controls/buttons.tsx';
import { CloseButton, Modal } from '../controls/modal.tsx';
import { EffortChoice, Segmented } from '../controls/segmented.tsx';
import { SettingFields } from '../controls/setting-fields.tsx';
import { chooseFiles, pickFiles } from '../state/files.ts';
import { replaceWeights } from '../state/revising.ts';
import { closeDialog, type DesignProps, getState, type OpenDesign, setState } from '../state/store.ts';
import {
  adoptTrained,
  discardTraining,
  isUnused,
  pauseTraining,
  saveTrained,
  startTraining,
  type TrainingState,
  useTraining,
} from '../state/training.ts';

const DATA = [
  { id: 'design', title: 'This design' },
  { id: 'generated', title: 'Generated designs' },
];
const LAST = { id: 'last', title: 'The last training' };
const STARTS = [
  { id: 'present', title: 'The weights in use' },
  { id: 'afresh', title: 'Scratch' },
];

function ownWeights({ inputs }: OpenDesign, model: string): RawFile | undefined {
  return inputs.find((input) => modelOf(input) === model);
}

function WeightsInUse({ design, model }: DesignProps & { readonly model: string }): ReactElement {
  const own = ownWeights(design, model);
  const closing = (action: () => unknown) => (): void => {
    closeDialog();
    action();
  };
  return (
    <div className="row training-row">
      <span>
        Weights in use: <strong>{own?.name ?? 'pre-trained'}</strong>
      </span>
      {own && <Button onClick={closing(() => replaceWeights(model))}>Back to pre-trained</Button>}
      <Button onClick={closing(chooseFiles)}>Load weights</Button>
    </div>
  );
}

interface SetupProps extends DesignProps {
  readonly trainer: TrainerInfo;
  /** Goes back to the training, once it has started or if the user keeps the last one. */
  onLeave(): void;
}

function Setup({ design, trainer, onLeave }: SetupProps): ReactElement {
  const hasLast = useTraining(({ training }) => training !== undefined);
  const canGoOn = useTraining(
    ({ training }) => training?.trainer.model === trainer.model && training.weights !== undefined,
  );
  const [data, setData] = useState(trainer.generatedOnly ? 'generated' : 'design');
  const [start, setStart] = useState(canGoOn ? LAST.id : 'present');
  const [effort, setEffort] = useState<Effort>('default');
  const [values, setValues] = useState<GivenSettings>({});
  const [extras, setExtras] = useState<readonly RawFile[]>([]);
  const own = ownWeights(design, trainer.model);
  const train = async (): Promise<void> => {
    const files = data === 'design' ? design.inputs : own ? [own] : [];
    const order = {
      source: { files: [...files, ...extras] },
      settings: { ...(data === 'design' && design.settings), ...values },
      seed: getState().config.seed,
      effort,
      afresh: start === 'afresh',
    };
    if (await startTraining(trainer, order, start === LAST.id)) onLeave();
  };
  return (
    <>
      <p className="help">{trainer.summary}</p>
      <WeightsInUse design={design} model={trainer.model} />
      {trainer.reads.length > 0 && (
        <div className="row training-row">
          <span>
            Files to train with: <strong>{extras.map(({ name }) => name).join(', ') || 'none'}</strong>
          </span>
          <Button onClick={() => pickFiles(setExtras)}>Choose {trainer.reads.join(', ')}</Button>
        </div>
      )}
      <div className="training-choices">
        {!trainer.generatedOnly && <Segmented label="Train on" choices={DATA} value={data} onChange={setData} />}
        <Segmented
          label="Start from"
          choices={canGoOn ? [LAST, ...STARTS] : STARTS}
          value={start}
          onChange={setStart}
        />
        <EffortChoice value={effort} onChange={setEffort} />
      </div>
      <details>
        <summary>Training settings</summary>
        <SettingFields settings={trainer.settings} values={values} onChange={setValues} />
      </details>
      <footer>
        {hasLast && <Button onClick={onLeave}>Back</Button>}
        <CloseButton />
        <Button look="primary" onClick={train}>
          Train
        </Button>
      </footer>
    </>
  );
}

function statusOf({ state, phase, progress }: TrainingState): string {
  const restored = progress < 1 ? `Checkpoint at ${percentOf(progress)}` : 'Finished';
  return { running: phase || 'Preparing', paused: 'Paused', finished: 'Finished', failed: 'Failed', restored }[state];
}

function percentOf(progress: number): string {
  return `${Math.floor(100 * progress)}%`;
}

interface ProgressProps {
  readonly design?: OpenDesign;
  readonly training: TrainingState;
  onSetUp(): void;
}

function Progress({ design, training, onSetUp }: ProgressProps): ReactElement {
  const { trainer, state, progress, work, seconds, samples, error, weights, storageError } = training;
  const { trainers = [] } = design?.info.domain ?? {};
  const fits = trainers.some(({ model }) => model === trainer.model);
  const active = state === 'running' || state === 'paused';
  const isEmpty = work === 0 && !weights;
  return (
    <>
      <div className="row training-row">
        <span>
          <strong>{trainer.model}</strong>: <span role="status">{statusOf(training)}</span>
        </span>
        <small>
          {formatCount(work)} {trainer.workUnit}, {Math.round(seconds)} s
        </small>
      </div>
      <progress aria-label="Progress of the training" value={progress} />
      {error && <p role="alert">{error}</p>}
      {storageError && (
        <p role="alert">The browser could not keep these weights, so save them before a reload: {storageError}</p>
      )}
      <div className="training-charts">
        <SeriesCharts series={trainer.series} samples={samples} />
      </div>
      {design && fits ? (
        <WeightsInUse design={design} model={trainer.model} />
      ) : (
        <p className="help">To use these weights or train on, open a design that has the model {trainer.model}.</p>
      )}
      <footer>
        <Button onClick={discardTraining}>Discard</Button>
        {trainers.length > 0 && state !== 'running' && (
          <Button onClick={onSetUp}>{fits && weights ? 'Train on' : 'New training'}</Button>
        )}
        <small>{state === 'running' && 'It goes on while this is closed.'}</small>
        <CloseButton />
        {active && (
          <Button onClick={() => pauseTraining(state === 'running')}>{state === 'running' ? 'Pause' : 'Resume'}</Button>
        )}
        <Button disabled={isEmpty} onClick={saveTrained}>
          Save weights
        </Button>
        <Button look="primary" disabled={isEmpty || !fits} onClick={adoptTrained}>
          Use weights
        </Button>
      </footer>
    </>
  );
}

function Contents({ design }: { readonly design?: OpenDesign }): ReactElement {
  const { trainers = [] } = design?.info.domain ?? {};
  const training = useTraining((state) => state.training);
  const [settingUp, setSettingUp] = useState(false);
  const [model, setModel] = useState(training?.trainer.model);
  const trainer = trainers.find((each) => each.model === model) ?? trainers.at(0);
  if (training && !settingUp)
    return <Progress design={design} training={training} onSetUp={() => setSettingUp(true)} />;
  if (!design || !trainer)
    return (
      <footer>
        <small>There is no training.</small>
        <CloseButton />
      </footer>
    );
  const choices = trainers.map(({ model: id }) => ({ id, title: id }));
  return (
    <>
      {choices.length > 1 && <Segmented label="Model" choices={choices} value={trainer.model} onChange={setModel} />}
      <Setup key={trainer.model} design={design} trainer={trainer} onLeave={() => setSettingUp(false)} />
    </>
  );
}

export function TrainingPanel({ design }: { readonly design?: OpenDesign }): ReactElement {
  return (
    <Modal name="training" title="Train a model">
      <Contents design={design} />
    </Modal>
  );
}

/** Shows in the top bar while a training runs, has failed, or has weights that wait to be used. */
export function TrainingStatus(): ReactElement | null {
  const training = useTraining((state) => state.training);
  if (!training || !(isUnused(training) || training.state === 'failed')) return null;
  const { trainer, state, progress } = training;
  return (
    <Button look="plain" title="Show the training" onClick={() => setState({ dialog: 'training' })}>
      <GraduationCap size={16} aria-hidden />
      {trainer.model}: {state === 'running' ? `Training, ${percentOf(progress)}` : statusOf(training)}
    </Button>
  );
}
