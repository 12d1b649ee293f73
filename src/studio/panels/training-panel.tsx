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
import { closeDialog, type DesignProps, getState } from '../state/store.ts';
import {
  adoptTrained,
  discardTraining,
  pauseTraining,
  replaceWeights,
  saveTrained,
  startTraining,
  type TrainingState,
  useTraining,
} from '../state/training.ts';

const DATA = [
  { id: 'design', title: 'This design' },
  { id: 'generated', title: 'Generated designs' },
];
const STARTS = [
  { id: 'present', title: 'The weights in use' },
  { id: 'afresh', title: 'Scratch' },
];

function WeightsInUse({ model, own }: { readonly model: string; readonly own?: RawFile }): ReactElement {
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

function Setup({ design, trainer }: DesignProps & { readonly trainer: TrainerInfo }): ReactElement {
  const [data, setData] = useState(trainer.generatedOnly ? 'generated' : 'design');
  const [start, setStart] = useState('present');
  const [effort, setEffort] = useState<Effort>('default');
  const [values, setValues] = useState<GivenSettings>({});
  const [extras, setExtras] = useState<readonly RawFile[]>([]);
  const own = design.inputs.find((input) => modelOf(input) === trainer.model);
  const train = (): void => {
    const files = data === 'design' ? design.inputs : own ? [own] : [];
    startTraining(trainer, {
      source: { files: [...files, ...extras] },
      settings: { ...(data === 'design' && design.settings), ...values },
      seed: getState().config.seed,
      effort,
      afresh: start === 'afresh',
    });
  };
  return (
    <>
      <p className="help">{trainer.summary}</p>
      <WeightsInUse model={trainer.model} own={own} />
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
        <Segmented label="Start from" choices={STARTS} value={start} onChange={setStart} />
        <EffortChoice value={effort} onChange={setEffort} />
      </div>
      <details>
        <summary>Training settings</summary>
        <SettingFields settings={trainer.settings} values={values} onChange={setValues} />
      </details>
      <footer>
        <CloseButton />
        <Button look="primary" onClick={train}>
          Train
        </Button>
      </footer>
    </>
  );
}

function Progress({ design, training }: DesignProps & { readonly training: TrainingState }): ReactElement {
  const { trainer, state, phase, progress, work, seconds, samples, error } = training;
  const status = { running: phase || 'Preparing', paused: 'Paused', finished: 'Finished', failed: 'Failed' }[state];
  const fits = design.info.domain.trainers.some(({ model }) => model === trainer.model);
  const active = state === 'running' || state === 'paused';
  return (
    <>
      <div className="row training-row">
        <span>
          <strong>{trainer.model}</strong>: <span role="status">{status}</span>
        </span>
        <small>
          {formatCount(work)} {trainer.workUnit}, {Math.round(seconds)} s
        </small>
      </div>
      <progress aria-label="Progress of the training" value={progress} />
      {error && <p role="alert">{error}</p>}
      <div className="training-charts">
        <SeriesCharts series={trainer.series} samples={samples} />
      </div>
      <footer>
        <Button onClick={discardTraining}>Discard</Button>
        <small>{state === 'running' && 'It goes on while this is closed.'}</small>
        <CloseButton />
        {active && (
          <Button onClick={() => pauseTraining(state === 'running')}>{state === 'running' ? 'Pause' : 'Resume'}</Button>
        )}
        <Button disabled={work === 0} onClick={saveTrained}>
          Save weights
        </Button>
        <Button look="primary" disabled={work === 0 || !fits} onClick={adoptTrained}>
          Use weights
        </Button>
      </footer>
    </>
  );
}

export function TrainingPanel({ design }: DesignProps): ReactElement {
  const { trainers } = design.info.domain;
  const training = useTraining((state) => state.training);
  const [model, setModel] = useState<string>();
  const trainer = trainers.find((each) => each.model === model) ?? trainers[0];
  const choices = trainers.map(({ model: id }) => ({ id, title: id }));
  return (
    <Modal name="training" title="Train a model">
      {!training && choices.length > 1 && (
        <Segmented label="Model" choices={choices} value={trainer.model} onChange={setModel} />
      )}
      {training ? (
        <Progress design={design} training={training} />
      ) : (
        <Setup key={trainer.model} design={design} trainer={trainer} />
      )}
    </Modal>
  );
}
