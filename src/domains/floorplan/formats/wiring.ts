import { InputError, quote } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { accumulate, connect } from '../../../core/netlist.ts';
import { countOf } from '../../../core/text.ts';
import { weightsOf } from '../../../formats/bookshelf/weights.ts';
import { LIMITS, overLimit } from '../../../formats/limits.ts';
import type { FloorplanProblem } from '../model.ts';
import type { Blocks, FloorplanParts } from './parts.ts';

/** Builds the netlist. Each pin's offset is in shares of its block's size. */
export function wire(
  { modules, file, lost, connections = [] }: Blocks,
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
  if (pins.length > LIMITS.pins) throw overLimit('the design', LIMITS.pins, 'pins');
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
  const netlist = { ...connectivity, blockNames: [...blockByName.keys()], netNames: nets.map(({ name }) => name) };
  const netWeights = Float64Array.from(nets, ({ weight = 1 }) => weight);
  return {
    netlist,
    offsets,
    netWeights: netWeights.some((weight) => weight !== 1) ? netWeights : undefined,
    maxLengths: new Map(nets.flatMap(({ maxLength }, net) => (maxLength === undefined ? [] : [[net, maxLength]]))),
  };
}
