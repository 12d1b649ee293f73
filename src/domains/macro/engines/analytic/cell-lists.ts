import { clamp } from '../../../../core/geometry.ts';
import { accumulate } from '../../../../core/netlist.ts';
import { MIRRORED_X, MIRRORED_Y } from '../../../../core/orientation.ts';
import { orientationIn, type Placement } from '../../model.ts';
import { type Line, lineBelow, putOnSite, type Segment, segmentAt, sitesFor } from '../segments.ts';
import type { Task } from '../task.ts';
import type { Wires } from '../wires.ts';

/** How many cells on each side may be pushed to make room for one. */
const MAX_PUSHED = 3;
const SITES_PER_HINT = 16;
const LOG_LENGTH = 1024;
const FIELD = { segment: 0, site: 1, span: 2, previous: 3, next: 4 } as const;

/** Returns the segment and site of a cell, if it lies in one of the segments. */
export function siteOf(
  task: Task,
  lines: readonly Line[],
  block: number,
): { segment: Segment; site: number } | undefined {
  const { problem, placement } = task;
  const { tolerance } = problem;
  const line = lines[lineBelow(lines, placement.y[block] + tolerance)];
  const segment = line?.[segmentAt(line, placement.x[block] + tolerance)];
  if (!segment || Math.abs(segment.y - placement.y[block]) > tolerance) return undefined;
  const site = Math.round((placement.x[block] - segment.x) / segment.pitch);
  return site >= 0 && site + sitesFor(problem.width[block], segment) <= segment.sites ? { segment, site } : undefined;
}

/**
 * The cells of each segment as a doubly linked list from left to right, between two sentinels. The cells are numbered
 * as in the task, and the sentinels come after them. Every change is passed on to `wires`, and can be undone.
 */
export class CellLists {
  readonly segments: readonly Segment[];
  /** For each line, the index of its first segment. */
  readonly firstSegment: Int32Array;
  readonly lineOfSegment: Int32Array;
  readonly segmentOf: Int32Array;
  readonly site: Int32Array;
  readonly span: Int32Array;
  readonly previous: Int32Array;
  readonly next: Int32Array;
  readonly count: number;
  /** The five arrays above are views of this one, so that a single undo log serves them all. */
  private readonly fields: Int32Array;
  /** The undo log: pairs of an index into `fields` and its previous value. */
  private readonly log = new Int32Array(LOG_LENGTH);
  private logged = 0;
  /** For every few sites of a segment, a link that was recently near there. Searches start from it. */
  private readonly hints: Int32Array[];

  /** Every cell of the task must lie in a segment of `lines`. */
  constructor(
    private readonly task: Task,
    readonly lines: readonly Line[],
    private readonly wires: Wires,
  ) {
    this.segments = lines.flat();
    this.count = task.movable.length;
    const links = this.count + 2 * this.segments.length;
    this.fields = new Int32Array(5 * links);
    [this.segmentOf, this.site, this.span, this.previous, this.next] = Object.values(FIELD).map((field) =>
      this.fields.subarray(field * links, (field + 1) * links),
    );
    this.lineOfSegment = Int32Array.from(lines.flatMap((line, index) => line.map(() => index)));
    this.firstSegment = accumulate(Int32Array.of(0, ...lines.map(({ length }) => length)));
    const members = new Map(this.segments.map((segment): [Segment, number[]] => [segment, []]));
    task.movable.forEach((block, cell) => {
      const { segment, site } = siteOf(task, lines, block) as { segment: Segment; site: number };
      members.get(segment)?.push(cell);
      this.site[cell] = site;
      this.span[cell] = sitesFor(task.problem.width[block], segment);
    });
    this.hints = this.segments.map((segment, index) => {
      const head = this.count + 2 * index;
      const cells = (members.get(segment) ?? []).sort((a, b) => this.site[a] - this.site[b]);
      this.site[head + 1] = segment.sites;
      [head, ...cells, head + 1].forEach((link, at, list) => {
        this.segmentOf[link] = index;
        this.previous[link] = list[at - 1] ?? link;
        this.next[link] = list[at + 1] ?? link;
      });
      return new Int32Array(Math.floor(segment.sites / SITES_PER_HINT) + 1).fill(head);
    });
  }

