import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CORPUS } from '../../../scripts/corpus.ts';
import { file, fromDisk, open, place } from '../../support.ts';
import { written } from './support.ts';

const at = (path) => fromDisk(join(CORPUS, 'fpga', path));
const K6 = 'k6_frac_N10_mem32K_40nm.xml';

describe('the VTR and ISPD files of the corpus', { tags: 'corpus' }, () => {
  test.each([
    ['ch_intrinsics', 22.378],
    ['diffeq1', 53.9911],
    ['raygentop', 163.459],
  ])("VPR 7's placement of %s costs what VPR says", async (name, cost) => {
    const design = await open([at(`vtr-packed/${name}.net`), at(`vtr-packed/${name}.place`), at(`vtr-arch/v7/${K6}`)]);
    const { metrics, violations } = design.evaluate(design.draft.solution);
    expect(violations).toEqual([]);
    expect(metrics.bbCost / cost).toBeCloseTo(1, 5);
  });

  test("VPR 4's routes of tseng lie on our graph, with its wirelength and nearly its delay", async () => {
    const [placed, routed] = ['place', 'route'].map((ending) => at(`vpr-results/tseng.in10.${ending}`).bytes);
    const both = file('both.route', Buffer.concat([placed, routed]));
    const design = await open([at('mcnc-net/tseng.net'), at('mcnc-net/4lut_sanitized.arch'), both]);
    const { metrics, violations } = design.evaluate(design.draft.solution);
    expect(violations).toEqual([]);
    expect(metrics).toMatchObject({ channelWidth: 7, routedWirelength: 8935 });
    expect(Math.abs(metrics.criticalPath / 90.04 - 1)).toBeLessThan(0.01);
  });

  test('the netlist id is the one that VPR wrote', async () => {
    const placed = at('vtr-current/mult_4x4.place');
    const design = await open([at('vtr-current/mult_4x4.net'), placed, at('vtr-arch/head/k6_N10_40nm.xml')]);
    expect(design.evaluate(design.draft.solution).violations).toEqual([]);
    expect(written(design, 'a.place').split('\n').slice(0, 2)).toEqual(
      new TextDecoder().decode(placed.bytes).split('\n').slice(0, 2),
    );
  });

  test('the three dialects of one architecture give one device', async () => {
    const designs = await Promise.all(
      ['v7', 'v8', 'head'].map((version) => open([at('vtr-blif/diffeq1.blif'), at(`vtr-arch/${version}/${K6}`)])),
    );
    for (const { problem } of designs) expect(problem.device).toEqual(designs[0].problem.device);
  });

  test.each(['EArch.xml', 'k6_frac_N10_frac_chain_mem32K_40nm.xml'])(
    'a processor with carry chains places on %s',
    async (name) => {
      const design = await open([at('vtr-current/spree.blif'), at(`vtr-arch/head/${name}`)]);
      expect(design.problem.chains).toHaveLength(2);
      expect(design.evaluate(await place(design)).violations).toEqual([]);
    },
  );

  test("the contest's example keeps its fixed cells", async () => {
    const members = ['aux', 'lib', 'nets', 'nodes', 'pl', 'scl', 'wts'].map((ending) =>
      at(`ispd2016/FPGA-example1/design.${ending}`),
    );
    const design = await open(members);
    const text = written(design, 'a.pl', await place(design));
    const lines = new Set(text.split('\n'));
    expect(
      new TextDecoder()
        .decode(members[4].bytes)
        .split('\n')
        .filter((line) => !lines.has(line)),
    ).toEqual([]);
    const again = await open([...members, file('result.pl', text)]);
    expect(again.evaluate(again.draft.solution).violations).toEqual([]);
  });
});
