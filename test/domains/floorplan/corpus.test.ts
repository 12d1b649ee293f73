import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CORPUS, referee } from '../../../scripts/corpus.ts';
import { NO_LOCKS } from '../../../src/core/reading.ts';
import { readSource } from '../../../src/runner/node/files.ts';
import { open, place } from '../../support.ts';

const path = (name) => join(CORPUS, 'floorplan', name);
const load = (name, settings) => open(readSource([path(name)]).files, settings);
const MODULES = { apte: 9, xerox: 10, hp: 11, ami33: 33, ami49: 49, ibm01: 911 };

describe('the corpus', { tags: 'corpus' }, () => {
  test('every dialect opens with all its blocks, and is placed legally', async () => {
    const names = readdirSync(path('.'), { recursive: true }).filter((name) => /\.(\w*blocks?|yal)$/.test(name));
    expect(names.length).toBeGreaterThan(25);
    for (const name of names) {
      const circuit = /(\w+?)(_soft)?\.\w+$/.exec(name)[1];
      const design = await load(name, { whitespace: 1.5 });
      expect(design.problem.modules.length, name).toBe(MODULES[circuit] ?? Number(circuit.slice(1)));
      expect(design.evaluate(await place(design, { settings: { steps: 60_000 } })).violations, name).toEqual([]);
    }
  });

  test('the referee agrees on wirelength and legality', { tags: 'referee' }, async () => {
    const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
    const out = join(folder, 'out.pl');
    for (const name of ['gsrc-course/n100.hardblocks', 'gsrc-soft/n100_soft.blocks', 'mcnc-power/ami33.blocks']) {
      const design = await load(name, { whitespace: 0.15 });
      const placed = await place(design);
      for (const plan of [placed, { ...placed, x: placed.x.map((x) => x / 2) }]) {
        writeFileSync(out, design.domain.storedFormat.write(design.problem, plan, NO_LOCKS));
        const { metrics, violations } = design.evaluate(plan);
        expect(violations.length === 0, name).toBe(plan === placed);
        expect(referee('floorplan', path(name), out, 'whitespace=0.15'), name).toMatchObject({
          legal: plan === placed,
          metrics: { hpwl: expect.closeTo(metrics.hpwl, 1) },
        });
      }
    }
    rmSync(folder, { recursive: true });
  });

  test("every block of ev6 is within 2 K of HotSpot's grid", async () => {
    const ev6 = (name) => join(CORPUS, 'thermal/ev6', name);
    const { domain, problem, draft, names } = await open(readSource([ev6('ev6.flp'), ev6('gcc.ptrace')]).files);
    const rows = readFileSync(ev6('ref/grid64.steady'), 'utf8').matchAll(/^(\S+)\t(\S+)$/gm);
    const reference = new Map([...rows].map(([, name, kelvin]) => [name, Number(kelvin)]));
    expect(names).toHaveLength(30);
    for (const [block, name] of names.entries()) {
      const kelvin = Number.parseFloat(domain.inspectBlock(problem, draft.solution, block).at(-1).value);
      expect(Math.abs(kelvin - reference.get(name)), name).toBeLessThan(2);
    }
  });
});
