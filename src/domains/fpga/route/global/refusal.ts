import type { FpgaProblem } from '../../model.ts';

export function whyNoGlobalRoutes({ chains, packing, device, wiring }: FpgaProblem): string | undefined {
  if ('wires' in wiring) return 'global routing needs channels, but this device is a list of wires; try route';
  if (chains.length > 0) return 'global routing cannot take carry chains; try route';
  if (packing || device.ringless)
    return 'global routing needs an array of one kind of logic block inside a ring of pads, not a heterogeneous device; try route';
  return undefined;
}
