import type { GPU, IGPUKernelSettings, KernelFunction, KernelVariable } from 'gpu.js';
import { messageOf } from '../core/errors.ts';
import { isSoftwareRenderer, rendererName } from '../core/renderer-name.ts';

export const GPU_APIS = ['webgpu', 'webgl2'] as const;
export type GpuApi = (typeof GPU_APIS)[number];

/** A kernel's result, which stays on the device. The next call of that kernel overwrites it. */
export interface DeviceArray {
  toArray(): Float32Array | Promise<Float32Array>;
}

export type GpuKernel = (...inputs: readonly (DeviceArray | Float32Array | number)[]) => Promise<DeviceArray>;

export interface KernelOptions {
  /** The length of its result. */
  readonly size: number;
  /** The source of the functions that it may call. */
  readonly helpers: readonly string[];
  /** GPU.js silently ends any loop that is longer than this. */
  readonly longestLoop: number;
}

export interface GpuContext {
  readonly adapter: string;
  /** A kernel is compiled on its first call. */
  kernel(source: string, options: KernelOptions): GpuKernel;
  /** Rejects if the device has been lost. */
  read(array: DeviceArray): Promise<Float32Array>;
  close(): void;
}

interface Adapter {
  readonly name: string;
  readonly canvas?: OffscreenCanvas;
  readonly gl?: WebGL2RenderingContext;
}

async function webGpuAdapter(): Promise<Adapter> {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('this browser offers no WebGPU adapter');
  const { vendor, architecture, description } = adapter.info;
  return { name: description || `${vendor} ${architecture}`.trim() || 'unnamed' };
}

function webGl2Adapter(): Adapter {
  const canvas = new OffscreenCanvas(1, 1);
  const gl = canvas.getContext('webgl2', { alpha: false, depth: false, antialias: false });
  if (!gl?.getExtension('EXT_color_buffer_float')) throw new Error('this browser offers no WebGL2 with float targets');
  return { name: rendererName(gl), canvas, gl };
}

function makeKernel(gpu: GPU, source: string, { size, helpers, longestLoop }: KernelOptions): GpuKernel {
  const settings = {
    output: [size],
    pipeline: true,
    precision: 'single',
    tactic: 'precision',
    functions: helpers,
    loopMaxIterations: longestLoop + 1,
  };
  // GPU.js takes source text, though its types do not say so.
  const kernel = gpu.createKernel(source as unknown as KernelFunction, settings as unknown as IGPUKernelSettings);
  return async (...inputs) => {
    try {
      const result: unknown = await kernel(...(inputs as KernelVariable[]));
      return result as DeviceArray;
    } catch (error) {
      // After its first two lines, the compiler's message quotes the whole shader.
      throw new Error(messageOf(error).split('\n', 2).join(' '), { cause: error });
    }
  };
}

/** Rejects, with the reason, if this API is missing or if `hardwareOnly` is set and software stands in for it. */
export async function openGpuContext(api: GpuApi, hardwareOnly: boolean): Promise<GpuContext> {
  if (typeof OffscreenCanvas === 'undefined') throw new Error('it needs a browser');
  const { name, canvas, gl } = api === 'webgpu' ? await webGpuAdapter() : webGl2Adapter();
  const release = (): void => gl?.getExtension('WEBGL_lose_context')?.loseContext();
  if (hardwareOnly && isSoftwareRenderer(name)) {
    release();
    throw new Error('software only');
  }
  const { GPU } = await import('gpu.js');
  const gpu = new GPU({ mode: api, ...(gl && { canvas, context: gl }) });
  return {
    adapter: name,
    kernel: (source, options) => makeKernel(gpu, source, options),
    async read(array) {
      const values = await array.toArray();
      if (gl?.isContextLost()) throw new Error('the WebGL context is gone');
      return values;
    },
    // A lost device has nothing left to free, and may say so with an error.
    close: () => void gpu.destroy().then(release, release),
  };
}
