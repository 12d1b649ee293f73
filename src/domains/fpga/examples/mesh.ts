import { type BlifWriter, parity } from './blif-writer.ts';

const TILES_PER_SIDE = 3;

/**
 * A square array of registers, each the XOR of its west and south neighbours. Laid out as drawn, every net has the
 * smallest box that its number of logic blocks allows, so that layout is optimal: `bbCost` is 0.04 n² + 0.02 n.
 */
export function mesh(blif: BlifWriter, side: number): void {
  const tile = (index: number): number => Math.floor((index * TILES_PER_SIDE) / side);
  const below = blif.bus('south', side);
  blif.bus('west', side).forEach((input, y) => {
    let west = input;
    for (let x = 0; x < side; x++) {
      west = blif.register(`tile${tile(y) * TILES_PER_SIDE + tile(x)}/x${x}y${y}`, [west, below[x]], parity);
      below[x] = west;
    }
    if (y < side - 1) blif.output(west);
  });
  blif.output(...below);
}
