import type { Layer, Scene, SceneView } from '../../../core/contracts/scene.ts';
import { type Box, union } from '../../../core/geometry.ts';
import { layoutPage, SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import { borders, lineLayer, rectLayer, whenZoomedIn } from '../../../core/picture/layers.ts';
import { pinPlaces } from '../metrics/wirelength.ts';
import { type Blockage, bodyOf, CELL, CLUSTER, MACRO, type MacroProblem, type Placement, PORT } from '../model.ts';
import { allReleased } from '../preplaced.ts';
import { movingBlockages } from '../shapes.ts';
import { coloringsOf, haloLayer, instanceLayer, outlineLayer, placedOfKinds } from './blocks.ts';
import { HEAT_MAPS } from './maps.ts';
import { regionLayers } from './regions.ts';

/** Rows show once they are this many pixels high. */
const ROW_PIXELS = 6;
/** Nets with more pins, such as clocks, would bury the others. */
const MAX_PINS_DRAWN = 32;
const MAX_WIRES = 30_000;

function dieLayers({ die, core, rows }: MacroProblem): Layer[] {
  const minScale = ROW_PIXELS / (rows[0]?.height ?? 1);
  return [
    rectLayer([core], 'area'),
    whenZoomedIn(minScale, lineLayer(borders(rows), 'text', 0.12)),
    lineLayer(borders([die]), 'text', 0.4),
  ];
}

/** Every blockage is crossed out. One that bars cells too is also filled. */
function blockageLayers(blockages: readonly Blockage[]): Layer[] {
  const crosses = blockages.flatMap(({ x, y, width, height }) => {
    const [right, top] = [x + width, y + height];
    return [x, y, right, top, right, y, x, top];
  });
  const hard = blockages.filter(({ barsCells }) => barsCells);
  return [rectLayer(hard, 'background'), lineLayer([...borders(blockages), ...crosses], 'text', 0.3)];
}

/** Draws a line from each net's first pin to its other pins, wherever one end is on a macro. */
function netLayer(problem: MacroProblem, placement: Placement): Layer {
  const { netCount, netStart, blockOfPin } = problem.netlist;
  const { x, y } = pinPlaces(problem, placement);
  const ends: number[] = [];
  for (let net = 0; net < netCount && ends.length < 4 * MAX_WIRES; net++) {
    const first = netStart[net];
    if (netStart[net + 1] - first > MAX_PINS_DRAWN) continue;
    for (let pin = first + 1; pin < netStart[net + 1]; pin++) {
      const touchesMacro = problem.kind[blockOfPin[first]] === MACRO || problem.kind[blockOfPin[pin]] === MACRO;
      if (touchesMacro && !Number.isNaN(x[first] + x[pin])) ends.push(x[first], y[first], x[pin], y[pin]);
    }
  }
  const opacity = Math.min(0.5, 12 / Math.sqrt(ends.length / 4 + 1));
  const note = ends.length >= 4 * MAX_WIRES ? 'Only the first nets are drawn.' : undefined;
  return { ...lineLayer(ends, 'wire', opacity), note };
}

/** The die, with the pads that lie outside it. */
function boundsOf(problem: MacroProblem): Box {
  const { own, die } = problem;
  return placedOfKinds(problem, own, [PORT]).reduce((box, block) => union(box, bodyOf(problem, own, block)), die);
}

export function scene(design: MacroProblem, placement: Placement, view: SceneView): Scene {
  const problem = allReleased(design);
  const { kind, netlist, halos, regions } = problem;
  const blockages = [...problem.blockages, ...movingBlockages(problem, placement)];
  const wired = netlist.netCount > 0;
  const hasCells = kind.includes(CELL) || kind.includes(CLUSTER);
  const builder = new SceneBuilder(view, coloringsOf(problem, placement), [
    toggle('cells', kind.includes(CLUSTER) ? 'Clusters' : 'Cells', true, hasCells),
    toggle('halos', 'Halos', true, halos.size > 0),
    toggle('blockages', 'Blockages', true, blockages.length > 0),
    toggle('regions', 'Regions', true, regions.length > 0),
    toggle('nets', 'Macro nets', false, wired && kind.includes(MACRO)),
    ...HEAT_MAPS.map(({ id, title }) => toggle(id, title, false, wired || id === 'density')),
  ]);
  const layers = builder.draw({
    die: () => dieLayers(problem),
    blockages: () => blockageLayers(blockages),
    blocks: () => instanceLayer(problem, placement, builder.tones(), !hasCells || builder.shows('cells')),
    // A heat map hides what is under it, so only the last one chosen is drawn.
    heat: () => HEAT_MAPS.findLast(({ id }) => builder.shows(id))?.draw(problem, placement),
    outlines: () => outlineLayer(problem, placement),
    halos: () => haloLayer(problem, placement),
    regions: () => regionLayers(problem),
    nets: () => netLayer(problem, placement),
  });
  return builder.scene([layoutPage('Die', boundsOf(problem), layers)]);
}
