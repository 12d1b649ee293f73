import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberIn, readCsv } from '../../src/formats/text/csv.ts';
import '../support.ts';

function numbersIn(delimiter, cells) {
  const text = ['name,bits', ...cells.map((cell) => `a,"${cell}"`)]
    .map((row) => row.replace(',', delimiter))
    .join('\n');
  return readCsv({ name: 'a.csv', text }, { required: ['name', 'bits'] }, () => {}).map((row) => numberIn(row, 'bits'));
}

test.each([
  [',', ['1,024', '2'], [1024, 2]],
  [',', ['1.024', '1,234,567.5', '12,34,567'], [1.024, 1234567.5, 1234567]],
  [',', ['1,024', '6,5'], [1.024, 6.5]],
  [';', ['1,024', '2'], [1.024, 2]],
  [';', ['1.024', '0,5', '1.234,5'], [1024, 0.5, 1234.5]],
  [';', ['1.024', '1,024', '0.5'], [1.024, 1024, 0.5]],
  ['\t', ['1.024', '1\u202f024', "1'024", '\u22123'], [1.024, 1024, 1024, -3]],
])('with %j between cells, %j are %j', (delimiter, cells, numbers) => {
  expect(numbersIn(delimiter, cells)).toEqual(numbers);
});

test.each([
  [';', ['1.024']],
  ['\t', ['1,024']],
  [',', ['1,024', '0,5', '0.5']],
])('with %j between cells, the first of %j could be either', (delimiter, cells) => {
  expect(() => numbersIn(delimiter, cells)).toThrow(/a.csv, line 2: "1.024" could be 1.024 or 1024/);
});

test("a table in any spreadsheet's locale gives its numbers back", () => {
  const locales = fc.constantFrom(['en-US', ','], ['en-IN', ','], ['de-DE', ';'], ['fr-FR', ';'], ['de-CH', ';']);
  const thousandths = fc.array(fc.integer({ min: -1e10, max: 1e10 }), { maxLength: 8 });
  fc.assert(
    fc.property(locales, thousandths, ([locale, delimiter], picks) => {
      const numbers = [0.5, ...picks.map((pick) => pick / 1000)];
      expect(
        numbersIn(
          delimiter,
          numbers.map((number) => number.toLocaleString(locale)),
        ),
      ).toEqual(numbers);
    }),
  );
});

test('a quote that is never closed is refused, and one within a cell is text', () => {
  const read = (text) => readCsv({ name: 'a.csv', text }, { required: ['name'] }, () => {});
  expect(read('name,note\n"a,",12" wafer\n"b""",\n').map((row) => row.cell('name'))).toEqual(['a,', 'b"']);
  expect(() => read('name,note\na,b\nc,"d\ne,f')).toThrow(/line 3: expected a closing quote/);
});
