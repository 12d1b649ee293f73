// Spreadsheets write numbers as their locale does: 1,024.5 or 1.024,5 or 1 024,5.

import { isNumber } from '../../core/text.ts';

export type DecimalMark = '.' | ',';

const GROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+-]?[1-9]\d{0,2}((,\d{2,3})*,\d{3}|([\s'’]\d{3})+)(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d*)?$/,
};

/** The number that a cell holds if its table has this decimal mark. */
export function numberWith(mark: DecimalMark, cell: string): number | undefined {
  if (cell.length > 40) return undefined;
  const signed = cell.replace(/^\u2212/, '-');
  const plain = GROUPED[mark].test(signed) ? signed.replace(mark === '.' ? /[,\s'’]/g : /[.\s'’]/g, '') : signed;
  if (mark === ',' && plain.includes('.')) return undefined;
  const word = mark === ',' ? plain.replace(',', '.') : plain;
  return isNumber(word) ? Number(word) : undefined;
}

/**
 * Finds the decimal marks that the cells prove. `0.5` is a number only with a decimal point, while `1.024` proves
 * nothing.
 */
export function marksShownBy(cells: Iterable<string>): DecimalMark[] {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    const [withPoint, withComma] = [numberWith('.', cell), numberWith(',', cell)];
    if ((withPoint === undefined) !== (withComma === undefined)) marks.add(withComma === undefined ? '.' : ',');
  }
  return [...marks];
}
