import { interpolateInferno, interpolatePlasma, interpolateViridis } from 'd3-scale-chromatic';
import type { Legend, Role, Tones } from '../contracts/scene.ts';

export type ThemeName = 'light' | 'dark';
export type Theme = Readonly<Record<Role, number>>;

/** Colours are 0xRRGGBB. */
export const THEMES: Readonly<Record<ThemeName, Theme>> = {
  light: {
    background: 0xf6f7f9,
    area: 0xe4e7ec,
    edge: 0xd5dae2,
    wire: 0x101828,
    text: 0x101828,
    accent: 0xe11d74,
    region: 0x2757d6,
    danger: 0xd92d20,
  },
  dark: {
    background: 0x0e1116,
    area: 0x1c222c,
    edge: 0x272f3c,
    wire: 0xf2f4f7,
    text: 0xf2f4f7,
    accent: 0xff5ca1,
    region: 0x7ca4ff,
    danger: 0xff6b5e,
  },
};

/**
 * Data colours are the same in both themes. The first seven are Okabe and Ito's, which colour-blind readers can tell
 * apart.
 */
const CATEGORIES = [
  0x56b4e9, 0xe69f00, 0x009e73, 0xcc79a7, 0x0072b2, 0xd55e00, 0xf0e442, 0x8e7cc3, 0x98a2b3, 0x7fd1ae, 0xa6761d,
  0xf4a6a0,
];

const TONES = 256;
const UNCHANGED = 0x8b95a7;

/** Samples a colour ramp. It leaves out the darkest tenth, which vanishes on a dark canvas. */
function ramp(interpolate: (at: number) => string): Uint32Array {
  return Uint32Array.from({ length: TONES }, (_, tone) =>
    Number.parseInt(interpolate(0.1 + (0.9 * tone) / (TONES - 1)).slice(1), 16),
  );
}

const PALETTES = {
  categories: () => Uint32Array.from({ length: TONES }, (_, tone) => CATEGORIES[tone % CATEGORIES.length]),
  scale: () => ramp(interpolateViridis),
  heat: () => ramp(interpolateInferno),
  change: () => ramp((at) => interpolatePlasma(1.05 - at)).fill(UNCHANGED, 0, 1),
};

/** They are sampled on first use, since most commands draw nothing. */
const sampled: Partial<Record<Legend['kind'], Uint32Array>> = {};

/** The colour of each tone. */
export function toneColors(kind: Legend['kind']): Uint32Array {
  sampled[kind] ??= PALETTES[kind]();
  return sampled[kind];
}

/** The colour of one item of a layer. */
export function fillColor(fill: Role | Tones, index: number, theme: Theme): number {
  return typeof fill === 'string' ? theme[fill] : toneColors(fill.legend.kind)[fill.values[index]];
}

export function cssColor(color: number): string {
  return `#${color.toString(16).padStart(6, '0')}`;
}

/** Black or white, whichever reads better on `color`. */
export function inkOn(color: number): number {
  const luma = 0.299 * (color >> 16) + 0.587 * ((color >> 8) & 255) + 0.114 * (color & 255);
  return luma > 135 ? 0x101828 : 0xffffff;
}

/** Converts a colour to opaque RGBA bytes, packed into a little-endian word. */
export function pixelOf(color: number): number {
  return (0xff000000 | ((color & 255) << 16) | (color & 0xff00) | (color >> 16)) >>> 0;
}
