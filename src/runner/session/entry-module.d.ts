declare module '*.worker.ts?entry' {
  /** Where the build has put this worker. */
  const url: string;
  export default url;
}
