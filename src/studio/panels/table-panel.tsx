import { Plus, X } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { type SettingTable, tablesTitle, writeTable } from '../../core/settings/table.ts';
import { Button, IconButton } from '../controls/buttons.tsx';
import { Form, Select } from '../controls/inputs.tsx';
import { CloseButton, Modal } from '../controls/modal.tsx';
import { applyDesignSettings } from '../state/revising.ts';
import { type DesignProps, getState, setState } from '../state/store.ts';

type Rows = SettingTable['rows'];

interface CellProps {
  readonly label: string;
  readonly value: string;
  readonly choices: readonly string[];
  onChange(value: string): void;
}

function Cell({ label, value, choices, onChange }: CellProps): ReactElement {
  if (choices.length > 0) {
    const options = Array.from(new Set([...choices, value]), (choice) => [choice, choice] as const);
    return <Select aria-label={label} value={value} options={options} onChange={onChange} />;
  }
  return (
    <input
      aria-label={label}
      value={value}
      spellCheck={false}
      onChange={({ target }) => onChange(target.value.replace(/[,:]/g, ''))}
    />
  );
}

function Table({
  title,
  columns,
  rows,
  choices,
  onChange,
}: SettingTable & { onChange(rows: Rows): void }): ReactElement {
  return (
    <section>
      <h3>{title}</h3>
      <table style={{ maxWidth: 36 + 140 * columns.length }}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column}>{column}</th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {columns.map((column, at) => (
                <td key={column}>
                  <Cell
                    label={`${title}, row ${row + 1}, ${column}`}
                    value={cells[at]}
                    choices={at === 0 ? choices : []}
                    onChange={(value) => onChange(rows.with(row, cells.with(at, value)))}
                  />
                </td>
              ))}
              <td>
                <IconButton
                  label={`Remove row ${row + 1} of ${title}`}
                  icon={X}
                  disabled={rows.length === 1}
                  onClick={() => onChange(rows.toSpliced(row, 1))}
                />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <Button look="plain" onClick={() => onChange([...rows, columns.map((_, at) => (at === 0 && choices[0]) || '')])}>
        <Plus size={15} aria-hidden /> Add to {title.toLowerCase()}
      </Button>
    </section>
  );
}

function Tables({ design }: DesignProps): ReactElement {
  const [tables, setTables] = useState(design.info.tables);
  const [failure, setFailure] = useState<string>();
  const changed = tables.filter((table) => !design.info.tables.includes(table));
  const apply = async (): Promise<void> => {
    const settings = Object.fromEntries(changed.map(({ key, rows }) => [key, writeTable(rows)]));
    const isApplied = await applyDesignSettings({ ...design.settings, ...settings });
    // If the tables were refused, the dialog stays open so that they can be corrected.
    setFailure(getState().error?.message);
    setState(isApplied ? { dialog: undefined } : { error: undefined });
  };
  return (
    <Form onSubmit={apply}>
      {tables.map((table, at) => (
        <Table {...table} key={table.key} onChange={(rows) => setTables(tables.with(at, { ...table, rows }))} />
      ))}
      {failure && <p role="alert">{failure}</p>}
      <footer>
        <CloseButton label="Cancel" />
        <Button type="submit" look="primary" disabled={changed.length === 0}>
          Apply
        </Button>
      </footer>
    </Form>
  );
}

export function TablePanel({ design }: DesignProps): ReactElement {
  return (
    <Modal name="tables" title={tablesTitle(design.info.tables)}>
      <Tables design={design} />
    </Modal>
  );
}
