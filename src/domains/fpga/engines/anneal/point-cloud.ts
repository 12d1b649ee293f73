// Points are interleaved x and y, and only those of the given blocks count or change.

/** Correlations closer to ±1 than this would blow rounding errors up. */
const MAX_CORRELATION = 0.9999;

/** The mean of one axis of interleaved points, and their mean distance from it. */
function meanAndSpread(points: Float32Array, axis: number, blocks: Int32Array): [number, number] {
  let sum = 0;
  for (let i = 0; i < blocks.length; i++) sum += points[2 * blocks[i] + axis];
  const mean = sum / blocks.length;
  let distance = 0;
  for (let i = 0; i < blocks.length; i++) distance += Math.abs(points[2 * blocks[i] + axis] - mean);
  return [mean, distance / blocks.length];
}

/** Replaces each point by `[xx, xy, yx, yy]` times its offset from the centre, keeping the centre. */
function transform(points: Float32Array, blocks: Int32Array, [xx, xy, yx, yy]: readonly number[]): void {
  const [centreX] = meanAndSpread(points, 0, blocks);
  const [centreY] = meanAndSpread(points, 1, blocks);
  for (let i = 0; i < blocks.length; i++) {
    const x = points[2 * blocks[i]] - centreX;
    const y = points[2 * blocks[i] + 1] - centreY;
    points[2 * blocks[i]] = centreX + xx * x + xy * y;
    points[2 * blocks[i] + 1] = centreY + yx * x + yy * y;
  }
}

/** Both axes drift towards the netlist's one weakest direction, which squeezes the points onto a diagonal. */
export function decorrelate(points: Float32Array, blocks: Int32Array): void {
  const [centreX] = meanAndSpread(points, 0, blocks);
  const [centreY] = meanAndSpread(points, 1, blocks);
  let [xx, xy, yy] = [0, 0, 0];
  for (let i = 0; i < blocks.length; i++) {
    const x = points[2 * blocks[i]] - centreX;
    const y = points[2 * blocks[i] + 1] - centreY;
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  if (!(xx > 0 && yy > 0)) return;
  const correlation = Math.max(-MAX_CORRELATION, Math.min(xy / Math.sqrt(xx * yy), MAX_CORRELATION));
  // The inverse square root of the correlation matrix, which turns the points as little as can be.
  const along = 1 / Math.sqrt(1 + correlation);
  const across = 1 / Math.sqrt(1 - correlation);
  const aspect = Math.sqrt(xx / yy);
  const same = (along + across) / 2;
  const other = (along - across) / 2;
  transform(points, blocks, [same, other * aspect, other / aspect, same]);
}

/**
 * With little to hold them, the points shrink to a dot. This blows them up to the spread of their anchors, but no
 * further than `widest`. They also move to their anchors' centre, unless they are `held` in place by fixed blocks.
 */
export function inflate(
  points: Float32Array,
  anchors: Float32Array,
  blocks: Int32Array,
  { widest, held }: { widest: number; held: boolean },
): void {
  const targets = [0, 1].map((axis) => meanAndSpread(anchors, axis, blocks));
  const shrink = Math.min(1, widest / Math.sqrt(targets[0][1] * targets[1][1]));
  targets.forEach(([anchorMean, anchorSpread], axis) => {
    const [pointMean, pointSpread] = meanAndSpread(points, axis, blocks);
    const gain = pointSpread > 0 ? (shrink * anchorSpread) / pointSpread : 0;
    const centre = held ? pointMean : anchorMean;
    for (let i = 0; i < blocks.length; i++)
      points[2 * blocks[i] + axis] = centre + (points[2 * blocks[i] + axis] - pointMean) * gain;
  });
}
