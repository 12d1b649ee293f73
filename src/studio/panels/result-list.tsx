import type { ReactElement } from 'react';
import type { GivenSettings } from '../../core/settings/info.ts';
import { countOf, formatMetric } from '../../core/text.ts';
import type { Result } from '../../runner/results.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import { DeleteButton } from '../controls/buttons.tsx';
import { adoptResult } from '../state/editing.ts';
import { type InfoProps, setState, useStudio } from '../state/store.ts';

/** Returns a result's cost as text, or its number of violations if it has any. */
export function scoreOf({ metrics, violationCount, uncheckedCount }: Result, info: DesignInfo): string {
  const [{ id, decimals }] = info.domain.metrics;
  if (violationCount > 0) return countOf(violationCount, 'violation');
  return formatMetric(metrics[id], decimals) + (uncheckedCount > 0 ? ', unchecked' : '');
}

function settingsNote(then: GivenSettings, now: GivenSettings = {}): string {
  const [before, present] = [then, now].map((settings) =>
    Object.entries(settings)
      .map((pair) => pair.join('='))
      .sort()
      .join(', '),
  );
  return before === present ? '' : `; for ${before || 'the default design settings'}`;
}

/** Every run and import of the project, the newest first. */
export function ResultList({ info }: InfoProps): ReactElement {
  const results = useStudio((state) => state.results);
  const settings = useStudio(({ design }) => design?.settings);
  if (results.length === 0) return <section className="help">Each run and each imported result is kept here.</section>;
  const rows = results.map((result, index) => ({ result, number: index + 1 })).reverse();
  return (
    <ul className="rows" aria-label="Results">
      {rows.map(({ result, number }) => (
        <li key={number}>
          <button type="button" title="Make this the working placement" onClick={() => void adoptResult(result)}>
            <span>
              <strong>{scoreOf(result, info)}</strong>{' '}
              {result.run && <small>in {result.run.seconds.toFixed(2)} s</small>}
              <small className="second-line">
                {result.origin}
                {settingsNote(result.settings, settings)}
              </small>
            </span>
          </button>
          <DeleteButton
            label={`Delete result ${number}`}
            onDelete={() => setState({ results: results.filter((other) => other !== result) })}
          />
        </li>
      ))}
    </ul>
  );
}
