import { InputError, quote } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { LIMITS } from '../../../core/limits.ts';
import { accumulate, connect } from '../../../core/netlist.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { weightsOf } from '../../../formats/bookshelf/weights.ts';
import type { FloorplanParts, FloorplanProblem, Named } from '../model.ts';

export function indexNames(blocks: readonly Named[]): Map<string, number> {
  const blockByName = new Map<string, number>();
  blocks.forEach((block, index) => {
    const earlier = blockByName.get(block.name);
    if (earlier !== undefined)
      throw new InputError(`${quote(block.name)} is defined twice: here and on line ${blocks[earlier].line}`, block);
    blockByName.set(block.name, index);
  });
  return blockByName;
}

/** The netlist, with each pin's offset in shares of its block's size. */
export function wire(
  { modules, file, lost, connections = [] }: FloorplanParts['blocks'],
  blockByName: ReadonlyMap<string, number>,
  parts: Partial<FloorplanParts>,
  findings: Findings,
): Pick<FloorplanProblem, 'netlist' | 'netWeights' | 'maxLengths'> & { offsets: Float64Array } {
  const given = [...connections, ...(parts.nets ?? [])];
  const names = given.map(({ name }, index) => name ?? `net${index + 1}`);
  const weights = weightsOf(parts, names, blockByName, findings);
  const nets = given
    .map((net, index) => ({ ...net, name: names[index], weight: weights[index] ?? net.weight }))
    .filter(({ pins }) => pins.length > 0);
  if (nets.length < given.length) findings.warn(`dropped ${countOf(given.length - nets.length, 'net')} without pins`);
  const pins = nets.flatMap((net) => net.pins);
  if (pins.length > LIMITS.pins)
    throw new InputError(`the design is over the limit of ${formatCount(LIMITS.pins)} pins`);
  const offsets = new Float64Array(2 * pins.length);
  const blockOfPin = Int32Array.from(pins, (pin, index) => {
    const block = blockByName.get(pin.name);
    if (block === undefined && lost) throw new InputError(lost.message, lost);
    if (block === undefined) throw new InputError(`${quote(pin.name)} is no block or pad of ${file}`, pin);
    if (pin.offset && block < modules.length) {
      const { x, y, relative } = pin.offset;
      offsets.set(relative ? [x, y] : [x / modules[block].width, y / modules[block].height], 2 * index);
    }
    return block;
  });
  const netStart = accumulate(Int32Array.from([0, ...nets.map((net) => net.pins.length)]));
  const connectivity = connect(blockByName.size, netStart, blockOfPin, new Uint8Array(nets.length));
  return {
    netlist: { ...connectivity, blockNames: [...blockByName.keys()], netNames: nets.map(({ name }) => name) },
    offsets,
    netWeights: nets.some(({ weight = 1 }) => weight !== 1)
      ? Float64Array.from(nets, ({ weight = 1 }) => weight)
      : undefined,
    maxLengths: new Map(nets.flatMap(({ maxLength }, net) => (maxLength === undefined ? [] : [[net, maxLength]]))),
  };
}
