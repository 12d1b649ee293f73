import { join } from 'node:path';
import { CORPUS, corpusTable } from '../scripts/corpus.ts';
import { netOf, placeWithUs, runVpr } from './circuits.ts';
import { check, floorwright, type Options, printHeader, printRow } from './measure.ts';

export interface Routed {
  readonly channelWidth: number;
  readonly wirelength: number;
}

/** Routes ours.place in the scratch folder, at the least channel width that VPR can find. */
export function route(vpr: string, options: Options, net: string): Routed {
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
  printHeader(['circuit', 'tracks', 'wirelength', "tracks for VPR's placement", "wirelength for VPR's placement"]);
  const routed = corpusTable('fpga/vpr-results/routing.tsv').map(({ circuit, min_chan_width, routed_wirelength }) => {
    placeWithUs(options, circuit, []);
    const ours = route(vpr, options, netOf(circuit));
    printRow([circuit, ours.channelWidth, ours.wirelength, min_chan_width, routed_wirelength]);
    return ours;
  });
  const net = join(scratch, 'packed.net');
  floorwright(['run', join(CORPUS, 'fpga/mcnc-blif/tseng.blif'), '--out', net, '--out', join(scratch, 'ours.place')]);
  const packed = route(vpr, options, net);
  printRow(['tseng.blif, packed by us', packed.channelWidth, packed.wirelength, '', '']);
  console.log();
  check(
    'VPR routes every placement',
    [...routed, packed].every(({ channelWidth }) => channelWidth > 0),
  );
}
