import type { DomainManifest } from '../../core/contracts/manifest.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import { namedFiles } from '../../formats/verilog/rtl/named-files.ts';
import { searchedPaths } from './formats/blif/searches.ts';

/** These may be very large, and are not worth searching for what Verilog includes. */
const MAPPED = ['.blif', '.eblif', '.net'];
const NETLISTS = [...MAPPED, '.v', '.sv', '.json', '.synthesized', '.aux', '.nodes'];
const DEVICES = ['.arch', '.xml', '.wires'];
const RESULTS = ['.place', '.route', '.groute'];
const WITH_VERILOG = ['.vh', '.svh', '.hex', '.mem'];
const BOOKSHELF = ['.nets', '.lib', '.scl', '.pl', '.wts'];

export const fpgaManifest: DomainManifest = {
  id: 'fpga',
  title: 'FPGA',
  extensions: [...NETLISTS, ...DEVICES, ...RESULTS, ...WITH_VERILOG, ...BOOKSHELF, '.earlier'],
  includes: (file) => [...(hasExtension(file.name, MAPPED) ? [] : namedFiles(file)), ...searchedPaths(file)],
  mainExtensions: NETLISTS,
  companions: [],
  examples: [
    { name: 'crc-32', title: 'CRC-32', description: 'XOR trees that check a word a clock. 250 blocks.' },
    {
      name: 'fir-24',
      title: 'FIR filter',
      description: 'Clusters, carry chains, multipliers and RAM, with timing. 190 blocks.',
    },
    { name: 'mesh-32', title: 'Mesh', description: 'A grid of 1,150 blocks whose best cost is known: 41.6.' },
    { name: 'multiplier-32', title: 'Multiplier', description: 'A 32-bit array of adder rows. 2,100 blocks.' },
    { name: 'sorter-16', title: 'Sorting network', description: 'A pipelined bitonic sort of 16 bytes. 2,200 blocks.' },
    { name: 'sorter-64', title: 'Wide sorter', description: 'The same for 64 bytes, with long wires. 17,000 blocks.' },
    {
      name: 'systolic-16x16',
      title: 'Systolic array',
      description: '256 MACs on four DSP columns. Try the rsad engine. 590 blocks.',
    },
    { name: 'mesh-222', title: 'Large mesh', description: 'A grid of 50,000 blocks whose best cost is 1,975.8.' },
  ],
  load: async () => (await import('./index.ts')).fpga,
};
