/** The radius of the hole, as a share of the plate's side. */
const HOLE = 0.22;

/** The matrix of a square plate of triangles with a round hole, in Matrix Market form. */
export function plate(side: number): string {
  const middle = (side - 1) / 2;
  const radius = HOLE * side;
  const rowOfPoint = new Int32Array(side * side);
  const entries: string[] = [];
  let rows = 0;
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      if ((x - middle) * (x - middle) + (y - middle) * (y - middle) < radius * radius) continue;
      const point = y * side + x;
      rowOfPoint[point] = ++rows;
      const earlier = [x > 0 ? point - 1 : -1, point - side, x > 0 ? point - side - 1 : -1];
      for (const other of [point, ...earlier])
        if (rowOfPoint[other] > 0) entries.push(`${rows} ${rowOfPoint[other]}\n`);
    }
  }
  return `%%MatrixMarket matrix coordinate pattern symmetric\n${rows} ${rows} ${entries.length}\n${entries.join('')}`;
}
