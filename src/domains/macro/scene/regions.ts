import { borderOf } from '../../../algorithms/packing/pieces.ts';
import type { Layer } from '../../../core/contracts/scene.ts';
import { type Label, labelLayer, lineLayer } from '../../../core/picture/layers.ts';
import type { MacroProblem, Region } from '../model.ts';

/** These are shares of the die's longer side. */
const DASH = 0.012;
const LABEL_SIZE = 0.022;
const MAX_DASHES_PER_LINE = 200;

function dashed(lines: readonly number[], length: number): number[] {
  const dashes: number[] = [];
  for (let at = 0; at < lines.length; at += 4) {
    const [x, y, across, up] = [lines[at], lines[at + 1], lines[at + 2] - lines[at], lines[at + 3] - lines[at + 1]];
    // The number of parts is odd, so that a line starts and ends with a dash.
    const parts = 2 * Math.min(Math.round((across + up) / length / 2), MAX_DASHES_PER_LINE) + 1;
    for (let part = 0; part < parts; part += 2)
      for (const share of [part / parts, (part + 1) / parts]) dashes.push(x + share * across, y + share * up);
  }
  return dashes;
}

/** A fence has a thick border, a guide a dashed one, and any other region a thin one. */
export function regionLayers({ regions, die }: MacroProblem): Layer[] {
  const side = Math.max(die.width, die.height);
  const size = LABEL_SIZE * side;
  const linesOf = (wanted: Region['kind']): number[] =>
    regions.flatMap(({ kind, boxes }) => (kind === wanted ? borderOf(boxes) : []));
  const labels = regions.map(({ name, kind, boxes }): Label => {
    const { x, y, width, height } = boxes.reduce((best, box) =>
      box.y + box.height > best.y + best.height ? box : best,
    );
    // The label goes above the region, where blocks do not hide it, unless the die ends there.
    const isAtTop = y + height + size > die.y + die.height;
    return [`${name} (${kind})`, x + width / 2, y + height + (isAtTop ? -0.75 : 0.75) * size];
  });
  return [
    lineLayer(linesOf('fence'), 'region', 1, 3),
    lineLayer([...linesOf('region'), ...dashed(linesOf('guide'), DASH * side)], 'region', 1, 1.5),
    labelLayer(labels, size),
  ];
}
