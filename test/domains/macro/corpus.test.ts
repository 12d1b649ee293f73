import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CORPUS, referee } from '../../../scripts/corpus.ts';
import { legalized } from '../../../src/domains/macro/engines/legalize.ts';
import { taskOf } from '../../../src/domains/macro/engines/task.ts';
import { readSource } from '../../../src/runner/node/files.ts';
import { file, open, place } from '../../support.ts';
import { faultsOf, written } from './support.ts';

const path = (name) => join(CORPUS, 'macro', name);
const filesOf = (...names) => readSource(names.map(path)).files;
const NANGATE = 'lefdef/openroad-designs/Nangate45.lef';
const LIBRARIES = {
  'ct-ariane': ['lefdef/ct-ariane/ariane.lef'],
  'openroad-designs': [NANGATE, 'lefdef/openroad-designs/fakeram45_64x32.lef'],
  'openroad-mpl': [NANGATE, 'lefdef/openroad-mpl/macro_only.lef'],
  'tilos-floorplans': ['lefdef/nangate45'],
};

describe('the corpus', { tags: 'corpus' }, () => {
  test('the proxy has the published figures, to their digits', async () => {
    const termsOf = async (digits, ...names) => {
      const design = await open(filesOf(...names.map((name) => `circuit-training/${name}`)));
      const { metrics, violations } = design.evaluate(design.draft.solution);
      expect(violations).toEqual([]);
      return [metrics.proxyWirelength, metrics.proxyDensity, metrics.proxyCongestion].map((term) =>
        term.toFixed(digits),
      );
    };
    expect(await termsOf(4, 'ariane133-ng45/netlist.pb.txt.gz', 'ariane133-ng45/legalized.plc')).toEqual([
      '0.0736',
      '0.4988',
      '0.7259',
    ]);
    expect(await termsOf(6, 'macro_tiles_10x10/netlist.pb.txt')).toEqual(['0.007746', '0.357081', '1.124405']);
  });

  test('every small Circuit Training design is placed legally', async () => {
    const names = readdirSync(path('circuit-training')).filter((name) => !/^(ariane|ibm)/.test(name));
    expect(names).toHaveLength(5);
    for (const name of names) {
      const design = await open(filesOf(`circuit-training/${name}`));
      expect(faultsOf(design, await place(design)), name).toEqual([]);
    }
  });

  test('every DEF is made legal, and is the same design once written and read', async () => {
    const names = readdirSync(path('lefdef'), { recursive: true }).filter((name) => /\.def(\.gz)?$/.test(name));
    expect(names).toHaveLength(13);
    for (const name of names) {
      const libraries = filesOf(...LIBRARIES[name.split('/')[0]]);
      const design = await open([...libraries, ...filesOf(`lefdef/${name}`).slice(0, 1)]);
      // Placing the largest is a matter for the benchmarks.
      const placed = design.names.length > 10_000 ? legalized(taskOf(design.problem, {}, false)) : await place(design);
      expect(design.evaluate(placed), name).toMatchObject({ violations: [], unchecked: [] });
      const again = await open([...libraries, file('out.def', written(design, '.def', placed))]);
      for (const part of ['x', 'y']) expect(again.draft.solution[part].join(), name).toBe(placed[part].join());
      expect(again.names.join(), name).toBe(design.names.join());
      expect(again.evaluate(again.draft.solution), name).toEqual(design.evaluate(placed));
    }
  });

  test('the referee agrees on wirelength and legality', { tags: 'referee' }, async () => {
    const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
    const out = join(folder, 'out.pl');
    const name = 'iccad04/ibm01/ibm01.aux';
    const design = await open(filesOf(name));
    const placed = await place(design);
    const shifted = { ...placed, y: placed.y.map((y, block) => (block === 300 ? y + 1 : y)) };
    for (const solution of [placed, shifted]) {
      writeFileSync(out, written(design, '.pl', solution));
      const { metrics, violations } = design.evaluate(solution);
      expect(violations.length === 0).toBe(solution === placed);
      expect(referee('macro', path(name), out)).toMatchObject({
        legal: solution === placed,
        metrics: { hpwl: expect.closeTo(metrics.hpwl, 1) },
      });
    }
    rmSync(folder, { recursive: true });
  });
});
