const MIN_SLOTS = 16;

/** FNV-1a, with the high bits folded in, since a slot is picked by the low ones. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash ^ (hash >>> 15);
}

/**
 * A hash table over a list of names, which may grow. With a million names a `Map` takes several times as long, because
 * it follows a pointer to each name that it compares.
 */
export class NameIndex {
  /** Pairs of a hash and the name's index plus one. At most half of the pairs are in use. */
  private slots: Int32Array;
  private count = 0;

  constructor(
    private readonly names: readonly string[],
    expected = 0,
  ) {
    let size = MIN_SLOTS;
    while (size < 2 * expected) size *= 2;
    this.slots = new Int32Array(2 * size);
  }

  static of(names: readonly string[], includes = (_place: number): boolean => true): NameIndex {
    const index = new NameIndex(names, names.length);
    for (let place = 0; place < names.length; place++) if (includes(place)) index.add(place);
    return index;
  }

  get(name: string): number | undefined {
    const found = this.slots[this.slotOf(name, hashOf(name)) + 1];
    return found > 0 ? found - 1 : undefined;
  }

  /** Returns false, and adds nothing, if the name at this place is known already. */
  add(place: number): boolean {
    if (4 * this.count >= this.slots.length) this.grow();
    const hash = hashOf(this.names[place]);
    const slot = this.slotOf(this.names[place], hash);
    if (this.slots[slot + 1] > 0) return false;
    this.slots[slot] = hash;
    this.slots[slot + 1] = place + 1;
    this.count++;
    return true;
  }

  /** Returns the slot that holds a name, or the free slot where it would go. */
  private slotOf(name: string | undefined, hash: number): number {
    const { slots, names } = this;
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] > 0 && (slots[slot] !== hash || names[slots[slot + 1] - 1] !== name))
      slot = (slot + 2) & mask;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      const slot = this.slotOf(undefined, old[at]);
      this.slots[slot] = old[at];
      this.slots[slot + 1] = old[at + 1];
    }
  }
}
