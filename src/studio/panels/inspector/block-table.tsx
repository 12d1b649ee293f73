import type { ReactElement } from 'react';
import { firstWhere } from '../../../core/bisect.ts';
import { hasBlock } from '../../../core/block-set.ts';
import { nameAt } from '../../../core/name-table.ts';
import { type BlockTable, cellOfName, parseTable, writeTable } from '../../../core/settings/table.ts';
import { NumberField } from '../../controls/typed-field.tsx';
import { applyDesignSettings } from '../../state/revising.ts';
import { getState, type InfoProps } from '../../state/store.ts';

interface Props extends InfoProps {
  readonly table: BlockTable;
  readonly selected: Int32Array;
}

function numbersOf({ blocks, columns, values }: BlockTable, block: number): number[] {
  const row = firstWhere(0, blocks.length, (at) => blocks[at] >= block);
  return [...values.subarray(row * columns.length, (row + 1) * columns.length)];
}

function common(values: readonly number[]): number | undefined {
  return values.every((value) => value === values[0]) ? values[0] : undefined;
}

/** Edits the rows that the selected blocks have in a design setting. A field is empty where they differ. */
export function BlockTableFields({ info, table, selected }: Props): ReactElement | null {
  const { key, title, columns } = table;
  const blocks = [...selected].filter((block) => hasBlock(table.blocks, block));
  if (blocks.length === 0) return null;
  const numbers = blocks.map((block) => numbersOf(table, block));
  const change = (changed: (row: readonly number[]) => readonly number[]): void => {
    const settings = getState().design?.settings ?? {};
    const rows = new Map(parseTable(String(settings[key] ?? '')).map(([name, ...cells]) => [name, cells]));
    for (const [at, block] of blocks.entries()) {
      const [name, row] = [cellOfName(nameAt(info.blockNames, block)), changed(numbers[at])];
      // The row goes last, so that no pattern overrides it.
      rows.delete(name);
      rows.set(name, row.slice(0, common(row) === undefined ? undefined : 1).map(String));
    }
    void applyDesignSettings({ ...settings, [key]: writeTable(Array.from(rows, (row) => row.flat())) });
  };
  return (
    <>
      <h3>
        {title}, {info.editing.unit}
      </h3>
      <div className="field-grid worded">
        {columns.map((column, at) => (
          <NumberField
            key={column}
            label={column}
            value={common(numbers.map((row) => row[at]))}
            onCommit={(value) => change((row) => row.with(at, value))}
          />
        ))}
        <NumberField label="All" value={common(numbers.flat())} onCommit={(value) => change(() => [value])} />
      </div>
    </>
  );
}
