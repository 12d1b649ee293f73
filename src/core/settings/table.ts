// A setting of text that holds a table: rows between commas, and cells between colons.

/** The table that such a setting gives for one design, with defaults filled in. */
export interface SettingTable {
  readonly key: string;
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export function parseTable(text: string): string[][] {
  return text
    .split(',')
    .map((row) => row.split(':').map((cell) => cell.trim()))
    .filter((cells) => cells.some(Boolean));
}

export function writeTable(rows: SettingTable['rows']): string {
  return rows.map((cells) => cells.join(':')).join(',');
}

/** Joins the titles of tables, as in "Dies and technologies". */
export function tablesTitle(tables: readonly SettingTable[]): string {
  return tables.map(({ title }, at) => (at === 0 ? title : title.toLowerCase())).join(' and ');
}
