import { X } from 'lucide-react';
import { type ReactElement, useEffect, useLayoutEffect, useRef, useState } from 'react';
import type { MetricInfo } from '../../core/contracts/domain.ts';
import type { Legend } from '../../core/contracts/scene.ts';
import { formatMetric, verdictCounts } from '../../core/text.ts';
import { contenderColor } from '../../runner/compare/charts.ts';
import { type Contender, letterOf } from '../../runner/compare/comparison.ts';
import { conditionWords } from '../../runner/compare/conditions.ts';
import { isLegalResult } from '../../runner/results.ts';
import type { Verdict } from '../../runner/session/verdict.ts';
import { Button, IconButton } from '../controls/buttons.tsx';
import { panByKey } from '../panels/stage.tsx';
import { MIN_PANES, removeContender } from '../state/comparing.ts';
import { adoptResult } from '../state/editing.ts';
import { type OpenDesign, type Shown, useFields, useStudio } from '../state/store.ts';
import { ContenderPicker } from './contender-picker.tsx';
import { mountPaneCanvas, resultIn, trialIn } from './pane-canvas.ts';

interface Props {
  readonly design: OpenDesign;
  readonly pane: number;
  readonly contender: Contender;
  /** The metric that ranks the contenders. */
  readonly objective: MetricInfo;
  /** Is told the legends of the pane's own picture. */
  onLegends(pane: number, legends: readonly Legend[]): void;
}

export function Chip({ contender }: { readonly contender: number }): ReactElement {
  return (
    <span className="chip" style={{ borderColor: contenderColor(contender) }}>
      {letterOf(contender)}
    </span>
  );
}

type ScoreProps = Pick<Props, 'objective' | 'pane'> & { readonly verdict?: Verdict };

function Score({ objective, pane, verdict }: ScoreProps): ReactElement {
  const result = useStudio((state) => resultIn(state, pane));
  const status = useStudio((state) => trialIn(state, pane)?.status);
  const { id, title, decimals } = objective;
  const cost = result ? result.metrics[id] : status && verdict?.metrics[id];
  const seconds = result ? result.run?.seconds : status?.seconds;
  return (
    <footer className="row" style={{ backgroundSize: `${result ? 0 : 100 * (status?.progress ?? 0)}% 2px` }}>
      <strong title={title}>{formatMetric(cost, decimals)}</strong>
      {seconds !== undefined && <small>{seconds.toFixed(2)} s</small>}
      {result && !isLegalResult(result) && (
        <small className="row status bad">{verdictCounts(result.violationCount, result.uncheckedCount)}</small>
      )}
      <div className="spacer" />
      <Button disabled={!result} onClick={() => result && adoptResult(result)}>
        Work on this
      </Button>
    </footer>
  );
}

export function Pane({ design, pane, contender, objective, onLegends }: Props): ReactElement {
  const host = useRef<HTMLDivElement>(null);
  const [[shown, verdict], setShown] = useState<[Shown?, Verdict?]>([]);
  const racing = useStudio(({ race }) => race !== undefined);
  const removable = useStudio(({ comparison }) => (comparison?.contenders.length ?? 0) > MIN_PANES);
  const empty = useStudio((state) => !resultIn(state, pane) && !trialIn(state, pane)?.status);
  useEffect(
    () => (host.current ? mountPaneCanvas(host.current, pane, (...both) => setShown(both)) : undefined),
    [pane],
  );
  // The placement behind the veil of an empty pane is no contender, so it must not stretch the scales.
  const legends = empty ? undefined : shown?.legends;
  useLayoutEffect(() => {
    onLegends(pane, legends ?? []);
    return () => onLegends(pane, []);
  }, [onLegends, pane, legends]);
  const baseline = useStudio((state) => state.baseline);
  const { conditions, paneFaults } = useFields('conditions', 'paneFaults');
  const result = useStudio((state) => resultIn(state, pane));
  const unlike = result && conditions ? conditionWords(result, conditions) : [];
  const fault = contender.recipe && paneFaults.get(contender.recipe);
  const letter = letterOf(pane);
  const moved = shown?.legends.some(({ kind }) => kind === 'change');
  return (
    <section className="pane" aria-label={`Pane ${letter}`}>
      <header className="row">
        <Chip contender={pane} />
        <ContenderPicker design={design} pane={pane} contender={contender} disabled={racing} />
        {removable && (
          <IconButton label={`Remove ${letter}`} icon={X} disabled={racing} onClick={() => removeContender(pane)} />
        )}
      </header>
      <div className="stage">
        <div
          ref={host}
          className="canvas"
          role="application"
          aria-label={`Canvas ${letter}. Arrow keys pan.`}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the canvas takes the arrow keys
          tabIndex={0}
          onKeyDown={panByKey}
        />
        {fault && (
          <p className="pane-veil" role="alert">
            Not run: {fault}
          </p>
        )}
        {empty && !fault && <p className="pane-veil">{racing ? 'Waiting for a core' : 'Not run yet'}</p>}
        {unlike.length > 0 && !fault && <small className="pane-note">Made and scored with {unlike.join(', ')}</small>}
      </div>
      {/* Every pane has this row or none has, so that their canvases are of one size. */}
      {baseline !== undefined && (
        <div className="row pane-remark">
          <small>{moved ? shown?.notes.at(-1) : baseline === pane && 'Displacements are measured from this.'}</small>
        </div>
      )}
      <Score objective={objective} pane={pane} verdict={verdict} />
    </section>
  );
}
