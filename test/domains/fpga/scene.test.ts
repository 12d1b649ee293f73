import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UNPLACED } from '../../../src/domains/fpga/model.ts';
import { trackDemand } from '../../../src/domains/fpga/place/congestion.ts';
import { draftOf } from '../../../src/runner/editing/draft.ts';
import { buffersOf, paint } from '../../../src/runner/session/picture.ts';
import { arbitraryBlif, file, fixture, open, sightOf, viewOf } from '../../support.ts';

const EVERYTHING = viewOf({ layers: { nets: true, congestion: true } });

test('the congestion map holds exactly the wire that bbCost counts', () =>
  fc.assert(
    fc.asyncProperty(arbitraryBlif(), async (text) => {
      const design = await open(file('a.blif', text));
      const placement = design.domain.initial(design.problem).solution();
      const tracks = trackDemand(design.problem, placement).reduce((sum, demand) => sum + demand, 0);
      expect((2 * tracks) / 100).toBeCloseTo(design.evaluate(placement).metrics.bbCost, 9);
    }),
  ));

test('each placed block is drawn inside its site and clear of the others, and an unplaced one not at all', async () => {
  const design = await open(file('a.net', fixture('counter.net')));
  const placement = design.read(fixture('counter.place').replace(/^carry.*$/m, ''));
  const { blocks, rects } = paint(sightOf(design, draftOf(placement, '')), EVERYTHING).page.layers.find(
    (layer) => layer.blocks,
  );
  expect([...blocks].map((block) => design.names[block])).toEqual(design.names.filter((name) => name !== 'carry'));
  const boxes = [...blocks].map((block, index) => {
    const [x, y, width, height] = rects.subarray(4 * index);
    expect([x, x + width, y, y + height].map(Math.floor)).toEqual([
      placement.x[block],
      placement.x[block],
      placement.y[block],
      placement.y[block],
    ]);
    return { x, y, right: x + width, top: y + height };
  });
  const touching = boxes.flatMap((a) =>
    boxes.filter((b) => a !== b && a.x < b.right && b.x < a.right && a.y < b.top && b.y < a.top),
  );
  expect(touching).toEqual([]);
});

test.each(['hierarchy', 'cost', 'type'])(
  'handing over a picture coloured by %s takes nothing from the design',
  async (coloring) => {
    const design = await open('crc-32');
    const placement = design.domain.initial(design.problem).solution();
    const view = { ...EVERYTHING, coloring };
    const first = paint(sightOf(design, draftOf(placement, '')), view);
    const received = structuredClone(first, { transfer: buffersOf(first) });
    expect(received.coloring).toBe(coloring);
    expect(paint(sightOf(design, draftOf(placement, '')), view)).toEqual(received);
  },
);

test('the colours by cost do not depend on what was drawn before', async () => {
  const [design, fresh] = [await open('mesh-6'), await open('mesh-6')];
  const { solution } = design.draft;
  const [swapped, lacking] = [0, 1].map(() => structuredClone(solution));
  [swapped.x[3], swapped.y[3], swapped.x[9], swapped.y[9]] = [
    solution.x[9],
    solution.y[9],
    solution.x[3],
    solution.y[3],
  ];
  lacking.x[5] = UNPLACED;
  const drawn = ({ domain, problem }, placement) => domain.scene(problem, placement, viewOf({ coloring: 'cost' }));
  const first = drawn(design, solution);
  drawn(design, lacking);
  expect(drawn(design, swapped)).toEqual(drawn(fresh, swapped));
  expect(drawn(design, solution)).toEqual(first);
});
