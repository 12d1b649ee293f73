import { type ReactElement, useEffect, useRef, useState } from 'react';
import { countOf, formatCount, formatMetric, formatNumber, formatSigned, verdictCounts } from '../../core/text.ts';
import type { Result } from '../../runner/results.ts';
import type { Difference } from '../../runner/session/difference.ts';
import { CanvasView } from '../canvas/canvas-view.ts';
import { pumpFrames, type Wanted } from '../canvas/frame-pump.ts';
import { LEGEND_ROOM } from '../canvas/main-canvas.ts';
import { numbered, SelectField } from '../controls/inputs.tsx';
import { CloseButton, Modal } from '../controls/modal.tsx';
import { look } from '../state/calls.ts';
import { solutionOf } from '../state/history.ts';
import { type DesignProps, getState, NOTHING, type Shown, type StudioState, useStudio } from '../state/store.ts';
import { LegendKey } from './legend.tsx';
import { conditionsOf, resultLine } from './result-list.tsx';

interface Props extends DesignProps {
  readonly from: Result;
  readonly to: Result;
}

function Metrics({ design, from, to }: Props): ReactElement {
  const both = [from, to];
  const metrics = design.info.domain.metrics.filter(({ id }) => both.some((result) => id in result.metrics));
  const changeOf = (id: string): string => {
    const change = to.metrics[id] - from.metrics[id];
    if (Number.isNaN(change)) return '–';
    const share =
      change === 0 || from.metrics[id] === 0
        ? ''
        : ` (${formatSigned((100 * change) / Math.abs(from.metrics[id]), 2)}%)`;
    return change === 0 ? 'none' : formatSigned(change, 3) + share;
  };
  const conditions = both.map((result) => conditionsOf(result, design));
  const row = (title: string, cells: readonly string[]): ReactElement => (
    <tr key={title}>
      <th scope="row">{title}</th>
      {[0, 1, 2].map((column) => (
        <td key={column}>{cells[column]}</td>
      ))}
    </tr>
  );
  return (
    <table aria-label="Changes of the metrics">
      <thead>
        <tr>
          {['Metric', 'From', 'To', 'Change'].map((title) => (
            <th key={title}>{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {metrics.map(({ id, title, decimals }) =>
          row(title, [...both.map((result) => formatMetric(result.metrics[id], decimals)), changeOf(id)]),
        )}
        {row(
          'Verdict',
          both.map((result) => verdictCounts(result.violationCount, result.uncheckedCount) || 'Legal'),
        )}
        {conditions[0] !== conditions[1] &&
          row(
            'Made with',
            conditions.map((words) => words || 'the present design, and no constraints'),
          )}
      </tbody>
    </table>
  );
}

function Moves({ design, from, to }: Props): ReactElement | undefined {
  const [difference, setDifference] = useState<Difference>();
  useEffect(() => {
    void look('Could not compare the results', (session) => session.difference(solutionOf(from), solutionOf(to))).then(
      setDifference,
    );
  }, [from, to]);
  if (!difference) return undefined;
  const { movedCount, blockCount, cameCount, wentCount, moves } = difference;
  return (
    <>
      <p>
        {formatCount(movedCount)} of {countOf(blockCount, 'block')} changed.
        {cameCount + wentCount > 0 && ` New: ${formatCount(cameCount)}. Gone: ${formatCount(wentCount)}.`}
        {moves.length < movedCount && ` These ${moves.length} moved farthest.`}
      </p>
      {moves.length > 0 && (
        <table aria-label="Moves">
          <thead>
            <tr>
              <th>Block</th>
              <th>Distance in {design.info.editing.unit}</th>
            </tr>
          </thead>
          <tbody>
            {moves.map(({ name, distance }) => (
              <tr key={name}>
                <th scope="row">{name}</th>
                <td>{formatNumber(distance, 4)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}

function Displacement({ from, to }: Props): ReactElement {
  const host = useRef<HTMLDivElement>(null);
  const [shown, setShown] = useState<Shown>();
  useEffect(() => {
    if (!host.current) return undefined;
    const canvas = new CanvasView(
      host.current,
      { theme: getState().theme, selection: NOTHING },
      { pans: () => true, legendRoom: LEGEND_ROOM },
    );
    const wanted = ({ view, design }: StudioState): Wanted => ({
      inputs: [view, design],
      busy: false,
      fetch: () =>
        look('Could not draw the result', (session) =>
          session.picture(solutionOf(to), { ...view, moved: true }, solutionOf(from)),
        ),
    });
    const stop = pumpFrames(canvas, wanted, setShown);
    return () => {
      stop();
      canvas.destroy();
    };
  }, [from, to]);
  const legend = shown?.legends.find(({ kind }) => kind === 'change');
  return (
    <div className="stage">
      <div
        ref={host}
        className="canvas"
        role="img"
        aria-label="The second result, coloured by how far each block moved"
      />
      {legend && (
        <div className="legend">
          <LegendKey legend={legend} />
        </div>
      )}
    </div>
  );
}

function Differences({ design }: DesignProps): ReactElement {
  const results = useStudio((state) => state.results);
  const [ends, setEnds] = useState([Math.max(results.length - 2, 0), results.length - 1]);
  const options = numbered(results.map((result) => resultLine(result, design))).reverse();
  const pair = { design, from: results[ends[0]], to: results[ends[1]] };
  return (
    <>
      {['From', 'To'].map((label, end) => (
        <SelectField
          key={label}
          label={label}
          value={ends[end]}
          options={options}
          onChange={(at) => setEnds(ends.with(end, at))}
        />
      ))}
      <div className="difference-body">
        <Displacement {...pair} />
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, also by keyboard */}
        <section aria-label="What changed" tabIndex={0}>
          <Metrics {...pair} />
          <Moves key={ends.join()} {...pair} />
        </section>
      </div>
      <footer>
        <CloseButton />
      </footer>
    </>
  );
}

export function DifferencePanel({ design }: DesignProps): ReactElement {
  return (
    <Modal name="difference" title="The difference between two results">
      <Differences design={design} />
    </Modal>
  );
}
