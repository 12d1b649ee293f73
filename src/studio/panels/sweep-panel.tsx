import { Dialog } from 'radix-ui';
import { type ReactElement, useEffect, useState } from 'react';
import type { MetricInfo } from '../../core/contracts/domain.ts';
import { comparable } from '../../runner/trade-off.ts';
import { ParetoChart } from '../charts/pareto-chart.tsx';
import { Modal } from '../controls/modal.tsx';
import { adoptResult } from '../state/editing.ts';
import { engineOf, type OpenDesign, setState, useStudio } from '../state/store.ts';
import { startSweep, stopSweep } from '../state/sweeping.ts';

interface Props {
  readonly design: OpenDesign;
}

/** The indices of the terms along and up the plot. */
type Axes = readonly [number, number];

function Sweep({ design, axes, onAxes }: Props & { readonly axes: Axes; onAxes(axes: Axes): void }): ReactElement {
  const { terms, domain } = design.info;
  const results = useStudio((state) => state.results);
  const sweep = useStudio((state) => state.sweep);
  const config = useStudio((state) => state.config);
  useEffect(() => stopSweep, []);
  const metrics = terms.map(({ metric }) => domain.metrics.find(({ id }) => id === metric) as MetricInfo);
  const choose = (axis: number, term: number): void => {
    const other = term === axes[1 - axis] ? axes[axis] : axes[1 - axis];
    onAxes(axis === 0 ? [term, other] : [other, term]);
  };
  return (
    <>
      <p className="help">
        A sweep runs {engineOf(design, config.engine).id} at {config.effort} effort, shifting weight from one term to
        the other. The plot has every legal result of the project.
      </p>
      <div className="axes">
        {['Trade', 'against'].map((label, axis) => (
          <label key={label}>
            {label}
            <select value={axes[axis]} onChange={({ target }) => choose(axis, Number(target.value))}>
              {metrics.map(({ id, title }, term) => (
                <option key={id} value={term}>
                  {title}
                </option>
              ))}
            </select>
          </label>
        ))}
      </div>
      <ParetoChart
        key={axes.join()}
        results={comparable(results, design.settings, terms)}
        across={metrics[axes[0]]}
        up={metrics[axes[1]]}
        onPick={(result) => {
          setState({ dialog: undefined });
          void adoptResult(result);
        }}
      />
      <footer>
        <small aria-live="polite">{sweep && `Run ${sweep.done + 1} of ${sweep.total}…`}</small>
        <Dialog.Close className="button outlined">Close</Dialog.Close>
        <button
          type="button"
          className="button primary"
          onClick={() => (sweep ? stopSweep() : void startSweep(terms[axes[0]], terms[axes[1]]))}
        >
          {sweep ? 'Stop' : 'Sweep'}
        </button>
      </footer>
    </>
  );
}

export function SweepPanel({ design }: Props): ReactElement {
  const [axes, setAxes] = useState<Axes>([0, 1]);
  return (
    <Modal name="sweep" title="Sweep the weights">
      <Sweep design={design} axes={axes} onAxes={setAxes} />
    </Modal>
  );
}
