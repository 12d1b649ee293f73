import type { Scale, Tones } from '../contracts/scene.ts';

export interface BlockGroups {
  readonly names: readonly string[];
  readonly groupOfBlock: ArrayLike<number>;
}

export function groupTones(title: string, { names, groupOfBlock }: BlockGroups): Tones {
  return {
    legend: { kind: 'categories', title, names },
    values: new Uint8Array(groupOfBlock),
    amounts: new Float32Array(),
  };
}

/** Picks the tones of some items. An item beyond the end of the tones gets tone 0. */
export function tonesAt(tones: Tones, items: Int32Array): Tones {
  const values = new Uint8Array(items.length);
  const amounts = new Float32Array(tones.amounts.length > 0 ? items.length : 0);
  for (let at = 0; at < values.length; at++) values[at] = tones.values[items[at]];
  for (let at = 0; at < amounts.length; at++) amounts[at] = tones.amounts[items[at]];
  return { legend: tones.legend, values, amounts };
}

export function linearScale(kind: Scale['kind'], title: string, unit: string, low: number, high: number): Scale {
  return { kind, title, unit, low, high, logarithmic: false };
}

export function logScale(kind: Scale['kind'], title: string, unit: string, low: number, high: number): Scale {
  return { kind, title, unit, low, high, logarithmic: true };
}

/** Maps values onto the 256 tones of a scale. A value beyond either end gets the tone of that end. */
export function scaleTones(values: ArrayLike<number>, legend: Scale): Tones {
  const warp = legend.logarithmic ? Math.log : (value: number): number => value;
  const low = warp(legend.low);
  const gain = 255 / (warp(legend.high) - low || 1);
  const tones = new Uint8ClampedArray(values.length);
  for (let i = 0; i < values.length; i++) tones[i] = (warp(values[i]) - low) * gain;
  // Grey is kept for what has not changed at all, which a negative value stands for.
  if (legend.kind === 'change') for (let i = 0; i < values.length; i++) if (values[i] >= 0) tones[i] ||= 1;
  return { legend, values: new Uint8Array(tones.buffer), amounts: new Float32Array(values) };
}

/** Maps values onto a linear scale from zero to the largest of them, or to `minHigh` if that is larger. */
export function tonesFromZero(
  values: Float32Array | Float64Array,
  kind: Scale['kind'],
  title: string,
  unit: string,
  minHigh = 0,
): Tones {
  let high = minHigh;
  for (let i = 0; i < values.length; i++) high = Math.max(high, values[i]);
  return scaleTones(values, linearScale(kind, title, unit, 0, high));
}
