/** Cheng's crossing counts (RISA, ICCAD 1994) for nets of 1 to 50 pins, as VPR 4.30 interpolates them. */
const CROSSINGS = [
  1.0, 1.0, 1.0, 1.0828, 1.1536, 1.2206, 1.2823, 1.3385, 1.3991, 1.4493, 1.4974, 1.5455, 1.5937, 1.6418, 1.6899, 1.7304,
  1.7709, 1.8114, 1.8519, 1.8924, 1.9288, 1.9652, 2.0015, 2.0379, 2.0743, 2.1061, 2.1379, 2.1698, 2.2016, 2.2334,
  2.2646, 2.2958, 2.3271, 2.3583, 2.3895, 2.4187, 2.4479, 2.4772, 2.5064, 2.5356, 2.561, 2.5864, 2.6117, 2.6371, 2.6625,
  2.6887, 2.7148, 2.741, 2.7671, 2.7933,
];
const CROSSINGS_PER_FURTHER_PIN = 0.02616;

/** VPR divides wire by this nominal channel width to give `bbCost`. */
export const CHANNEL_WIDTH = 100;

/** By how much a net's wire is expected to exceed the half-perimeter of its bounding box. */
export function netWeight(pins: number): number {
  if (pins <= CROSSINGS.length) return CROSSINGS[pins - 1];
  return CROSSINGS[CROSSINGS.length - 1] + CROSSINGS_PER_FURTHER_PIN * (pins - CROSSINGS.length);
}
