// A setting of text that holds a table: rows between commas, and cells between colons.

/** What such a setting amounts to for one design, whether or not it was given. */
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

/** Such as "Dies and technologies". */
export function tablesTitle(tables: readonly SettingTable[]): string {
  return tables.map(({ title }, at) => (at === 0 ? title : title.toLowerCase())).join(' and ');
}
