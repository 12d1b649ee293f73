const PAGE_BYTES = 65_536;

export interface WasmInstance<Exports> {
  readonly exports: Exports;
  readonly buffer: ArrayBuffer;
}

/** Compiles a kernel that the build inlined. The module can be posted to other threads, which then share its code. */
export function compileWasm(base64: string): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
}

/** An instance with a memory of its own, of at least `bytes`, which never grows. */
export function instantiateWasm<Exports>(module: WebAssembly.Module, bytes: number): WasmInstance<Exports> {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { exports: exports as Exports, buffer: memory.buffer };
}
