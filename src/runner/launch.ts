// How the command line's server hands its files to the studio.

/** In the page's query when there are files to fetch. A static host never sets it. */
export const LAUNCH_QUERY = 'open';
/** Gives a `Launch`; with `/N` added, the bytes of file N. */
export const LAUNCH_ROUTE = 'launch';

export interface Launch {
  readonly example?: string;
  readonly files: readonly { readonly name: string; readonly bundled?: boolean }[];
}

/** Without these a page has no shared memory, and engines run on one thread. */
export const ISOLATION_HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
