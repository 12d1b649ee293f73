// A weight file is text, so that it is one more file of a design: projects, comparisons and sweeps then carry it.

import CRC32 from 'crc-32';
import * as z from 'zod/mini';
import { type Shapes, sizeOf } from '../algorithms/learning/parameters.ts';
import type { DesignFormat, TextFile } from '../core/contracts/format.ts';
import type { Model, Tensor, Tensors, Weights } from '../core/contracts/learning.ts';
import { InputError, quote, type Warn } from '../core/errors.ts';
import { readJson } from './text/json.ts';
import { modelNamedIn, WEIGHTS_EXTENSION } from './weights-head.ts';

const FORMAT = 'floorwright-weights';
const VERSION = 1;
const VALUE_BYTES = 4;

const count = z.int().check(z.minimum(0));
const header = z.object({ format: z.literal(FORMAT), version: count });
const body = z.strictObject({
  ...header.shape,
  model: z.string(),
  revision: count,
  work: count,
  tensors: z.record(
    z.string(),
    z.strictObject({ type: z.enum(['float32', 'int32']), shape: z.array(count), crc32: count, base64: z.string() }),
  ),
});
type Stored = z.infer<typeof body>['tensors'][string];

function store({ shape, values }: Tensor): Stored {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  return {
    type: values instanceof Int32Array ? 'int32' : 'float32',
    shape: [...shape],
    crc32: CRC32.buf(bytes) >>> 0,
    base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')),
  };
}

export function writeWeights({ model, revision, work, tensors }: Weights): string {
  const head = JSON.stringify({ format: FORMAT, version: VERSION, model, revision, work }).slice(0, -1);
  const lines = Object.entries(tensors).map(
    ([name, tensor]) => `${JSON.stringify(name)}:${JSON.stringify(store(tensor))}`,
  );
  return `${head},"tensors":{\n${lines.join(',\n')}\n}}\n`;
}

function bytesOf(base64: string): Uint8Array | undefined {
  try {
    return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  } catch {
    return undefined;
  }
}

/** Returns the tensor, or a sentence that says what is wrong with it. */
function restore({ type, shape, crc32, base64 }: Stored): Tensor | string {
  const bytes = bytesOf(base64);
  if (!bytes || CRC32.buf(bytes) >>> 0 !== crc32) return 'it fails its checksum';
  if (bytes.length !== VALUE_BYTES * sizeOf(shape)) return `its values do not fill the shape [${shape.join(', ')}]`;
  const values = type === 'int32' ? new Int32Array(bytes.buffer) : new Float32Array(bytes.buffer);
  return values.every(Number.isFinite) ? { shape, values } : 'it holds a value that is not a finite number';
}

/** Reads a weight file, and checks that one of the models can use it. */
export function readWeights(file: TextFile, models: readonly Model[], warn: Warn): Weights {
  if (modelNamedIn(file.text) === undefined)
    throw new InputError('expected weights, as `floorwright train` writes them', { file: file.name, line: 1 });
  const { version } = readJson(file, header, warn).value;
  const mismatch = `expected weights of version ${VERSION}, found ${version}; try a newer Floorwright`;
  if (version !== VERSION) throw new InputError(mismatch, { file: file.name });
  const { value, locate } = readJson(file, body, warn);
  const model = models.find(({ id }) => id === value.model);
  if (!model) {
    const expected = models.map(({ id }) => id).join(' or ');
    throw new InputError(`expected weights for ${expected}, found weights for ${quote(value.model)}`, locate('model'));
  }
  const upgrade = model.upgrades[value.revision];
  if (value.revision !== model.revision && !upgrade) {
    const advice = value.revision > model.revision ? 'try a newer Floorwright' : 'train them again';
    const expected = `weights for revision ${model.revision} of ${model.id}`;
    throw new InputError(`expected ${expected}, found revision ${value.revision}; ${advice}`, locate('revision'));
  }
  const restored = Object.fromEntries(
    Object.entries(value.tensors).map(([name, stored]) => {
      const tensor = restore(stored);
      if (typeof tensor !== 'string') return [name, tensor];
      throw new InputError(`the tensor ${quote(name)} is damaged: ${tensor}`, locate('tensors', name));
    }),
  );
  const tensors = upgrade?.(restored) ?? restored;
  const flaw = model.flawIn(tensors);
  if (flaw) throw new InputError(`these weights do not fit ${model.id}: ${flaw}`, locate('tensors'));
  return { model: model.id, revision: model.revision, work: value.work, tensors };
}

/** Implements `flawIn` for a network that needs float tensors of exactly these names and shapes. */
export function shapeFlaw(shapes: Shapes, tensors: Tensors): string | undefined {
  for (const [name, shape] of Object.entries(shapes)) {
    const found = Object.hasOwn(tensors, name) ? tensors[name] : undefined;
    if (found?.values instanceof Float32Array && found.shape.join() === shape.join()) continue;
    const other = found ? `${store(found).type} [${found.shape.join(', ')}]` : 'none';
    return `expected ${name} as float32 [${shape.join(', ')}], found ${other}`;
  }
  const extra = Object.keys(tensors).find((name) => !Object.hasOwn(shapes, name));
  return extra === undefined ? undefined : `it has no tensor ${quote(extra)}`;
}

/** Weights with the file that gave them. */
export interface GivenWeights extends Weights {
  readonly file: string;
}

export interface WeightParts {
  readonly weights: readonly GivenWeights[];
}

export function weightsFormat(models: readonly Model[]): DesignFormat<WeightParts> {
  return {
    id: 'weights',
    title: 'Trained weights',
    extensions: [WEIGHTS_EXTENSION],
    role: 'repeats',
    sniff: (head) => models.some(({ id }) => id === modelNamedIn(head)),
    read: (file, warn) => ({ weights: [{ ...readWeights(file, models, warn), file: file.name }] }),
  };
}

/** The user's weights for a model, or else the shipped ones. */
export async function weightsFor(model: Model, given: readonly GivenWeights[] = []): Promise<GivenWeights> {
  const [own, second] = given.filter((weights) => weights.model === model.id);
  if (second)
    throw new InputError(`${own.file} and ${second.file} both give weights for ${model.id}; open one of them`);
  if (own) return own;
  const file = { name: 'pre-trained', text: await model.shipped() };
  return { ...readWeights(file, [model], () => {}), file: file.name };
}
