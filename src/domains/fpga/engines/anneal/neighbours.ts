import { type Connectivity, indicesWhere } from '../../../../core/netlist.ts';

/** The held blocks that share a net with one that is not held. No other held block bears on a placer's choices. */
export function heldNeighbours(nets: Connectivity, isHeld: (block: number) => boolean): Int32Array {
  const { blockCount, blockStart, netsOfBlock } = nets;
  const held = indicesWhere(blockCount, isHeld);
  if (held.length === 0) return held;
  const isLive = new Uint8Array(nets.netCount);
  for (let block = 0; block < blockCount; block++)
    if (!isHeld(block)) for (let at = blockStart[block]; at < blockStart[block + 1]; at++) isLive[netsOfBlock[at]] = 1;
  return held.filter((block) => {
    for (let at = blockStart[block]; at < blockStart[block + 1]; at++) if (isLive[netsOfBlock[at]]) return true;
    return false;
  });
}
