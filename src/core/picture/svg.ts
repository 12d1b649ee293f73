import type { BlockLayer, HeatLayer, Layer, Legend, Page, RectLayer, Scene } from '../contracts/scene.ts';
import { formatNumber } from '../text.ts';
import { legendsOf, showsAt } from './layers.ts';
import { escapeMarkup } from './markup.ts';
import { cssColor, fillColor, THEMES, type Theme, type ThemeName, toneColors } from './palette.ts';

const PAGE_PIXELS = 960;
const PAGES_PER_ROW = 2;
const MARGIN = 24;
const LEGEND_ROW = 22;
const MAX_LEGEND_ENTRIES = 12;
/** Up to this many, each block is a separate element that shows its name on hover. More blocks are merged by colour. */
const MAX_NAMED_BLOCKS = 10_000;

interface SvgOptions {
  readonly title: string;
  readonly blockNames: readonly string[];
  readonly theme: ThemeName;
}

function short(value: number): number {
  return Math.round(value * 1000) / 1000;
}

function rectPath(x: number, y: number, width: number, height: number): string {
  return `M${short(x)} ${short(y)}h${short(width)}v${short(height)}h${short(-width)}z`;
}

function mergeByColor(count: number, colorOf: (index: number) => number, pathOf: (index: number) => string): string {
  const paths = new Map<number, string>();
  for (let index = 0; index < count; index++)
    paths.set(colorOf(index), (paths.get(colorOf(index)) ?? '') + pathOf(index));
  return [...paths].map(([color, path]) => `<path fill="${cssColor(color)}" d="${path}"/>`).join('\n');
}

function rectsSvg(layer: RectLayer | BlockLayer, theme: Theme, blockNames: readonly string[]): string {
  const { rects, fill } = layer;
  const colorOf = (index: number): number => fillColor(fill, index, theme);
  const pathOf = (index: number): string =>
    rectPath(rects[4 * index], rects[4 * index + 1], rects[4 * index + 2], rects[4 * index + 3]);
  if (layer.kind === 'rects' || layer.blocks.length > MAX_NAMED_BLOCKS)
    return mergeByColor(rects.length / 4, colorOf, pathOf);
  return Array.from(
    layer.blocks,
    (block, index) =>
      `<path fill="${cssColor(colorOf(index))}" d="${pathOf(index)}"><title>${escapeMarkup(blockNames[block])}</title></path>`,
  ).join('\n');
}

function heatSvg({ bounds, columns, rows, tones }: HeatLayer): string {
  const width = bounds.width / columns;
  const height = bounds.height / rows;
  const cells = mergeByColor(
    columns * rows,
    (cell) => toneColors(tones.legend.kind)[tones.values[cell]],
    (cell) =>
      rectPath(bounds.x + (cell % columns) * width, bounds.y + Math.floor(cell / columns) * height, width, height),
  );
  return `<g shape-rendering="crispEdges">${cells}</g>`;
}

function layerSvg(layer: Layer, theme: Theme, scale: number, blockNames: readonly string[]): string {
  if ('rects' in layer) {
    const rects = rectsSvg(layer, theme, blockNames);
    return typeof layer.fill === 'string' ? `<g class="${layer.fill}">${rects}</g>` : rects;
  }
  if (layer.kind === 'heat') return heatSvg(layer);
  if (layer.kind === 'labels') {
    const texts = layer.texts.map(
      (text, i) =>
        `<text x="${short(layer.points[2 * i])}" y="${short(-layer.points[2 * i + 1])}">${escapeMarkup(text)}</text>`,
    );
    const type = `font-size="${layer.size}" text-anchor="middle" dominant-baseline="central"`;
    return `<g transform="scale(1 -1)" fill="${cssColor(theme.text)}" ${type}>${texts.join('')}</g>`;
  }
  // Each line is a separate element, so that overlapping lines add up as they do on the canvas.
  const lines: string[] = [];
  for (let at = 0; at < layer.segments.length; at += 4) {
    lines.push(`<path d="M${Array.from(layer.segments.subarray(at, at + 4), short).join(' ')}"/>`);
  }
  const stroke = `stroke="${cssColor(theme[layer.stroke])}" stroke-opacity="${short(layer.opacity)}"`;
  return `<g ${stroke} stroke-width="${((layer.width || 1) / scale).toPrecision(3)}">${lines.join('')}</g>`;
}

function legendSvg(legend: Legend, y: number): string {
  const colors = toneColors(legend.kind);
  const text = (x: number, content: string, anchor = 'start'): string =>
    `<text x="${x}" y="${y + 10}" text-anchor="${anchor}">${escapeMarkup(content)}</text>`;
  const swatch = (x: number, width: number, tone: number): string =>
    `<path fill="${cssColor(colors[tone])}" d="${rectPath(x, y, width, 11)}"/>`;
  if (legend.kind !== 'categories') {
    const ramp = Array.from({ length: 64 }, (_, step) => swatch(200 + 3 * step, 3.5, 4 * step));
    const high = `${formatNumber(legend.high, 3)} ${legend.unit}${legend.logarithmic ? ' (log scale)' : ''}`;
    return text(MARGIN, legend.title) + text(194, formatNumber(legend.low, 3), 'end') + ramp.join('') + text(400, high);
  }
  if (legend.names.length > MAX_LEGEND_ENTRIES) return text(MARGIN, `${legend.title}: ${legend.names.length} groups`);
  const pitch = Math.min(130, PAGE_PIXELS / legend.names.length);
  return legend.names
    .map((name, tone) => swatch(MARGIN + tone * pitch, 11, tone) + text(MARGIN + tone * pitch + 16, name))
    .join('');
}

function scaleOf({ bounds }: Page): number {
  return PAGE_PIXELS / Math.max(bounds.width, bounds.height);
}

function drawnLayers(page: Page): Layer[] {
  return page.layers.filter((layer) => showsAt(layer, scaleOf(page)));
}

/** Draws the pages in rows of two, with their legends below them. */
export function sceneToSvg(scene: Scene, { title, blockNames, theme: themeName }: SvgOptions): string {
  const theme = THEMES[themeName];
  const pages: string[] = [];
  let width = PAGE_PIXELS + 2 * MARGIN;
  let bottom = 0;
  for (let first = 0; first < scene.pages.length; first += PAGES_PER_ROW) {
    const row = scene.pages.slice(first, first + PAGES_PER_ROW);
    bottom += MARGIN + Math.ceil(Math.max(...row.map((page) => page.bounds.height * scaleOf(page))));
    let left = MARGIN;
    for (const page of row) {
      const { bounds } = page;
      const scale = scaleOf(page);
      const matrix = [scale, 0, 0, -scale, left - bounds.x * scale, bottom + bounds.y * scale];
      left += Math.ceil(bounds.width * scale) + MARGIN;
      const body = drawnLayers(page)
        .map((layer) => layerSvg(layer, theme, scale, blockNames))
        .join('\n');
      pages.push(`<g transform="matrix(${matrix.join(' ')})">\n${body}\n</g>`);
    }
    width = Math.max(width, left);
  }
  const legends = legendsOf(scene.pages.flatMap(drawnLayers));
  const height = bottom + MARGIN + legends.length * LEGEND_ROW;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif">`,
    `<title>${escapeMarkup(title)}</title>`,
    `<rect width="100%" height="100%" fill="${cssColor(theme.background)}"/>`,
    ...pages,
    `<g font-size="12" fill="${cssColor(theme.text)}">`,
    ...legends.map((legend, row) => legendSvg(legend, bottom + 16 + row * LEGEND_ROW)),
    '</g>\n</svg>\n',
  ].join('\n');
}
