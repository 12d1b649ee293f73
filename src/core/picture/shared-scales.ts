// A picture fits its scales to its own values. Side by side, the one with the lower peak would then look as hot as the
// other, or hotter. So pictures that are compared get one scale for each quantity.

import { groups } from 'd3-array';
import type { Legend, Page, Scale } from '../contracts/scene.ts';
import { tonesOf } from './layers.ts';
import { scaleTones } from './tones.ts';

function quantityOf({ kind, title, unit, logarithmic }: Scale): string {
  return JSON.stringify([kind, title, unit, logarithmic]);
}

/** For each quantity among the legends, one scale that spans them all. */
export function sharedScales(legends: readonly Legend[]): Scale[] {
  const scales = legends.filter((legend) => legend.kind !== 'categories');
  return groups(scales, quantityOf).map(([, same]) => {
    const ends = same.flatMap(({ low, high }) => [low, high]);
    const [least, most] = [Math.min(...ends), Math.max(...ends)];
    // A scale runs downwards where the least value is the worst, as with slack.
    const falls = same.some(({ low, high }) => low > high);
    return { ...same[0], low: falls ? most : least, high: falls ? least : most };
  });
}

/** Colours a page by the shared scales. A layer that they do not change stays the same object. */
export function onScales(page: Page, scales: readonly Scale[]): Page {
  const layers = page.layers.map((layer) => {
    const { legend, amounts } = tonesOf(layer) ?? {};
    if (!legend || !amounts || legend.kind === 'categories') return layer;
    const [shared] = sharedScales([legend, ...scales]);
    if (shared.low === legend.low && shared.high === legend.high) return layer;
    const tones = scaleTones(amounts, shared);
    return layer.kind === 'heat' ? { ...layer, tones } : { ...layer, fill: tones };
  });
  return layers.every((layer, at) => layer === page.layers[at]) ? page : { ...page, layers };
}
