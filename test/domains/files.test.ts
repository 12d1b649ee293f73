// What every reader owes its users, tried on each domain's generated files and on the results that it writes.
import fc from 'fast-check';
import { gzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { sampleOf } from '../../scripts/samples.ts';
import { InputError } from '../../src/core/errors.ts';
import { DOMAINS } from '../../src/domains/registry.ts';
import { reportFor } from '../../src/runner/compare/reports.ts';
import { draftOf } from '../../src/runner/editing/draft.ts';
import { outputsOf } from '../../src/runner/outputs.ts';
import { resultOf, storedFile } from '../../src/runner/results.ts';
import { file, open, viewOf } from '../support.ts';

/** Families that bring formats of their own. */
const MORE = ['systolic-2x2', 'fir-1', 'stack-9', 'die-3', 'plate-8', 'gates-100'];
const EXAMPLES = [
  ...DOMAINS.map(({ id }) => sampleOf(id)),
  ...MORE.filter((name) =>
    DOMAINS.some(({ examples }) => examples.some((own) => own.name.split('-')[0] === name.split('-')[0])),
  ),
];

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const AS_SAVED = {
  'with CRLF and a byte-order mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'with CR and no last newline': (text) => text.trimEnd().replaceAll('\n', '\r'),
  'as UTF-16': utf16,
  'with blank lines round it and spaces at its ends': (text) => `\n${text.replace(/(?<!\\)\n/g, ' \n')}\n\n`,
  gzipped: (text) => gzipSync(new TextEncoder().encode(text), { level: 1 }),
};

const ODD_WORDS = [
  '',
  '0',
  '-1',
  '1e99',
  '99999999999',
  '0.5',
  'NaN',
  '__proto__',
  'constructor',
  '(',
  ';',
  '"',
  '<',
  '\u00e9',
];
/** Each gives a changed text from a text and two numbers. */
const atWord = (change) => (text, pick, other) => {
  const words = [...text.slice(0, 200_000).matchAll(/[\w.$]+/g)];
  const { index, 0: word } = words[pick % words.length];
  return text.slice(0, index) + change(word, words[other % words.length][0], other) + text.slice(index + word.length);
};
const atLine = (change) => (text, pick) => {
  const lines = text.split('\n');
  return lines.toSpliced(pick % lines.length, 1, ...change(lines[pick % lines.length])).join('\n');
};
const MUTATIONS = [
  (text, pick) => text.slice(0, pick % text.length),
  (text, pick, other) => text.slice(0, pick % text.length) + text.slice((pick % text.length) + 1 + (other % 40)),
  atWord((_, __, other) => ODD_WORDS[other % ODD_WORDS.length]),
  atWord((_, another) => another),
  atLine(() => []),
  atLine((line) => [line, line]),
];

describe.each(EXAMPLES)('the files of %s', (example) => {
  /** The design's files, and then a result. */
  const preparing = open(example).then((design) => {
    const { name, bytes } = storedFile(design, design.draft.solution);
    const inputs = design.domain.example(example);
    const reopen = async (texts, resultText) => {
      const again = await open(
        texts.map((text, at) => file(inputs[at].name, text)),
        design.settings,
      );
      return { again, solution: again.read(resultText, name) };
    };
    return { design, reopen, texts: inputs.map(({ text }) => text), result: new TextDecoder().decode(bytes) };
  });

  test.each(Object.keys(AS_SAVED))('read the same %s', async (way) => {
    const { design, reopen, texts, result } = await preparing;
    const { again, solution } = await reopen(texts.map(AS_SAVED[way]), AS_SAVED[way](result));
    expect([again.names, again.warnings]).toEqual([design.names, []]);
    expect(again.evaluate(solution)).toEqual(design.evaluate(design.read(result, storedFile(design, solution).name)));
  });

  test('mutated or cut give a design that can be shown, or an error that says where', async () => {
    const { reopen, texts, result } = await preparing;
    const anywhere = fc.noBias(fc.nat(1e9));
    const faults = [];
    const changes = fc.sample(
      fc.tuple(fc.noBias(fc.nat(texts.length)), fc.constantFrom(...MUTATIONS), anywhere, anywhere),
      { numRuns: Number(process.env.FLOORWRIGHT_MUTATIONS ?? 40) },
    );
    for (const [target, mutate, ...picks] of changes) {
      const all = [...texts, result].map((text, at) => (at === target ? mutate(text, ...picks) : text));
      try {
        const { again, solution } = await reopen(all.slice(0, -1), all.at(-1));
        again.domain.scene(again.problem, solution, viewOf());
        const odd = Object.entries(again.evaluate(solution).metrics).filter(([, value]) => Number.isNaN(value));
        if (odd.length > 0) faults.push(`${odd} after change ${MUTATIONS.indexOf(mutate)} of file ${target}`);
      } catch (error) {
        if (!(error instanceof InputError)) faults.push(error.stack);
        else if (!/\w\.\w+/.test(error.message)) faults.push(`no file is named in: ${error.message}`);
      }
    }
    expect([...new Set(faults)]).toEqual([]);
  });

  test('keep names such as <script> and =1+1 as text in pictures and tables', async () => {
    const { design: plain } = await preparing;
    const odd = (_, block) => (block % 2 ? '<script>alert(1)</script>"&' : '=1+1');
    const design = { ...plain, name: '=1+1<script>', netlist: { ...plain.netlist, blockNames: plain.names.map(odd) } };
    const draft = draftOf(plain.draft.solution, '=1+1<script>');
    const comparison = { seeds: 1, contenders: [{ results: [resultOf(design, draft)] }], spare: [] };
    const svg = outputsOf(design)
      .find(({ id }) => id === 'svg')
      .write(draft);
    for (const markup of [svg, reportFor('a.html')(design, comparison)]) {
      expect(markup).toContain('&#60;script');
      expect(markup).not.toContain('<script');
    }
    expect(reportFor('a.csv')(design, comparison)).toMatch(/\n'=1\+1<script>,'=1\+1/);
  });
});
