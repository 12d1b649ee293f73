import { exponentialQuantiles } from '../../../../algorithms/search/cooling.ts';
import { clamp } from '../../../../core/geometry.ts';
import { netsOf } from '../../../../core/netlist.ts';
import { TURNED } from '../../../../core/orientation.ts';
import { turnsOf } from '../../shapes.ts';
import type { Task } from '../task.ts';
import * as at from './layout.as.ts';

const MAX_LANE = 32_767;
const FAR_AWAY = -1e9;

/** The kernel's memory for a task, without the places of its blocks; see layout.as.ts. `side` is its unit of length. */
export function buildImage({ problem, pieces, movable, wires }: Task, side: number): Uint8Array {
  const { nets, offsets } = wires;
  const pinCount = nets.blockOfPin.length;
  const groupCount = Math.ceil(pieces.length / 4);
  let size = at.HEADER_BYTES;
  const [blocks, netRecords, groups, slots, pinLists, links, movables, nearGroups, touchedNets] = [
    pieces.length * at.BLOCK_BYTES,
    nets.netCount * at.NET_BYTES,
    groupCount * at.GROUP_BYTES,
    (offsets ? pinCount : nets.blockCount) * at.SLOT_BYTES,
    4 * (pinCount + nets.netCount),
    4 * nets.netsOfBlock.length,
    4 * movable.length,
    4 * (groupCount + 1),
    4 * nets.netCount,
  ].map((bytes) => {
    const address = size;
    size += 16 * Math.ceil(bytes / 16);
    return address;
  });
  const buffer = new ArrayBuffer(size);
  const [words, floats, lanes] = [new Int32Array(buffer), new Float32Array(buffer), new Int16Array(buffer)];
  const blockAt = (block: number): number => blocks + block * at.BLOCK_BYTES;
  const netAt = (net: number): number => netRecords + net * at.NET_BYTES;

  words.set(
    [
      blocks,
      blockAt(pieces.length),
      movables,
      movable.length,
      netRecords,
      netAt(nets.netCount),
      groups,
      groups + groupCount * at.GROUP_BYTES,
      nearGroups,
      touchedNets,
      problem.tiers,
    ],
    at.BLOCKS / 4,
  );
  floats.set(exponentialQuantiles(at.THRESHOLD_COUNT), at.THRESHOLDS / 4);
  words.set(movable.map(blockAt), movables / 4);
  words.set(nets.netsOfBlock.map(netAt), links / 4);
  floats.fill(FAR_AWAY, groups / 4, (groups + groupCount * at.GROUP_BYTES) / 4);

  // Pins at centres share their block's one slot.
  const slotCounts = new Int32Array(pieces.length).fill(offsets ? 0 : 1, 0, nets.blockCount);
  if (offsets) for (const block of nets.blockOfPin) slotCounts[block]++;
  const nextSlot = new Int32Array(pieces.length);
  const totalPower = problem.power?.reduce((sum, watts) => sum + watts, 0) || 1;
  let slot = slots;
  pieces.forEach((piece, block) => {
    const record = blockAt(block);
    const lane = groups + (block >> 2) * at.GROUP_BYTES + 4 * (block & 3);
    const own = block < nets.blockCount ? netsOf(nets, block) : new Int32Array();
    const firstLink = links + 4 * (nets.blockStart[block] ?? 0);
    const lengths = [
      piece.area / side,
      piece.minWidth,
      piece.maxWidth,
      piece.left,
      piece.bottom,
      piece.right,
      piece.top,
    ];
    floats.set(
      lengths.map((length) => length / side),
      (record + at.AREA) / 4,
    );
    words[(record + at.TURNS) / 4] = turnsOf(problem, piece) & (offsets ? ~0 : TURNED);
    words[(record + at.ONLY_TIER) / 4] = piece.tier ?? -1;
    floats[(record + at.POWER) / 4] = (problem.power?.[block] ?? 0) / totalPower;
    floats[(record + at.PULL) / 4] = own.reduce((sum, net) => sum + wires.weights[net], 0);
    nextSlot[block] = slot;
    words.set(
      [slot, slot + slotCounts[block] * at.SLOT_BYTES, firstLink, firstLink + 4 * own.length, lane],
      (record + at.SLOTS) / 4,
    );
    slot += slotCounts[block] * at.SLOT_BYTES;
  });
  for (let group = 0; group < groupCount; group++)
    floats.set([0.5, 0.5, 0.5, 0.5], (groups + group * at.GROUP_BYTES + at.SEVERITIES) / 4);

  let entry = pinLists / 4;
  for (let net = 0; net < nets.netCount; net++) {
    const record = netAt(net);
    words[(record + at.NET_PINS) / 4] = 4 * entry;
    for (let pin = nets.netStart[net]; pin < nets.netStart[net + 1]; pin++) {
      const block = nets.blockOfPin[pin];
      words[entry++] = nextSlot[block];
      if (!offsets) continue;
      floats.set(offsets.subarray(2 * pin, 2 * pin + 2), (nextSlot[block] + at.SLOT_OFFSET_X) / 4);
      nextSlot[block] += at.SLOT_BYTES;
    }
    if (entry % 2 === 1) words[entry] = words[entry++ - 1];
    words[(record + at.NET_PINS_END) / 4] = 4 * entry;
    floats[(record + at.NET_WEIGHT) / 4] = wires.weights[net];
    // To move a pad onto the outline changes its nets by a constant.
    const [left, bottom, right, top] = wires.padBoxes
      .subarray(4 * net, 4 * net + 4)
      .map((edge) => at.QUANTA * clamp(edge / side, 0, 1));
    const padBox = wires.hasPad(net) ? [left, bottom, 0, 0, -right, -top, 0, 0] : new Array<number>(8).fill(MAX_LANE);
    lanes.set(padBox, (record + at.NET_PAD_BOX) / 2);
  }
  return new Uint8Array(buffer);
}