  /** Returns the last link of a segment that does not start right of a site. It may be the left sentinel. */
  linkAt(segment: number, site: number): number {
    const { next, previous, segmentOf } = this;
    const hints = this.hints[segment];
    const slot = Math.floor(site / SITES_PER_HINT);
    let link = hints[slot];
    for (let before = slot - 1; segmentOf[link] !== segment; before--)
      link = before < 0 ? this.count + 2 * segment : hints[before];
    while (link < this.count && this.site[link] > site) link = previous[link];
    while (next[link] < this.count && this.site[next[link]] <= site) link = next[link];
    hints[slot] = link;
    return link;
  }

  remove(cell: number): void {
    this.set(FIELD.next, this.previous[cell], this.next[cell]);
    this.set(FIELD.previous, this.next[cell], this.previous[cell]);
  }

  /** Inserts a cell after a link, near a target site, and pushes a few neighbours aside. Returns false if it cannot. */
  insert(cell: number, after: number, target: number, mirrors: number, mayStayInGap: boolean): boolean {
    const { site, span, next, previous, count } = this;
    const index = this.segmentOf[after];
    const before = next[after];
    const sites = sitesFor(this.task.problem.width[this.task.movable[cell]], this.segments[index]);
    let least = site[after] + span[after];
    let most = site[before] - sites;
    if (least > most || !mayStayInGap) {
      const snug = mayStayInGap ? clamp(target, most, least) : target;
      let link = after;
      let packed = 0;
      for (let pushed = 0; pushed < MAX_PUSHED && link < count; pushed++, link = previous[link]) packed += span[link];
      least = site[link] + span[link] + packed;
      link = before;
      packed = sites;
      for (let pushed = 0; pushed < MAX_PUSHED && link < count; pushed++, link = next[link]) packed += span[link];
      most = site[link] - packed;
      if (least > most) return false;
      least = most = clamp(snug, least, most);
    }
    const start = clamp(target, least, most);
    for (let link = after, edge = start; site[link] + span[link] > edge; link = previous[link]) {
      edge -= span[link];
      this.slide(link, edge);
    }
    for (let link = before, edge = start + sites; site[link] < edge; link = next[link]) {
      this.slide(link, edge);
      edge += span[link];
    }
    this.set(FIELD.segment, cell, index);
    this.set(FIELD.span, cell, sites);
    this.set(FIELD.previous, cell, after);
    this.set(FIELD.next, cell, before);
    this.set(FIELD.next, after, cell);
    this.set(FIELD.previous, before, cell);
    this.slide(cell, start, mirrors);
    return true;
  }

  keep(): void {
    this.logged = 0;
    this.wires.keep();
  }

  undo(): void {
    const { fields, log } = this;
    for (let at = this.logged - 2; at >= 0; at -= 2) fields[log[at]] = log[at + 1];
    this.logged = 0;
    this.wires.undo();
  }

  write(into: Placement): void {
    const { movable, placement } = this.task;
    movable.forEach((block, cell) => {
      into.orientation[block] = placement.orientation[block] ^ (this.wires.mirrorsOf(cell) & MIRRORED_X);
      putOnSite(into, block, this.segments[this.segmentOf[cell]], this.site[cell]);
    });
  }

  private slide(cell: number, site: number, mirrors = this.wires.mirrorsOf(cell)): void {
    const { problem, placement, movable } = this.task;
    const block = movable[cell];
    const segment = this.segments[this.segmentOf[cell]];
    const orientation = placement.orientation[block];
    const turnsOver = (orientationIn(segment, orientation) ^ orientation) & MIRRORED_Y;
    this.set(FIELD.site, cell, site);
    const x = segment.x + site * segment.pitch + problem.width[block] / 2;
    this.wires.put(cell, x, segment.y + problem.height[block] / 2, (mirrors & MIRRORED_X) | turnsOver);
  }

  private set(field: number, link: number, value: number): void {
    const at = field * this.site.length + link;
    this.log[this.logged++] = at;
    this.log[this.logged++] = this.fields[at];
    this.fields[at] = value;
  }
}
