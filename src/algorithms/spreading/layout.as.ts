/** An item starts with its x and y, as floats. */
export const ITEM_ID = 8;
export const ITEM_BYTES = 16;

/** A cut stores its axis, as the offset of that coordinate within an item, and then its position. */
export const CUT_AXIS = 0;
export const CUT_AT = 4;
