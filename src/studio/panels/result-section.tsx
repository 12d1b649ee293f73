import { format } from 'd3';
import { CircleCheck, TriangleAlert } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { countOf, formatCount, formatMetric, verdictCounts } from '../../core/text.ts';
import { activeCanvas } from '../canvas/active-canvas.ts';
import { Facts } from '../controls/facts.tsx';
import { type InfoProps, isMoving, type RunState, type StudioState, subjectOf, useStudio } from '../state/store.ts';

function captionOf(state: StudioState): string {
  const subject = subjectOf(state);
  if (subject === 'working') return state.working?.origin ?? '';
  if (subject === 'live') return 'The run, as it is now. Stop gives its best legal state, which may be another.';
  return `Frame ${subject + 1} of ${state.run?.frameCount}`;
}

export function ResultSection({ info }: InfoProps): ReactElement {
  const current = useStudio(({ shown, verdict }) => shown && verdict);
  // The last figures stay, faded, while the next are worked out. Without them the panel would jump at every edit.
  const [last, setLast] = useState(current);
  if (current && current !== last) setLast(current);
  const caption = useStudio(captionOf);
  // A running engine may pass through illegal states. Listing their violations would make the panel jump.
  const moving = useStudio(isMoving);
  const { metrics = {}, violations = [], unchecked = [], violationCount = 0 } = last ?? {};
  const counts = verdictCounts(violationCount, unchecked.length);
  return (
    <section className="result" aria-label="Result" aria-busy={!current}>
      <h2>
        Result
        {current ? (
          <span className={counts ? 'row status bad' : 'row status good'}>
            {counts ? <TriangleAlert size={13} aria-hidden /> : <CircleCheck size={13} aria-hidden />}
            {counts || 'Legal'}
          </span>
        ) : (
          <span className="updating">Updating…</span>
        )}
      </h2>
      <dl className="metrics">
        {info.domain.metrics
          .filter(({ id }, index) => index === 0 || id in metrics)
          .map(({ id, title, description, decimals, prominence }, index) => (
            <div
              key={id}
              title={description}
              className={prominence && prominence !== 'major' && index > 0 ? 'minor' : undefined}
            >
              <dt>{title}</dt>
              <dd data-metric={id}>{formatMetric(metrics[id], decimals)}</dd>
            </div>
          ))}
      </dl>
      <p className="help">{caption}</p>
      {violationCount > 0 && !moving && (
        <ul className="link-list violations">
          {violations.map(({ message, blocks }, index) => (
            <li key={index}>
              <button type="button" onClick={() => activeCanvas()?.reveal(blocks)}>
                {message}
              </button>
            </li>
          ))}
          {violationCount > violations.length && (
            <li className="help">and {formatCount(violationCount - violations.length)} more</li>
          )}
        </ul>
      )}
      {unchecked.length > 0 && (
        <div className="unchecked">
          <p>This input could not be used, so no result counts as legal:</p>
          <ul>
            {unchecked.map((message) => (
              <li key={message}>{message}</li>
            ))}
          </ul>
        </div>
      )}
    </section>
  );
}

/** The rate is measured from the first sample with work done, so that the time to set up does not count. */
function rateOf({ samples }: RunState): string {
  const first = samples.find(({ work }) => work > 0);
  const last = samples.at(-1);
  if (!first || !last || last.seconds <= first.seconds) return '–';
  return format('.3s')((last.work - first.work) / (last.seconds - first.seconds));
}

/** This shows only for engines that say what they run on. */
export function HardwareSection(): ReactElement | null {
  const run = useStudio((state) => (state.run?.facts.length ? state.run : undefined));
  if (!run) return null;
  const { workUnit } = run.engine;
  const rate = { label: `${workUnit[0].toUpperCase()}${workUnit.slice(1)} a second`, value: rateOf(run) };
  return (
    <section aria-label="Hardware">
      <h2>Hardware</h2>
      <Facts facts={[rate, ...run.facts]} />
    </section>
  );
}

export function WarningsSection(): ReactElement | null {
  const warnings = [...new Set(Object.values(useStudio((state) => state.warnings)).flat())];
  if (warnings.length === 0) return null;
  return (
    <section>
      <details className="warnings" open>
        <summary>{countOf(warnings.length, 'warning')}</summary>
        <ul>
          {warnings.map((warning, index) => (
            <li key={index} className="help">
              {warning}
            </li>
          ))}
        </ul>
      </details>
    </section>
  );
}
