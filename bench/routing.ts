import { join } from 'node:path';
import { CORPUS, corpusTable } from '../scripts/corpus.ts';
import { netOf, placeWithUs, runVpr } from './circuits.ts';
import { check, floorwright, type Options, printHeader, printRow } from './measure.ts';
import { SPA } from './placement.ts';

interface Routed {
  readonly channelWidth: number;
  readonly wirelength: number;
}

/** Routes ours.place in the scratch folder, at the least channel width that VPR can find. */
function route(vpr: string, options: Options, net: string): Routed {
  const { stdout } = runVpr(vpr, options, net, 'ours.place', '-route_only');
  return {
    channelWidth: Number(/Best routing used a channel width factor of (\d+)/.exec(stdout)?.[1]),
    wirelength: Number(/Total wirelength: (\d+)/.exec(stdout)?.[1]),
  };
}

export function benchRouting(options: Options): void {
  const { vpr, scratch } = options;
  if (!vpr) {
    console.log('Skipped: routing needs --vpr.');
    return;
  }
  const contenders = [{ name: 'anneal', flags: [] }, ...SPA];
  const cell = ({ channelWidth, wirelength }: Routed): string => `${wirelength} in ${channelWidth} tracks`;
  printHeader(['circuit', "VPR's placement, as recorded", ...contenders.map(({ name }) => name)]);
  const routed = corpusTable('fpga/vpr-results/routing.tsv').flatMap(
    ({ circuit, min_chan_width, routed_wirelength }) => {
      const ours = contenders.map(({ flags }) => {
        placeWithUs(options, circuit, flags);
        return route(vpr, options, netOf(circuit));
      });
      printRow([
        circuit,
        ...[{ channelWidth: Number(min_chan_width), wirelength: Number(routed_wirelength) }, ...ours].map(cell),
      ]);
      return ours;
    },
  );
  const net = join(scratch, 'packed.net');
  floorwright(['run', join(CORPUS, 'fpga/mcnc-blif/tseng.blif'), '--out', net, '--out', join(scratch, 'ours.place')]);
  const packed = route(vpr, options, net);
  printRow(['tseng.blif, packed by us', '', cell(packed), '', '']);
  console.log();
  check(
    'VPR routes every placement',
    [...routed, packed].every(({ channelWidth }) => channelWidth > 0),
  );
}
