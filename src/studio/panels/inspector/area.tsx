import type { ReactElement } from 'react';
import type { Area, Region } from '../../../core/contracts/constraints.ts';
import { countOf } from '../../../core/text.ts';
import type { DesignInfo } from '../../../runner/session/design-info.ts';
import { ActionButton } from '../../controls/action-button.tsx';
import { NumberField, TextField } from '../../controls/typed-field.tsx';
import { constrain } from '../../state/editing.ts';
import { selectArea, selectBlocks } from '../../state/selection.ts';

const SIDES = { x: 'X', y: 'Y', width: 'Width', height: 'Height' } as const;

interface PageProps {
  readonly info: DesignInfo;
  readonly page?: number;
  /** The title of the choice that is no page, if there is one. */
  readonly none?: string;
  onChange(page?: number): void;
}

export function PageChoice({ info, page, none, onChange }: PageProps): ReactElement | null {
  const { pageTitles } = info.editing;
  if (pageTitles.length === 0) return null;
  return (
    <label className="typed-field">
      <span>Page</span>
      <select
        value={page ?? ''}
        onChange={({ target }) => onChange(target.value === '' ? undefined : Number(target.value))}
      >
        {none && <option value="">{none}</option>}
        {pageTitles.map((title, index) => (
          <option key={title} value={index}>
            {title}
          </option>
        ))}
      </select>
    </label>
  );
}

export function AreaFields({ info, area }: { readonly info: DesignInfo; readonly area: Area | Region }): ReactElement {
  const { name, box, page } = area;
  const change = (fields: Partial<Area>): Promise<boolean> =>
    constrain(`change ${name}`, { kind: 'change-area', name, change: fields });
  return (
    <>
      <TextField
        label={'blocks' in area ? 'Region' : 'Keep-out'}
        value={name}
        onCommit={(next) => void change({ name: next }).then((done) => done && selectArea(next))}
      />
      <div className="field-grid">
        {(Object.keys(SIDES) as (keyof typeof SIDES)[]).map((side) => (
          <NumberField
            key={side}
            label={SIDES[side]}
            value={box[side]}
            onCommit={(value) => void change({ box: { ...box, [side]: value } })}
          />
        ))}
      </div>
      <PageChoice info={info} page={page} none="All" onChange={(next) => void change({ page: next })} />
      <div className="button-row">
        {'blocks' in area && (
          <button type="button" className="button outlined" onClick={() => selectBlocks(area.blocks)}>
            Select its {countOf(area.blocks.length, 'block')}
          </button>
        )}
        <div className="spacer" />
        <ActionButton id="remove-area" />
      </div>
    </>
  );
}
