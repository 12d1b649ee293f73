// Anneals the cells in one band of lines. A band changes nothing outside itself, and sees the other bands only through
// the snapshot, so bands can run on any threads in any order.
import * as layout from './layout.as';
import { copyNet, goalOf, keepPins, movePins, undoPins, useNetScratch } from './nets.as';
import {
  clamp,
  firstSegmentOf,
  insert,
  isSentinel,
  keepCells,
  linkAt,
  nextOf,
  pitchOf,
  poseOf,
  previousOf,
  pushed,
  pushedEnd,
  remove,
  segmentAt,
  segmentOf,
  siteOf,
  sitesPushed,
  spanOf,
  undoCells,
  useRowScratch,
} from './rows.as';

/** Of ten moves, so many stay in the cell's row, and so many aim at its optimal region. The rest go to an adjacent row. */
const ALONG = 3;
const AIMED = 3;
/** Pushing cells aside seldom gains more than this share of the distance, so most moves are rejected without their nets. */
const GAIN_OF_PUSHING: f32 = 0.5;

let randomState: u64 = 0;
let firstLine = 0;
let lastLine = 0;
/** The cell with which the current move exchanges places, or 0. */
let partner: usize = 0;

/** Draws a whole number below `bound`, from the high bits of Knuth's linear congruential generator. */
function below(bound: i32): i32 {
  randomState = randomState * (((<u64>0x5851f42d) << 32) | 0x4c957f2d) + 1;
  return <i32>(((randomState >> 32) * <u64>bound) >> 32);
}

function mirroredOf(cell: usize): i32 {
  return load<i32>(cell, layout.CELL_MIRRORED);
}

/** Slides a cell, or takes it past one or two of its neighbours. */
function moveAlong(cell: usize, mirrored: i32): bool {
  const hops = below(5) - 2;
  let link = previousOf(cell);
  let target = siteOf(cell);
  remove(cell);
  if (hops === 0 && load<bool>(layout.MAY_CROWD) && mirrored === mirroredOf(cell))
    target += (2 * below(2) - 1) * (1 + below(spanOf(cell)));
  for (let hop = 0; hop < hops; hop++) {
    link = nextOf(link);
    if (isSentinel(link)) return false;
    target += spanOf(link);
  }
  for (let hop = 0; hop > hops; hop--) {
    if (isSentinel(link)) return false;
    target -= spanOf(link);
    link = previousOf(link);
  }
  return insert(cell, link, target, mirrored, false);
}

/** Inserts a cell at a place on a line, or exchanges it with the cell that is there. */
function moveTo(cell: usize, line: i32, x: f32, mirrored: i32): bool {
  const segment = segmentAt(line, x);
  const site = <i32>((x - load<f32>(segment, layout.SEGMENT_X)) / pitchOf(segment));
  const aim = clamp(site, 0, load<i32>(segment, layout.SEGMENT_SITES) - 1);
  const other = linkAt(segment, aim);
  if (other === cell || other === previousOf(cell) || other === nextOf(cell)) return false;
  const isInGap = aim >= siteOf(other) + spanOf(other);
  const inserts = load<bool>(layout.MAY_CROWD) && (isInGap || below(4) === 0);
  if (!inserts && isSentinel(other)) return false;
  remove(cell);
  if (inserts) return insert(cell, other, aim - (spanOf(cell) >> 1), mirrored, true);
  const home = siteOf(cell) + ((spanOf(cell) - spanOf(other)) >> 1);
  const homeAfter = previousOf(cell);
  partner = other;
  remove(other);
  return (
    insert(cell, previousOf(other), siteOf(other) + ((spanOf(other) - spanOf(cell)) >> 1), mirrored, true) &&
    insert(other, homeAfter, home, mirroredOf(other), true)
  );
}

/** Returns the last line of the band that is not above `y`, searching from another line. */
function lineBelow(y: f32, from: i32): i32 {
  let line = from;
  while (line > firstLine && load<f32>(firstSegmentOf(line), layout.SEGMENT_Y) > y) line--;
  while (line < lastLine && load<f32>(firstSegmentOf(line + 1), layout.SEGMENT_Y) <= y) line++;
  return line;
}

/** Makes a random move in the rows. Returns false if it could not be made. */
function propose(cell: usize): bool {
  partner = 0;
  const kind = below(10);
  const mirrored = mirroredOf(cell) ^ (<i32>(below(4) === 0) & load<i32>(cell, layout.CELL_MAY_MIRROR));
  if (kind < ALONG) return moveAlong(cell, mirrored);
  let goal = poseOf(cell);
  let spread = (<f32>below(2048) / 1024 - 1) * load<f32>(layout.REACH);
  let line = load<i32>(segmentOf(cell), layout.SEGMENT_LINE);
  if (kind < ALONG + AIMED) {
    goal = goalOf(cell, goal);
    line = lineBelow(f32x4.extract_lane(goal, 1), line) + below(3) - 1;
    spread *= 0.5;
  } else line += 2 * below(2) - 1;
  return moveTo(cell, clamp(line, firstLine, lastLine), f32x4.extract_lane(goal, 0) + spread, mirrored);
}

