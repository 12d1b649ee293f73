declare const FLOORWRIGHT_RELEASE: string | undefined;

/** Names this build's source, as `scripts/release.ts` does. Another release may give other results for the same run. */
export const RELEASE = typeof FLOORWRIGHT_RELEASE === 'string' ? FLOORWRIGHT_RELEASE : '0+unbuilt';
