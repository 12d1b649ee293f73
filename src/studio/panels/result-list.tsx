import { Pencil } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { countOf, formatMetric } from '../../core/text.ts';
import { constraintSummary, designWords } from '../../runner/compare/conditions.ts';
import type { Result } from '../../runner/results.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { DeleteButton, IconButton } from '../controls/buttons.tsx';
import { TextField } from '../controls/typed-field.tsx';
import { adoptResult } from '../state/editing.ts';
import { deleteResult, renameResult } from '../state/results.ts';
import { type DesignProps, type OpenDesign, useStudio } from '../state/store.ts';

/** Returns a result's cost as text, or its number of violations if it has any. */
function scoreOf({ metrics, violationCount, uncheckedCount }: Result, { info }: OpenDesign): string {
  const [{ id, decimals }] = info.domain.metrics;
  if (violationCount > 0) return countOf(violationCount, 'violation');
  return formatMetric(metrics[id], decimals) + (uncheckedCount > 0 ? ', unchecked' : '');
}

/** A result's constraints, and whatever sets its design apart from the present one. */
export function conditionsOf(result: Result, design: OpenDesign): string {
  return [...designWords(result, design), ...(result.constraints ? [constraintSummary(result.constraints)] : [])].join(
    ', ',
  );
}

function captionOf(result: Result, design: OpenDesign): string {
  return [result.origin, conditionsOf(result, design)].filter(Boolean).join('; with ');
}

/** One line that tells a result from all others, for a list to choose from. */
export function resultLine(result: Result, design: OpenDesign): string {
  return `${scoreOf(result, design)}: ${captionOf(result, design)}`;
}

function Row({
  design,
  result,
  number,
}: DesignProps & { readonly result: Result; readonly number: number }): ReactElement {
  const [naming, setNaming] = useState(false);
  if (naming) {
    return (
      <li
        onBlur={() => setNaming(false)}
        onKeyDown={({ key }) => ['Enter', 'Escape'].includes(key) && setNaming(false)}
      >
        <TextField autoFocus label="Name" value={result.origin} onCommit={(name) => renameResult(result, name)} />
      </li>
    );
  }
  return (
    <li>
      <button type="button" title="Make this the working placement" onClick={() => void adoptResult(result)}>
        <span>
          <strong>{scoreOf(result, design)}</strong> {result.run && <small>in {result.run.seconds.toFixed(2)} s</small>}
          <small className="second-line">{captionOf(result, design)}</small>
        </span>
      </button>
      <IconButton label={`Rename result ${number}`} icon={Pencil} onClick={() => setNaming(true)} />
      <DeleteButton label={`Delete result ${number}`} onDelete={() => deleteResult(result)} />
    </li>
  );
}

/** Every run and import of the project, the newest first. */
export function ResultList({ design }: DesignProps): ReactElement {
  const results = useStudio((state) => state.results);
  return (
    <>
      <section className="result-tools">
        <ActionButton id="keep" labelled className="outlined wide" />
        <ActionButton id="difference" labelled className="outlined wide" />
        {results.length === 0 && <p className="help">Each run and each imported result is kept here.</p>}
      </section>
      <ul className="rows" aria-label="Results">
        {results.map((result, at) => <Row key={at} design={design} result={result} number={at + 1} />).reverse()}
      </ul>
    </>
  );
}
