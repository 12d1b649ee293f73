import type { HeatLayer, Tones } from '../contracts/scene.ts';
import type { Box } from '../geometry.ts';
import { pixelOf, toneColors } from './palette.ts';

/** RGBA pixels that cover `bounds`, row by row from the bottom. */
export interface Raster {
  readonly bounds: Box;
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint32Array;
}

function pixelColors({ legend }: Tones): Uint32Array {
  return toneColors(legend.kind).map(pixelOf);
}

/** Paints rectangles at no more than `size` pixels a side, for when they are too many to draw one by one. */
export function rasterizeRects(rects: Float32Array, tones: Tones, bounds: Box, size: number): Raster {
  const fit = size / Math.max(bounds.width, bounds.height);
  // A whole number of pixels per unit keeps a grid free of moiré.
  const scale = fit >= 1 ? Math.floor(fit) : fit;
  const width = Math.ceil(bounds.width * scale);
  const height = Math.ceil(bounds.height * scale);
  const pixels = new Uint32Array(width * height);
  const colors = pixelColors(tones);
  for (let index = 0; index < tones.values.length; index++) {
    const x = (rects[4 * index] - bounds.x) * scale;
    const y = (rects[4 * index + 1] - bounds.y) * scale;
    const right = Math.min(Math.ceil(x + rects[4 * index + 2] * scale), width);
    const top = Math.min(Math.ceil(y + rects[4 * index + 3] * scale), height);
    const color = colors[tones.values[index]];
    for (let row = Math.max(Math.floor(y), 0); row < top; row++) {
      for (let column = Math.max(Math.floor(x), 0); column < right; column++) pixels[row * width + column] = color;
    }
  }
  return { bounds: { ...bounds, width: width / scale, height: height / scale }, width, height, pixels };
}

/** Keeps every nth pixel, so that about `size` remain of the longer side. */
export function thumbnailOf(whole: Raster, size: number): Raster {
  const stride = Math.ceil(Math.max(whole.width, whole.height) / size);
  const [width, height] = [whole.width, whole.height].map((side) => Math.ceil(side / stride));
  const pixels = new Uint32Array(width * height);
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++)
      pixels[row * width + column] = whole.pixels[stride * (row * whole.width + column)];
  return { bounds: whole.bounds, width, height, pixels };
}

export function rasterizeHeat({ bounds, columns, rows, tones }: HeatLayer): Raster {
  const colors = pixelColors(tones);
  const pixels = new Uint32Array(tones.values).map((tone) => colors[tone]);
  return { bounds, width: columns, height: rows, pixels };
}
