import { groups } from 'd3-array';
import type { ReactElement } from 'react';
import type { DesignInfo } from '../../runner/session/design-info.ts';

/** The engines as the options of a `select`, grouped by their stage of the flow. Each value is `prefix` and an id. */
export function EngineOptions({
  info,
  prefix = '',
}: {
  readonly info: DesignInfo;
  readonly prefix?: string;
}): ReactElement[] {
  return groups(info.domain.engines, ({ stage }) => stage).map(([stage, engines]) => (
    <optgroup key={stage} label={stage}>
      {engines.map(({ id }) => (
        <option key={id} value={prefix + id} disabled={Boolean(info.refusals[id])} title={info.refusals[id]}>
          {id}
        </option>
      ))}
    </optgroup>
  ));
}
