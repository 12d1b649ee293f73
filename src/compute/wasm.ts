import { entryOf } from '../core/lists.ts';
export const PAGE_BYTES = 65_536;
/** 2 GiB, so that addresses stay positive. */
const MAX_PAGES = 32_768;

export interface WasmInstance<Exports> {
  readonly exports: Exports;
  readonly buffer: ArrayBuffer;
}

const compiled = new Map<string, WebAssembly.Module>();

/** Compiles a kernel that the build inlined, once. The module can be posted to other threads, which then share its code. */
export function compileWasm(base64: string): WebAssembly.Module {
  return entryOf(compiled, base64, () => {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    return new WebAssembly.Module(bytes);
  });
}

/** An instance with a memory of its own, of at least `bytes`, which never grows. */
export function instantiateWasm<Exports>(module: WebAssembly.Module, bytes: number): WasmInstance<Exports> {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  return { exports: exportsOn<Exports>(module, memory), buffer: memory.buffer };
}

/**
 * Makes the memory of a `?wasm-shared` kernel. Any page can do that, but only a cross-origin isolated one can post it
 * to a thread.
 */
export function sharedWasmMemory(bytes: number, mayGrow = false): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  return new WebAssembly.Memory({ initial: pages, maximum: mayGrow ? MAX_PAGES : pages, shared: true });
}

export function exportsOn<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
}

/** Hands out the addresses of a kernel's arrays, before its memory exists. By default each starts on a cache line. */
export class Allocator {
  constructor(
    public size: number,
    private readonly alignment = 64,
  ) {}

  reserve(bytes: number, alignment = this.alignment): number {
    const address = Math.ceil(this.size / alignment) * alignment;
    this.size = address + bytes;
    return address;
  }
}
