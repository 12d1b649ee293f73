// Changes the open design: its settings, its weights, or the files that are dropped on it. Each is a step of its history.

import type { GivenSettings } from '../../core/settings/info.ts';
import { countOf, formatCount } from '../../core/text.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import { modelOf } from '../../formats/weights-head.ts';
import type { InputFile } from '../../runner/open/read.ts';
import type { DropPurpose } from '../../runner/session/attach.ts';
import type { KeptSolution, Update } from '../../runner/session/workbench.ts';
import { usingModels } from '../../runner/training/use.ts';
import { ask, showNotice } from './calls.ts';
import { addGivenContenders } from './comparing.ts';
import { commitCommand, inOrder } from './history.ts';
import { endJobs } from './jobs.ts';
import { forgetRun } from './running.ts';
import { getState, setState, setWarnings } from './store.ts';
import { whileReading } from './worker.ts';

export function nameOfFiles(files: readonly InputFile[]): string {
  return files.length === 1 ? files[0].name : countOf(files.length, 'file');
}

/** Records a change of the design, and tells the user whatever it could not carry over, and what came and went. */
function commitRevision(label: string, update: Update, news: readonly string[] = []): void {
  const earlier = getState().design?.inputs ?? [];
  const stopped = update.described ? endJobs() : [];
  forgetRun();
  commitCommand(label, update);
  const { design } = getState();
  if (!design) return;
  const weights = design.inputs.filter((file) => !earlier.includes(file) && modelOf(file) !== undefined);
  if (weights.length > 0)
    setState(({ config }) => ({ config: usingModels(config, design.info.domain, weights.map(modelOf)) }));

  const { came = [], went = [] } = update.turnover ?? {};
  const hasTurnover = came.length + went.length > 0;
  const counts = hasTurnover ? [`Blocks: ${formatCount(came.length)} new, ${formatCount(went.length)} gone.`] : [];
  const remedy = { label: 'List them', run: () => setState({ dialog: 'turnover', turnover: update.turnover }) };
  showNotice([...news, ...counts, getState().notice?.message ?? [], stopped].flat(), hasTurnover ? remedy : undefined);
}

async function revise(label: string, revision: Pick<KeptSolution, 'inputs' | 'settings'>): Promise<boolean> {
  const update = await whileReading('Reading the design again', () =>
    ask(`Could not ${label}`, (session) => session.revise(revision)),
  );
  if (update) commitRevision(label, update);
  return update !== undefined;
}

/** Returns whether the design took them. The working placement is carried over, and nothing runs. */
export function applyDesignSettings(settings: GivenSettings): Promise<boolean> {
  return inOrder(() => revise('change the design settings', { settings }));
}

/** Gives the design `file` as its weights for `model`, or takes its own weights away. */
export function replaceWeights(model: string | undefined, file?: RawFile): Promise<boolean> {
  return inOrder(() => {
    const { inputs = [], settings = {} } = getState().design ?? {};
    const others = inputs.filter((input) => modelOf(input) !== model);
    const label = file ? `use ${file.name}` : 'go back to the pre-trained weights';
    return revise(label, { inputs: file ? [...others, file] : others, settings });
  });
}

/** Adds results, constraints, companions or a new netlist to the open design. Returns false if the files are another design. */
export function attach(files: readonly InputFile[], isRevision = false): Promise<boolean> {
  return inOrder(async () => {
    const { design, screen, browsing } = getState();
    if (!design || design.client.closed) return false;
    const name = nameOfFiles(files);
    const purpose: DropPurpose = isRevision ? 'revision' : screen === 'compare' && !browsing ? 'contenders' : 'any';
    const answer = await whileReading(`Opening ${name}`, () =>
      ask(`Could not open ${name}`, (session) => session.attach(files, purpose)),
    );
    if (!answer || answer.isOtherDesign) return !answer;
    const { update, warnings } = answer;
    setState({ error: undefined, browsing: false });
    if (!update) {
      showNotice([`The open design already has ${files.length === 1 ? name : 'these files'}, so nothing has changed.`]);
    } else if (update.entries.length === 0) {
      addGivenContenders(commitCommand(`open ${name}`, update));
      setWarnings('comparison', warnings);
    } else {
      const hasOtherFiles = update.described && update.results.length === 0;
      commitRevision(`open ${name}`, update, hasOtherFiles ? [`The design has taken ${name}.`] : []);
      setWarnings('solution', warnings);
      setState({ screen: 'edit', ...(update.results.length > 1 && { tab: 'results' }) });
    }
    return true;
  });
}
