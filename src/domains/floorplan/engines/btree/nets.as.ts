// The incremental cost of wire and TSVs, in quanta.
import {
  HEIGHT,
  LINKS,
  LINKS_END,
  NET_BOX,
  NET_INNER_BOX,
  NET_PAD_BOX,
  NET_PINS,
  NET_PINS_END,
  NET_STAMP,
  NET_TRIAL_BOX,
  NET_WEIGHT,
  ORIENTATION,
  QUANTA,
  SLOT_BYTES,
  SLOT_OFFSET_X,
  SLOT_OFFSET_Y,
  SLOT_POSITION,
  SLOTS,
  SLOTS_END,
  TIER,
  TOUCHED_NETS,
  WIDE_LINKS,
  WIDTH,
  X,
  Y,
} from './layout.as';

/** The cost of one unit in each lane of a net's box. */
let laneCosts: v128 = i16x8.splat(1);
let stamp: i32 = 0;
let touchedEnd: usize = 0;

export function setTsvCost(quanta: i16): void {
  laneCosts = i16x8(1, 1, quanta, 0, 1, 1, quanta, 0);
}

/** Moves a block's pins to where they would be if the block were at `place`. */
export function placePins(block: usize, place: usize): void {
  const orientation = load<i32>(place, ORIENTATION);
  const width = load<f32>(place, WIDTH) * f32(QUANTA);
  const height = load<f32>(place, HEIGHT) * f32(QUANTA);
  const centreX = load<f32>(place, X) * f32(QUANTA) + 0.5 * width;
  const centreY = load<f32>(place, Y) * f32(QUANTA) + 0.5 * height;
  const tier = load<i32>(place, TIER);
  const turn = usize(orientation & 1) * 4;
  const end = load<usize>(block, SLOTS_END);
  for (let slot = load<usize>(block, SLOTS); slot < end; slot += SLOT_BYTES) {
    const x = i32(centreX + load<f32>(slot + turn, SLOT_OFFSET_X) * select<f32>(-width, width, orientation & 2));
    const y = i32(centreY + load<f32>(slot - turn, SLOT_OFFSET_Y) * select<f32>(-height, height, orientation & 4));
    const position = i32x4(x, y, tier, 0);
    v128.store(slot, i16x8.narrow_i32x4_s(position, i32x4.neg(position)), SLOT_POSITION);
  }
}

export function boxOf(net: usize): v128 {
  let box = v128.load(net, NET_PAD_BOX);
  let pin = load<usize>(net, NET_PINS);
  const end = load<usize>(net, NET_PINS_END);
  do {
    box = i16x8.min_s(box, i16x8.min_s(v128.load(load<usize>(pin)), v128.load(load<usize>(pin, 4))));
    pin += 8;
  } while (pin < end);
  return box;
}

/** Renews both boxes of a wide net. */
export function measureWideNet(net: usize): void {
  let box = v128.load(net, NET_PAD_BOX);
  let inner = box;
  for (let pin = load<usize>(net, NET_PINS); pin < load<usize>(net, NET_PINS_END); pin += 4) {
    const position = v128.load(load<usize>(pin));
    inner = i16x8.min_s(inner, i16x8.max_s(box, position));
    box = i16x8.min_s(box, position);
  }
  v128.store(net, box, NET_BOX);
  v128.store(net, inner, NET_INNER_BOX);
}

function centreOf(place: usize): v128 {
  const x = i32((load<f32>(place, X) + 0.5 * load<f32>(place, WIDTH)) * f32(QUANTA));
  const y = i32((load<f32>(place, Y) + 0.5 * load<f32>(place, HEIGHT)) * f32(QUANTA));
  const position = i32x4(x, y, load<i32>(place, TIER), 0);
  return i16x8.narrow_i32x4_s(position, i32x4.neg(position));
}

/**
 * Estimates the change in cost of a block's wide nets, whose pins are too many to visit in each move. The block pays
 * for the distance by which its centre lies outside a net's inner box. So the outermost blocks gain by moving in, and
 * the others lose by moving out.
 */
export function tryWideNets(block: usize, place: usize): f32 {
  let change: f32 = 0;
  for (let link = load<usize>(block, WIDE_LINKS); link < load<usize>(block, LINKS_END); link += 4) {
    const net = load<usize>(link);
    const inner = v128.load(net, NET_INNER_BOX);
    const before = i16x8.min_s(inner, inline.always(centreOf(block)));
    const after = i16x8.min_s(inner, inline.always(centreOf(place)));
    let growth = i32x4.dot_i16x8_s(i16x8.sub(before, after), laneCosts);
    growth = i32x4.add(growth, v128.shuffle<i64>(growth, growth, 1, 1));
    change += f32(i32x4.extract_lane(growth, 0) + i32x4.extract_lane(growth, 1)) * load<f32>(net, NET_WEIGHT);
  }
  return change;
}

export function beginTrial(): void {
  stamp++;
  touchedEnd = load<usize>(TOUCHED_NETS);
}

/**
 * Returns the change in cost of a block's nets, skipping those that this trial has already counted. The pins of all the
 * moved blocks must be placed first.
 */
export function tryNets(block: usize): f32 {
  let change = f32x4.splat(0);
  let touched = touchedEnd;
  const end = load<usize>(block, WIDE_LINKS);
  for (let link = load<usize>(block, LINKS); link < end; link += 4) {
    const net = load<usize>(link);
    if (load<i32>(net, NET_STAMP) === stamp) continue;
    store<i32>(net, stamp, NET_STAMP);
    store<usize>(touched, net);
    touched += 4;
    const box = inline.always(boxOf(net));
    v128.store(net, box, NET_TRIAL_BOX);
    const growth = i32x4.dot_i16x8_s(i16x8.sub(v128.load(net, NET_BOX), box), laneCosts);
    change = f32x4.add(change, f32x4.mul(f32x4.convert_i32x4_s(growth), v128.load32_splat(net, NET_WEIGHT)));
  }
  touchedEnd = touched;
  change = f32x4.add(change, v128.shuffle<i64>(change, change, 1, 1));
  return f32x4.extract_lane(change, 0) + f32x4.extract_lane(change, 1);
}

export function keepTrial(): void {
  for (let entry = load<usize>(TOUCHED_NETS); entry < touchedEnd; entry += 4) {
    const net = load<usize>(entry);
    v128.store(net, v128.load(net, NET_TRIAL_BOX), NET_BOX);
  }
}
