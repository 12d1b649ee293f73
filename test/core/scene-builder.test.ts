import { expect, test, vi } from 'vitest';
import { DEFAULT_VIEW, groupColoring, layoutPage, SceneBuilder, toggle } from '../../src/core/picture/builder.ts';
import { blockLayer, rectLayer } from '../../src/core/picture/layers.ts';
import { sceneToSvg } from '../../src/core/picture/svg.ts';

const DIE = { x: 0, y: 0, width: 4, height: 2 };
const GROUPS = { names: ['Logic', 'Memory'], groupOfBlock: [0, 0, 1] };

test('boxes with tones make a scene whose blocks are named and coloured by block', () => {
  const builder = new SceneBuilder(DEFAULT_VIEW, [groupColoring('type', 'Type', GROUPS)], []);
  const boxes = [0, 2].map((x) => ({ x, y: 0, width: 1, height: 1 }));
  const layers = builder.draw({
    die: () => rectLayer([DIE], 'area'),
    blocks: () => blockLayer(boxes, Int32Array.of(2, 0), builder.tones()),
  });
  expect([...layers[1].fill.values]).toEqual([1, 0]);
  const scene = builder.scene([layoutPage('Die', DIE, layers)]);
  const svg = sceneToSvg(scene, { title: 'chip', blockNames: ['alu', 'fpu', 'ram'], theme: 'light' });
  expect(svg.match(/alu|fpu|ram/g)).toEqual(['ram', 'alu']);
});

test('only what is offered is listed, and only what is shown is computed', () => {
  const view = { ...DEFAULT_VIEW, coloring: 'module', layers: { nets: true, halos: false, routes: true } };
  const colorings = [groupColoring('module', 'Module', undefined), groupColoring('type', 'Type', GROUPS)];
  const toggles = [
    toggle('nets', 'Nets', false),
    toggle('halos', 'Halos', true),
    toggle('routes', 'Routes', true, false),
  ];
  const builder = new SceneBuilder(view, colorings, toggles);
  const paint = vi.fn(() => rectLayer([DIE], 'area'));
  expect(builder.draw({ die: paint, halos: paint, routes: paint, nets: paint }).map(({ id }) => id)).toEqual([
    'die',
    'nets',
  ]);
  expect(paint).toHaveBeenCalledTimes(2);
  expect(builder.scene([])).toMatchObject({
    layers: [
      { id: 'nets', shown: true },
      { id: 'halos', shown: false },
    ],
    colorings: [{ id: 'type' }],
    coloring: 'type',
  });
});
