import { type ReactElement, useEffect, useState } from 'react';
import type { MetricInfo } from '../../core/contracts/domain.ts';
import { comparable } from '../../runner/trade-off.ts';
import { ParetoChart } from '../charts/pareto-chart.tsx';
import { Button } from '../controls/buttons.tsx';
import { numbered, Select } from '../controls/inputs.tsx';
import { CloseButton, Modal } from '../controls/modal.tsx';
import { adoptResult } from '../state/editing.ts';
import { closeDialog, type DesignProps, engineOf, useFields } from '../state/store.ts';
import { startSweep, stopSweep } from '../state/sweeping.ts';

/** The indices of the terms on the plot's horizontal and vertical axis. */
type Axes = readonly [number, number];

function Sweep({
  design,
  axes,
  onAxes,
}: DesignProps & { readonly axes: Axes; onAxes(axes: Axes): void }): ReactElement {
  const { terms, domain } = design.info;
  const { results, sweep, config } = useFields('results', 'sweep', 'config');
  useEffect(() => stopSweep, []);
  const metrics = terms.map(({ metric }) => domain.metrics.find(({ id }) => id === metric) as MetricInfo);
  const options = numbered(metrics.map(({ title }) => title));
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
      <div className="row">
        {['Trade', 'against'].map((label, axis) => (
          // biome-ignore lint/a11y/noLabelWithoutControl: `Select` is the control
          <label key={label} className="row">
            {label}
            <Select value={axes[axis]} options={options} onChange={(term) => choose(axis, term)} />
          </label>
        ))}
      </div>
      <ParetoChart
        key={axes.join()}
        results={comparable(results, design, terms)}
        across={metrics[axes[0]]}
        up={metrics[axes[1]]}
        onPick={(result) => {
          closeDialog();
          void adoptResult(result);
        }}
      />
      <footer>
        <small aria-live="polite">{sweep && `Run ${sweep.done + 1} of ${sweep.total}…`}</small>
        <CloseButton />
        <Button look="primary" onClick={() => (sweep ? stopSweep() : startSweep(terms[axes[0]], terms[axes[1]]))}>
          {sweep ? 'Stop' : 'Sweep'}
        </Button>
      </footer>
    </>
  );
}

export function SweepPanel({ design }: DesignProps): ReactElement {
  const [axes, setAxes] = useState<Axes>([0, 1]);
  return (
    <Modal name="sweep" title="Sweep the weights">
      <Sweep design={design} axes={axes} onAxes={setAxes} />
    </Modal>
  );
}
