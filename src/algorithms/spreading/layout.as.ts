/** An item starts with its x and y, as floats. */
export const ITEM_ID = 8;
export const ITEM_BYTES = 16;

/** The offset within an item of the coordinate that is cut, and where. */
export const CUT_AXIS = 0;
export const CUT_AT = 4;
