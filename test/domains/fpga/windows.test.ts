import { expect, test } from 'vitest';
import { Random } from '../../../src/core/random.ts';
import { inRange } from '../../../src/domains/fpga/architecture/sites.ts';
import { layoutWindows } from '../../../src/domains/fpga/engines/anneal/windows.ts';
import { initialPlacement } from '../../../src/domains/fpga/place/initial.ts';
import { open } from '../../support.ts';

/** The windows of a fresh run in which the first input pads are locked up the right edge, from row 200. */
async function windowsOf(settings, lockedCount) {
  const design = await open('multiplier-14', settings);
  const pads = design.names.filter((name) => name.startsWith('a[')).slice(0, lockedCount);
  const lines = pads.map((name, index) => `${name} ${settings.width + 1} ${200 + index} 0`);
  const start = { kind: 'fresh', solution: lockedCount > 0 ? design.read(lines.join('\n')) : design.draft.solution };
  const locked = Uint8Array.from(design.names, (name) => Number(pads.includes(name)));
  const initial = initialPlacement(design.problem, { warn() {}, start, locked }, new Random(1));
  return layoutWindows(
    initial,
    Int32Array.from(pads, (name) => design.names.indexOf(name)),
  );
}

test('on a roomy device, a small window lies around the locked pads', async () => {
  const [tight, whole] = await windowsOf({ width: 400 }, 14);
  expect([inRange(tight, 401, 207), inRange(tight, 350, 207), whole]).toEqual([true, false, [0, 0, 401, 401]]);
});

test('without locked blocks it lies in a corner', async () => {
  const [tight] = await windowsOf({ width: 400 }, 0);
  expect([inRange(tight, 0, 0), inRange(tight, 50, 0)]).toEqual([true, false]);
});

test('a device that the design fills is laid out only as a whole', async () => {
  expect(await windowsOf({}, 0)).toHaveLength(1);
});
