/** Solves a small system whose matrix is symmetric and positive definite, so that it needs no pivoting. */
export function solveDense(matrix: readonly (readonly number[])[], values: readonly number[]): number[] {
  const size = values.length;
  const rows = matrix.map((row, index) => [...row, values[index]]);
  for (let pivot = 0; pivot < size; pivot++) {
    for (let row = 0; row < size; row++) {
      const factor = row === pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
      for (let column = pivot; column <= size; column++) rows[row][column] -= factor * rows[pivot][column];
    }
  }
  return rows.map((row, index) => row[size] / row[index]);
}

/** The dot product of the first `length` entries. */
export function dot(one: Float64Array, other: Float64Array, length = one.length): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += one[at] * other[at];
  return sum;
}
