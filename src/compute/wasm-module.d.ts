declare module '*.as.ts?wasm' {
  /** The compiled kernel, in base 64. */
  const base64: string;
  export default base64;
}

declare module '*.as.ts?wasm-shared' {
  const base64: string;
  export default base64;
}
