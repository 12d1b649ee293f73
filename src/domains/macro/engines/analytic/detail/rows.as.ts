// The cells in their segments. Every change is logged, so that a move can be undone.
import * as layout from './layout.as';

const LOG_ENTRY_BYTES = 48;

let log: usize = 0;
let logEnd: usize = 0;
/** The cells that the current move has pushed aside, and how many sites that was in all. */
export let pushed: usize = 0;
export let pushedEnd: usize = 0;
export let sitesPushed = 0;

export function useRowScratch(scratch: usize): void {
  pushed = scratch;
  log = scratch + 64;
  keepCells();
}

export function siteOf(cell: usize): i32 {
  return load<i32>(cell, layout.CELL_SITE);
}

export function spanOf(cell: usize): i32 {
  return load<i32>(cell, layout.CELL_SPAN);
}

export function previousOf(cell: usize): usize {
  return load<usize>(cell, layout.CELL_PREVIOUS);
}

export function nextOf(cell: usize): usize {
  return load<usize>(cell, layout.CELL_NEXT);
}

export function segmentOf(cell: usize): usize {
  return load<usize>(cell, layout.CELL_SEGMENT);
}

export function isSentinel(link: usize): bool {
  return spanOf(link) === 0;
}

export function firstSegmentOf(line: i32): usize {
  return load<usize>(load<usize>(layout.LINES) + <usize>line * layout.LINE_BYTES);
}

export function pitchOf(segment: usize): f32 {
  return <f32>load<f64>(segment, layout.SEGMENT_PITCH);
}

/** Returns the x and y of a cell's centre, and the signs of its pins' offsets along them. */
export function poseOf(cell: usize): v128 {
  const segment = segmentOf(cell);
  const left = load<f32>(segment, layout.SEGMENT_X) + <f32>siteOf(cell) * pitchOf(segment);
  const upright = load<f32>(segment, layout.SEGMENT_UPRIGHT) * load<f32>(cell, layout.CELL_UPRIGHT);
  return f32x4(
    left + <f32>load<f64>(cell, layout.CELL_WIDTH) * 0.5,
    load<f32>(segment, layout.SEGMENT_Y) + load<f32>(cell, layout.CELL_HALF_HEIGHT),
    1 - 2 * <f32>load<i32>(cell, layout.CELL_MIRRORED),
    copysign<f32>(1, upright + 0.5),
  );
}

/** Returns the last segment of a line that does not start right of `x`, or else the first. */
export function segmentAt(line: i32, x: f32): usize {
  let segment = firstSegmentOf(line);
  for (let count = (firstSegmentOf(line + 1) - segment) / layout.SEGMENT_BYTES; count > 1; count -= count >> 1) {
    const middle = segment + (count >> 1) * layout.SEGMENT_BYTES;
    segment = select<usize>(middle, segment, load<f32>(middle, layout.SEGMENT_X) <= x);
  }
  return segment;
}

/** Returns the last link of a segment that does not start right of a site. It may be the left sentinel. */
export function linkAt(segment: usize, site: i32): usize {
  const hints = load<usize>(segment, layout.SEGMENT_HINTS);
  const slot = hints + 4 * (<usize>site / layout.SITES_PER_HINT);
  let link = load<usize>(slot);
  for (let before = slot - 4; segmentOf(link) !== segment; before -= 4)
    link = before < hints ? load<usize>(segment, layout.SEGMENT_HEAD) : load<usize>(before);
  while (siteOf(link) > site) link = previousOf(link);
  while (siteOf(nextOf(link)) <= site) link = nextOf(link);
  store<usize>(slot, link);
  return link;
}

function save(link: usize): void {
  v128.store(logEnd, v128.load(link));
  v128.store(logEnd, v128.load(link, 16), 16);
  store<usize>(logEnd, link, 32);
  logEnd += LOG_ENTRY_BYTES;
}

export function keepCells(): void {
  logEnd = log;
  pushedEnd = pushed;
  sitesPushed = 0;
}

export function undoCells(): void {
  for (let entry = logEnd; entry > log; ) {
    entry -= LOG_ENTRY_BYTES;
    const link = load<usize>(entry, 32);
    v128.store(link, v128.load(entry));
    v128.store(link, v128.load(entry, 16), 16);
  }
  keepCells();
}

function join(left: usize, right: usize): void {
  store<usize>(left, right, layout.CELL_NEXT);
  store<usize>(right, left, layout.CELL_PREVIOUS);
}

export function remove(cell: usize): void {
  save(previousOf(cell));
  save(nextOf(cell));
  join(previousOf(cell), nextOf(cell));
}

function push(cell: usize, site: i32): void {
  save(cell);
  sitesPushed += abs(site - siteOf(cell));
  store<i32>(cell, site, layout.CELL_SITE);
  store<usize>(pushedEnd, cell);
  pushedEnd += 4;
}

export function clamp(value: i32, least: i32, most: i32): i32 {
  return max(min(value, most), least);
}

/** Inserts a cell after a link, near a target site, and pushes a few neighbours aside. Returns false if it cannot. */
export function insert(cell: usize, after: usize, target: i32, mirrored: i32, mayStayInGap: bool): bool {
  const segment = segmentOf(after);
  const before = nextOf(after);
  const width = load<f64>(cell, layout.CELL_WIDTH) / load<f64>(segment, layout.SEGMENT_PITCH);
  const sites = max(<i32>ceil(width - 1e-6), 1);
  let least = siteOf(after) + spanOf(after);
  let most = siteOf(before) - sites;
  let start = clamp(target, least, most);
  if (least > most || !mayStayInGap) {
    const snug = mayStayInGap ? clamp(target, most, least) : target;
    let left = after;
    let right = before;
    let packedLeft = 0;
    let packedRight = sites;
    // A sentinel is its own neighbour on the outside, so these walks need no test for the segment's ends.
    for (let count = 0; count < layout.MAX_PUSHED; count++) {
      packedLeft += spanOf(left);
      packedRight += spanOf(right);
      left = previousOf(left);
      right = nextOf(right);
    }
    least = siteOf(left) + spanOf(left) + packedLeft;
    most = siteOf(right) - packedRight;
    if (least > most) return false;
    start = clamp(snug, least, most);
    for (let link = after, edge = start; siteOf(link) + spanOf(link) > edge; link = previousOf(link)) {
      edge -= spanOf(link);
      push(link, edge);
    }
    for (let link = before, edge = start + sites; siteOf(link) < edge; link = nextOf(link)) {
      push(link, edge);
      edge += spanOf(link);
    }
  }
  save(after);
  save(before);
  save(cell);
  join(after, cell);
  join(cell, before);
  store<i32>(cell, start, layout.CELL_SITE);
  store<i32>(cell, sites, layout.CELL_SPAN);
  store<usize>(cell, segment, layout.CELL_SEGMENT);
  store<i32>(cell, mirrored, layout.CELL_MIRRORED);
  return true;
}
