import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hasOpenSta, openStaSlack } from '../../../scripts/opensta.ts';
import { SIZING_CASES, textsOf, tolerancePs } from '../../../scripts/sizing-corpus.ts';
import { fromDisk, open, place } from '../../support.ts';
import { faultsOf, metricsOf, uncheckedOf, written } from './support.ts';

const caseOf = (name) => SIZING_CASES.find((each) => each.name === name);
const openCase = (name) => open(Object.values(caseOf(name).paths).map(fromDisk));

describe('public designs', { tags: 'corpus' }, () => {
  test.each([
    ['simple', -6.716],
    ['DMA_slow', -3874.703],
    ['usb_phy', 108.029],
    ['gcd', 26.54],
    ['gcd45', -0.88],
    ['tinyRocket', 245.06],
  ])("%s has OpenSTA's recorded worst slack", async (name, slack) => {
    const design = await openCase(name);
    const { worstSlackPs } = metricsOf(design);
    expect(uncheckedOf(design)).toEqual([]);
    expect(Math.abs(worstSlackPs - slack)).toBeLessThan(tolerancePs(caseOf(name)));
  });

  test('the published sizes of DMA_slow score as recorded', async () => {
    const design = await openCase('DMA_slow');
    const text = readFileSync(caseOf('DMA_slow').paths.v.replace(/v$/, 'sizes'), 'utf8');
    const { leakageMicrowatts, worstSlackPs } = metricsOf(design, design.read(text, 'a.sizes'));
    expect(leakageMicrowatts).toBe(132_353.5);
    expect(worstSlackPs).toBeCloseTo(0.001, 2);
  });

  test.each([
    ['usb_phy', 1727.5],
    ['gcd', 0.000757],
    ['gcd45', 10.3],
  ])('%s is sized to under %d µW, and has no negative slack in OpenSTA', async (name, leakage) => {
    const design = await openCase(name);
    const sizes = await place(design);
    expect(faultsOf(design, sizes)).toEqual([]);
    expect(metricsOf(design, sizes).leakageMicrowatts).toBeLessThan(leakage);
    if (hasOpenSta)
      expect(openStaSlack({ ...textsOf(caseOf(name)), v: written(design, '.v', sizes) })).toBeGreaterThanOrEqual(0);
  });
});
