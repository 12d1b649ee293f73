/**
 * The maximal empty rectangles of an area, called rooms here, on an integer grid. A box fits wherever a room contains
 * it, so its best place can be found without testing every grid point.
 */
export class FreeSpace {
  /** The left, bottom, right and top of each room. */
  rooms = new Int32Array(256);
  count = 0;
  /** Rooms that are narrower or lower than these are dropped. */
  minWidth = 1;
  minHeight = 1;
  private pieces = new Int32Array(256);
  private pieceEnd = 0;

  constructor(width: number, height: number) {
    this.addRoom(0, 0, width, height);
  }

  copyFrom(other: FreeSpace): this {
    if (this.rooms.length < other.rooms.length) this.rooms = new Int32Array(other.rooms.length);
    this.rooms.set(other.rooms.subarray(0, 4 * other.count));
    this.count = other.count;
    this.minWidth = other.minWidth;
    this.minHeight = other.minHeight;
    return this;
  }

  occupy(left: number, bottom: number, right: number, top: number): void {
    const { rooms } = this;
    this.pieceEnd = 0;
    // The box cuts each room that it overlaps into pieces. Only a room that touches the box can contain such a piece,
    // so those rooms are gathered at the front.
    let touchingEnd = 0;
    let end = 4 * this.count;
    for (let at = 0; at < end; at += 4) {
      // This is one test of a sign, because four comparisons would each be mispredicted.
      if (((right - rooms[at]) | (rooms[at + 2] - left) | (top - rooms[at + 1]) | (rooms[at + 3] - bottom)) < 0)
        continue;
      const x1 = rooms[at];
      const y1 = rooms[at + 1];
      const x2 = rooms[at + 2];
      const y2 = rooms[at + 3];
      if (x1 === right || x2 === left || y1 === top || y2 === bottom) {
        copyRoom(rooms, touchingEnd, at);
        setRoom(rooms, touchingEnd, x1, y1, x2, y2);
        touchingEnd += 4;
        continue;
      }
      this.addPiece(x1, y1, left, y2);
      this.addPiece(right, y1, x2, y2);
      this.addPiece(x1, y1, x2, bottom);
      this.addPiece(x1, top, x2, y2);
      end -= 4;
      copyRoom(rooms, end, at);
      at -= 4;
    }
    this.count = end / 4;
    const { pieces, pieceEnd } = this;
    for (let at = 0; at < pieceEnd; at += 4) {
      const isHeld =
        holdsAny(rooms, 0, touchingEnd, pieces, at) ||
        holdsAny(pieces, 0, at, pieces, at) ||
        holdsAny(pieces, at + 4, pieceEnd, pieces, at);
      // A contained piece is emptied. Otherwise two equal pieces would contain each other, and both be dropped.
      if (isHeld) pieces[at + 2] = pieces[at];
      else this.addRoom(pieces[at], pieces[at + 1], pieces[at + 2], pieces[at + 3]);
    }
  }

  private addPiece(left: number, bottom: number, right: number, top: number): void {
    if (right - left < this.minWidth || top - bottom < this.minHeight) return;
    if (this.pieceEnd === this.pieces.length) this.pieces = doubled(this.pieces);
    setRoom(this.pieces, this.pieceEnd, left, bottom, right, top);
    this.pieceEnd += 4;
  }

  private addRoom(left: number, bottom: number, right: number, top: number): void {
    if (4 * this.count === this.rooms.length) this.rooms = doubled(this.rooms);
    setRoom(this.rooms, 4 * this.count++, left, bottom, right, top);
  }
}

function doubled(values: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

function setRoom(rooms: Int32Array, at: number, left: number, bottom: number, right: number, top: number): void {
  rooms[at] = left;
  rooms[at + 1] = bottom;
  rooms[at + 2] = right;
  rooms[at + 3] = top;
}

function copyRoom(rooms: Int32Array, from: number, to: number): void {
  setRoom(rooms, to, rooms[from], rooms[from + 1], rooms[from + 2], rooms[from + 3]);
}

function holdsAny(rooms: Int32Array, from: number, to: number, pieces: Int32Array, piece: number): boolean {
  const left = pieces[piece];
  const bottom = pieces[piece + 1];
  const right = pieces[piece + 2];
  const top = pieces[piece + 3];
  for (let at = from; at < to; at += 4)
    if (((left - rooms[at]) | (bottom - rooms[at + 1]) | (rooms[at + 2] - right) | (rooms[at + 3] - top)) >= 0)
      return true;
  return false;
}
