import { borderOf } from '../../../algorithms/packing/pieces.ts';
import type { Layer } from '../../../core/contracts/scene.ts';
import type { MacroProblem, Region } from '../model.ts';

/** In shares of the die's longer side. */
const DASH = 0.012;
const LABEL_SIZE = 0.022;
const MOST_DASHES_A_LINE = 200;

function dashed(lines: readonly number[], length: number): number[] {
  const dashes: number[] = [];
  for (let at = 0; at < lines.length; at += 4) {
    const [x, y, across, up] = [lines[at], lines[at + 1], lines[at + 2] - lines[at], lines[at + 3] - lines[at + 1]];
    // An odd number of parts, so that a line starts and ends with a dash.
    const parts = 2 * Math.min(Math.round((across + up) / length / 2), MOST_DASHES_A_LINE) + 1;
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
  const style = { kind: 'lines', id: 'regions', stroke: 'region', opacity: 1 } as const;
  const labelPoint = ({ boxes }: Region): number[] => {
    const { x, y, width, height } = boxes.reduce((best, box) =>
      box.y + box.height > best.y + best.height ? box : best,
    );
    // Above the region, where its blocks do not hide it, unless the die ends there.
    const isAtTop = y + height + size > die.y + die.height;
    return [x + width / 2, y + height + (isAtTop ? -0.75 : 0.75) * size];
  };
  const texts = regions.map(({ name, kind }) => `${name} (${kind})`);
  return [
    { ...style, segments: Float32Array.from(linesOf('fence')), width: 3 },
    {
      ...style,
      segments: Float32Array.from([...linesOf('region'), ...dashed(linesOf('guide'), DASH * side)]),
      width: 1.5,
    },
    { kind: 'labels', id: 'regions', points: Float32Array.from(regions.flatMap(labelPoint)), texts, size },
  ];
}
