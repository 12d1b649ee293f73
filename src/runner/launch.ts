// How the command line's server hands its files to the studio.

/** This query parameter holds the token under which the page can fetch the files. A static host never sets it. */
export const LAUNCH_QUERY = 'open';
/** With `/TOKEN` added, it gives a `Launch`; with `/TOKEN/N`, the bytes of file N. */
export const LAUNCH_ROUTE = 'launch';

export interface Launch {
  readonly example?: string;
  readonly domain?: string;
  readonly files: readonly { readonly name: string; readonly bundled?: boolean }[];
}

/** Without these a page has no shared memory, and engines run on one thread. */
export const ISOLATION_HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
