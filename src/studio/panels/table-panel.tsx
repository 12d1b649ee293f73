import { Plus, X } from 'lucide-react';
import { Dialog } from 'radix-ui';
import { type ReactElement, useState } from 'react';
import { type SettingTable, tablesTitle, writeTable } from '../../core/settings/table.ts';
import { IconButton } from '../controls/icon-button.tsx';
import { Modal } from '../controls/modal.tsx';
import { applyDesignSettings } from '../state/opening.ts';
import { getState, type OpenDesign, setState } from '../state/store.ts';

type Rows = SettingTable['rows'];

function Table({ title, columns, rows, onChange }: SettingTable & { onChange(rows: Rows): void }): ReactElement {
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
                  <input
                    aria-label={`${title}, row ${row + 1}, ${column}`}
                    value={cells[at]}
                    spellCheck={false}
                    onChange={({ target }) =>
                      onChange(rows.with(row, cells.with(at, target.value.replace(/[,:]/g, ''))))
                    }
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
      <button type="button" className="button" onClick={() => onChange([...rows, columns.map(() => '')])}>
        <Plus size={15} aria-hidden /> Add to {title.toLowerCase()}
      </button>
    </section>
  );
}

function Tables({ design }: { readonly design: OpenDesign }): ReactElement {
  const [tables, setTables] = useState(design.info.tables);
  const [fault, setFault] = useState<string>();
  const changed = tables.filter((table) => !design.info.tables.includes(table));
  const apply = async (): Promise<void> => {
    const settings = Object.fromEntries(changed.map(({ key, rows }) => [key, writeTable(rows)]));
    await applyDesignSettings({ ...design.settings, ...settings });
    const now = getState();
    // What was typed stays, to be mended.
    if (now.design === design) setFault(now.error?.message);
    setState(now.design === design ? { error: undefined } : { dialog: undefined });
  };
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        void apply();
      }}
    >
      {tables.map((table, at) => (
        <Table {...table} key={table.key} onChange={(rows) => setTables(tables.with(at, { ...table, rows }))} />
      ))}
      {fault && <p role="alert">{fault}</p>}
      <footer>
        <Dialog.Close className="button outlined">Cancel</Dialog.Close>
        <button type="submit" className="button primary" disabled={changed.length === 0}>
          Apply
        </button>
      </footer>
    </form>
  );
}

export function TablePanel({ design }: { readonly design: OpenDesign }): ReactElement {
  return (
    <Modal name="tables" title={tablesTitle(design.info.tables)}>
      <Tables design={design} />
    </Modal>
  );
}
