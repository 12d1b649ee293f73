import type { Layer, Scene, SceneView } from '../../../core/contracts/scene.ts';
import { layoutPage, SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import { borders, type Label, labelLayer, lineLayer, rectLayer } from '../../../core/picture/layers.ts';
import { type Floorplan, type FloorplanProblem, onDieOf } from '../model.ts';
import { borderLayer, coloringsOf, moduleLayer, temperatureLayers } from './blocks.ts';
import { type PageView, pageViews } from './views.ts';
import { netLayer, overflowLayers, routeLayers, tsvLayers } from './wires.ts';

function dieLayers({ height }: FloorplanProblem, { tiers }: PageView): Layer[] {
  const dies = tiers.map(({ die }) => die);
  const size = 0.05 * height;
  const titles = dies.map(
    (die, tier): Label => [`Tier ${tier + 1}`, die.x + 2 * size, die.y + die.height + 0.8 * size],
  );
  return [
    rectLayer(dies, 'area'),
    lineLayer(borders(dies), 'text', 0.4),
    ...(tiers.length > 1 ? [labelLayer(titles, size)] : []),
  ];
}

export function scene(design: FloorplanProblem, plan: Floorplan, view: SceneView): Scene {
  const problem = onDieOf(design, plan);
  const { netlist, tiers, power } = problem;
  const wired = netlist.netCount > 0;
  const routed = wired && tiers === 1;
  const builder = new SceneBuilder(view, coloringsOf(problem, plan), [
    toggle('temperature', 'Temperature', !wired || problem.maxTemperature !== undefined, power !== undefined),
    toggle('nets', 'Nets', false, wired),
    toggle('tsvs', 'TSVs', true, wired && tiers > 1),
    toggle('routes', 'Routes', false, routed),
    toggle('overflow', 'Overflow', false, routed),
  ]);
  // Blocks are plain under a heat map, so that the picture has only one legend.
  const fill = builder.shows('temperature') ? 'edge' : builder.tones();
  const pages = pageViews(problem).map((page) => {
    const layers = builder.draw({
      dies: () => dieLayers(problem, page),
      blocks: () => moduleLayer(problem, plan, page, fill),
      temperature: () => temperatureLayers(problem, plan, page),
      borders: () => borderLayer(problem, plan, page),
      nets: () => netLayer(problem, plan, page),
      tsvs: () => tsvLayers(problem, plan, page),
      routes: () => routeLayers(problem, plan),
      overflow: () => overflowLayers(problem, plan),
    });
    return layoutPage(page.title, page.bounds, layers, page.panels);
  });
  return builder.scene(pages);
}