/** Whether the proposed move lengthens the wires by less than `allowed`. */
function isAccepted(cell: usize, allowed: f32): bool {
  let change = movePins(cell, poseOf(cell));
  if (partner) change += movePins(partner, poseOf(partner));
  if (change >= allowed + <f32>sitesPushed * pitchOf(segmentOf(cell)) * GAIN_OF_PUSHING) return false;
  for (let at = pushed; at < pushedEnd; at += 4) change += movePins(load<usize>(at), poseOf(load<usize>(at)));
  return change < allowed;
}

function tryMove(cell: usize): void {
  const quantile = load<f32>(load<usize>(layout.QUANTILES) + 4 * <usize>below(layout.QUANTILE_COUNT));
  if (inline.always(propose(cell) && isAccepted(cell, quantile * load<f32>(layout.TEMPERATURE)))) {
    keepCells();
    keepPins();
  } else {
    undoCells();
    undoPins();
  }
}

function firstCellOf(segment: usize): usize {
  return nextOf(load<usize>(segment, layout.SEGMENT_HEAD));
}

/** Writes the cells of some lines into the next snapshot. */
export function takeSnapshot(first: i32, end: i32): void {
  for (let segment = firstSegmentOf(first); segment < firstSegmentOf(end); segment += layout.SEGMENT_BYTES) {
    for (let cell = firstCellOf(segment); !isSentinel(cell); cell = nextOf(cell)) {
      const index = (cell - load<usize>(layout.CELLS)) / layout.CELL_BYTES;
      const record = load<usize>(layout.NEXT_SNAPSHOT) + index * layout.SNAPSHOT_BYTES;
      v128.store(record, poseOf(cell), layout.SNAPSHOT_POSE);
      store<usize>(record, segment, layout.SNAPSHOT_SEGMENT);
      store<i32>(record, siteOf(cell), layout.SNAPSHOT_SITE);
    }
  }
}

/** Returns the memory that a band needs for the list of its cells and the copies of its nets. */
function bytesFor(firstSegment: usize, endSegment: usize): usize {
  let bytes: usize = 0;
  for (let segment = firstSegment; segment < endSegment; segment += layout.SEGMENT_BYTES) {
    for (let cell = firstCellOf(segment); !isSentinel(cell); cell = nextOf(cell)) {
      const pinBytes = load<usize>(cell, layout.CELL_END_PIN) - load<usize>(cell, layout.CELL_FIRST_PIN);
      bytes += 4 + (pinBytes / layout.PIN_BYTES) * layout.COPY_BYTES_PER_PIN;
    }
  }
  return bytes;
}

/** Lists the band's cells downwards from `end`, and copies their nets upwards from `start`. Returns the list's start. */
function gatherBand(firstSegment: usize, endSegment: usize, start: usize, end: usize): usize {
  let copy = start;
  let list = end;
  for (let segment = firstSegment; segment < endSegment; segment += layout.SEGMENT_BYTES) {
    for (let cell = firstCellOf(segment); !isSentinel(cell); cell = nextOf(cell)) {
      list -= 4;
      store<usize>(list, cell);
      const endPin = load<usize>(cell, layout.CELL_END_PIN);
      for (let pin = load<usize>(cell, layout.CELL_FIRST_PIN); pin < endPin; pin += layout.PIN_BYTES)
        if (load<i32>(pin, layout.PIN_ROUND) !== load<i32>(layout.ROUND))
          copy = copyNet(pin, copy, firstSegment, endSegment);
    }
  }
  return list;
}

export function annealBand(first: i32, end: i32, seed: u32): void {
  const firstSegment = firstSegmentOf(first);
  const endSegment = firstSegmentOf(end);
  const fixedBytes = layout.SCRATCH_BYTES + load<usize>(layout.PIN_LOG_BYTES);
  const bytes = (fixedBytes + bytesFor(firstSegment, endSegment) + 63) & ~63;
  const scratch: usize = atomic.add<usize>(layout.ARENA_TOP, bytes);
  useRowScratch(scratch);
  useNetScratch(scratch + layout.SCRATCH_BYTES, scratch + (layout.SCRATCH_BYTES >> 1));
  firstLine = first;
  lastLine = end - 1;
  randomState = <u64>seed;
  const list = gatherBand(firstSegment, endSegment, scratch + fixedBytes, scratch + bytes);
  for (let sweep = 0; sweep < load<i32>(layout.SWEEPS); sweep++) {
    for (let at = scratch + bytes - 4; at >= list; at -= 4)
      for (let move = 0; move < layout.MOVES_PER_VISIT; move++) tryMove(load<usize>(at));
  }
  takeSnapshot(first, end);
}
