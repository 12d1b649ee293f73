import fc from 'fast-check';
import { expect, test } from 'vitest';
import { statements } from '../../src/formats/text/statements.ts';
import { Lexicon } from '../../src/formats/text/words/lexicon.ts';
import { WordScanner } from '../../src/formats/text/words/scanner.ts';

function scanned(text: string) {
  const scanner = new WordScanner({ name: 'a', text }, new Lexicon());
  const found = [];
  while (scanner.next()) found.push(scanner.statement());
  return found;
}

const plainly = (text: string) => [...statements({ name: 'a', text })];

const PIECES = [
  'a',
  'b',
  '!',
  'é',
  '😀',
  '\0',
  'sixteen-letters-',
  ' ',
  '\t',
  '\u00a0',
  '\u3000',
  '\n',
  '\n',
  '#',
  '\\',
];

test('the scanner finds the statements that the plain reader finds', () => {
  const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' }).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(texts, (text) => void expect(scanned(text)).toEqual(plainly(text))),
    { seed: 1, numRuns: 500 },
  );
});

test('statements, comments and words may straddle its batches and pieces', () => {
  const lines = Array.from(
    { length: 9000 },
    (_, line) => `n${line} x${line % 7}${[' \\', '\\ # c', '', ' #'][line % 4]}`,
  );
  const long = [lines.join(' ').replace(/[#\\]/g, ''), 'w'.repeat(70_000), '\n'.repeat(3000)];
  const text = [...lines, ...long, ...lines].join('\n');
  expect(JSON.stringify(scanned(text))).toBe(JSON.stringify(plainly(text)));
});

test('a lexicon gives each word one number, however it came in, and gives the words back', () => {
  const words = Array.from({ length: 20_000 }, (_, word) => `${'long/'.repeat(word % 9)}é${word}`);
  const lexicon = new Lexicon();
  const scanner = new WordScanner({ name: 'a', text: words.join(' ') }, lexicon);
  scanner.next();
  const numbers = Int32Array.from(words, (_, index) => scanner.at(index));
  expect(lexicon.list(numbers)).toEqual(words);
  expect(Int32Array.from(words, (word) => lexicon.add(word))).toEqual(numbers);
  expect(lexicon.count).toBe(words.length);
  const odd = ['two\nlines', '', 'a b'];
  expect(lexicon.list(Int32Array.from(odd, (word) => lexicon.add(word)))).toEqual(odd);
});
