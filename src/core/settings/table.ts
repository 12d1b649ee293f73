// A setting of text that holds a table: rows between commas, and cells between colons.

/** The table that such a setting gives for one design, with defaults filled in. */
export interface SettingTable {
  readonly key: string;
  readonly title: string;
  readonly columns: readonly string[];
  /** A row may have cells beyond the columns, which are kept but not shown. */
  readonly rows: readonly (readonly string[])[];
  /** What the first cell of a row may be. The list is empty if it may be anything. */
  readonly choices: readonly string[];
}

/**
 * A setting whose rows each give some numbers to a block: its name, and then a number for each column or one for all.
 * The inspector edits it.
 */
export interface BlockTable extends Omit<SettingTable, 'rows' | 'choices'> {
  /** The blocks that may have a row, sorted. */
  readonly blocks: Int32Array;
  /** The numbers that hold for each of these blocks now, whether from a row or by default. */
  readonly values: Float64Array;
}

/** Percent-encodes the characters of a name that would end a cell. */
export function cellOfName(name: string): string {
  return name.replace(/[,:%]/g, encodeURIComponent);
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
