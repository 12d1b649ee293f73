// Generated FPGA netlists of any size.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from 'd3-array';
import { CORPUS } from '../scripts/corpus.ts';
import { Random } from '../src/core/random.ts';
import { timed } from './measure.ts';

/** The mesh of `example:mesh-N` as BLIF, with its names and its order shuffled. */
export function shuffledMesh(side: number): string {
  const [numbers, order] = [1, 2].map((seed) => new Random(seed).shuffle(Int32Array.from(range(side * side))));
  const nameAt = (x: number, y: number): string => (x < 0 ? `w${y}` : y < 0 ? `s${x}` : `n${numbers[y * side + x]}`);
  const inputs = range(side).flatMap((at) => [nameAt(-1, at), nameAt(at, -1)]);
  const outputs = new Set(range(side).flatMap((at) => [nameAt(side - 1, at), nameAt(at, side - 1)]));
  const cells = Array.from(order, (cell) => {
    const [x, y] = [cell % side, Math.floor(cell / side)];
    const name = nameAt(x, y);
    return `.names ${nameAt(x - 1, y)} ${nameAt(x, y - 1)} ${name}.d\n10 1\n01 1\n.latch ${name}.d ${name} re clk 0\n`;
  });
  return `.model mesh\n.inputs clk ${inputs.join(' ')}\n.outputs ${[...outputs].join(' ')}\n${cells.join('')}.end\n`;
}

/** Each cell's net spans at least two sites by two, but for those at the edges, since pads count as inside the array. */
export const leastMeshCost = (side: number): number => (4 * side * side + 2 * side) / 100;

export function written(scratch: string, name: string, text: string): string {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

export function rentNetlist(scratch: string, blocks: number): string {
  const { stdout } = timed('python3', [join(CORPUS, '../rent-netlist'), String(blocks), '1']);
  return written(scratch, `rent-${blocks}.net`, stdout);
}
