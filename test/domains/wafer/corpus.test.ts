import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { CORPUS, referee } from '../../../scripts/corpus.ts';
import { paint } from '../../../src/domains/wafer/formats/paint.ts';
import { fromDisk, open, place } from '../../support.ts';

const graphOf = (name) => join(CORPUS, `wafer/kgraph/${name}.kgraph`);

describe("the contest's files", { tags: ['corpus', 'referee'] }, () => {
  const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function expectAgreement(design, name, placement) {
    const out = join(folder, `${name}.paint`);
    writeFileSync(out, paint.write(design.problem, placement));
    const verdict = referee('wafer', graphOf(name), out);
    expect(verdict.legal).toBe(true);
    expect(design.evaluate(placement)).toMatchObject({ metrics: verdict.metrics, violations: [] });
  }

  test.each([...'ABCDEFGHKMNOQ'])(
    'case %s opens without a warning, in a layout that the referee accepts',
    async (name) => {
      const design = await open(fromDisk(graphOf(name)));
      expect(design.warnings).toEqual([]);
      expectAgreement(design, name, design.draft.solution);
    },
  );

  test.each([
    ['G', 'C7'],
    ['E', 'C9'],
    ['H', 'ex_placement'],
  ])("on case %s, the sample %s has the referee's figures", async (name, sample) => {
    const path = join(CORPUS, `wafer/paint/${sample}.paint`);
    const design = await open([fromDisk(graphOf(name)), fromDisk(path)]);
    expect(design.evaluate(design.draft.solution)).toMatchObject({
      metrics: referee('wafer', graphOf(name), path).metrics,
      violations: [],
    });
  });

  test.each([
    ['E', 'poker', 1.001 * 46_032],
    ['Q', 'auto', 0.91 * 9522],
  ])("on case %s, %s reaches the paper's best score", async (name, engine, score) => {
    const design = await open(fromDisk(graphOf(name)));
    const placement = await place(design, { engine });
    expectAgreement(design, name, placement);
    expect(design.evaluate(placement).metrics.score).toBeLessThan(score);
  });
});
