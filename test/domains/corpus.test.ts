import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CORPUS, corpusTable, referee } from '../../scripts/corpus.ts';
import { readSolution } from '../../src/runner/open/read.ts';
import { fromDisk, open, place } from '../support.ts';

const path = (name) => join(CORPUS, 'fpga', name);
const vprResults = () =>
  ['results.tsv', 'results-small.tsv']
    .flatMap((table) => corpusTable(`fpga/vpr-results/${table}`))
    .filter((row) => row.inner_num === '10');

async function scoreVpr(circuit, netlist) {
  const design = await open(fromDisk(path(netlist)));
  return design.evaluate(readSolution(design, fromDisk(path(`vpr-results/${circuit}.in10.place`)), () => {}));
}

describe('the corpus', { tags: 'corpus' }, () => {
  test('tseng packs into 1,047 blocks and 174 pads', async () => {
    const { domain, problem } = await open(fromDisk(path('mcnc-blif/tseng.blif')));
    expect(
      domain
        .outline(problem)
        .facts.slice(0, 2)
        .map(({ value }) => value),
    ).toEqual(['1,047', '174']);
  });

  test("VPR's own placements are legal, and cost what it says", async () => {
    for (const { circuit, bb_cost } of vprResults()) {
      const { metrics, violations } = await scoreVpr(circuit, `mcnc-net/${circuit}.net`);
      expect(violations, circuit).toEqual([]);
      expect(metrics.bbCost / Number(bb_cost), circuit).toBeCloseTo(1, 3);
    }
  });

  test('BLIF is packed as T-VPack packs it', async () => {
    const available = readdirSync(path('mcnc-blif'));
    for (const { circuit } of vprResults().filter((row) => available.includes(`${row.circuit}.blif`))) {
      const packed = await scoreVpr(circuit, `mcnc-net/${circuit}.net`);
      const ours = await scoreVpr(circuit, `mcnc-blif/${circuit}.blif`);
      expect(ours, circuit).toEqual({
        violations: [],
        unchecked: [],
        metrics: { ...packed.metrics, bbCost: expect.closeTo(packed.metrics.bbCost, 8) },
      });
    }
  });

  test("bbCost equals the referee's", { tags: 'referee' }, async () => {
    for (const circuit of ['tseng', 'bigkey', 'cmb']) {
      const theirs = referee('fpga', path(`mcnc-net/${circuit}.net`), path(`vpr-results/${circuit}.in10.place`));
      expect((await scoreVpr(circuit, `mcnc-net/${circuit}.net`)).metrics.bbCost).toBeCloseTo(theirs.metrics.bbCost, 9);
    }
  });

  test('every MCNC BLIF opens and places legally', async () => {
    for (const name of readdirSync(path('mcnc-blif'))) {
      const design = await open(fromDisk(path(`mcnc-blif/${name}`)));
      expect(design.evaluate(await place(design, { settings: { sweeps: 4 } })).violations, name).toEqual([]);
    }
  });

  test('a clustered netlist places with its architecture', async () => {
    const design = await open(
      ['e64-4x4lut.net', '4x4lut_sanitized.arch'].map((name) => fromDisk(path(`vpr4-samples/${name}`))),
    );
    expect(design.warnings).toEqual([]);
    expect(design.evaluate(await place(design)).violations).toEqual([]);
  });
});
