// Makes the labels for training, which are pre-layout figures of modules. Yosys maps each module once for area and once
// for speed, and our timer times both netlists.
import { sum } from 'd3-array';
import { geometric } from '../../../algorithms/search/cooling.ts';
import { Timer } from '../../../algorithms/timing/timer.ts';
import type { Recipe } from '../../../compute/yosys/run.ts';
import type { Library } from '../../../core/gates/library.ts';
import type { Random } from '../../../core/random.ts';
import { loadDesign } from '../../../formats/timed-design.ts';
import type { Module } from '../../../formats/verilog/netlist/module.ts';
import { readVerilog } from '../../../formats/verilog/netlist/parse.ts';
import { elaborate } from './elaborate.ts';
import { type MappingLibrary, mappingLibrary } from './mapping-library.ts';
import { type Build, DEFAULT_UTILIZATION, type Figures, TARGETS } from './model.ts';
import { energyPerCycle } from './power.ts';
import { depthOf, gatesOf, type Profile } from './profile.ts';
import type { Sample } from './samples.ts';

export interface Labelled {
  readonly profile: Profile;
  readonly build: Build;
  readonly figures: Figures;
}

interface Timed {
  readonly cellAreaMm2: number;
  readonly joules: number;
  /** The delay to each endpoint, in ns, with its setup time. */
  readonly delays: readonly number[];
  readonly delay: number;
}

const MAPPINGS = { small: 'strash;dc2;amap;topo;buffer,-p', quick: 'strash;dc2;map;topo;buffer,-p;upsize;dnsize' };
const [SHAPES, CLOCKS] = [3, 3];
const ASPECTS = [1, 4] as const;
const UTILIZATIONS = [0.5, 0.9] as const;
/** The range of clock periods, in inverter delays for each gate of a profile's depth. */
const PERIODS = [0.5, 3] as const;
/**
 * For a library without a wire-load model: the wire's load for each sink, in inverter inputs, at the default
 * utilization.
 */
const WIRE_PER_SINK = 0.5;
const ANY_PERIOD_PS = 1000;

export class Labeller {
  private readonly mapping: MappingLibrary;

  constructor(
    private readonly library: Library,
    private readonly volts: number,
  ) {
    this.mapping = mappingLibrary(library);
  }

  /** Labels each sample in several shapes and under several clocks. */
  async label(samples: readonly Sample[], random: Random): Promise<Labelled[]> {
    const file = { name: 'samples.v', text: [...new Set(samples.map(({ text }) => text))].join('') };
    const instances = samples.map((sample) => ({ ...sample, file: 'samples' }));
    const { modules, textOf } = await elaborate({ roots: [file], all: [file] }, instances, undefined, this.recipe());
    const netlists = Object.keys(MAPPINGS).map((name) => readVerilog({ name, text: textOf(`${name}.v`) }));
    const rows: Labelled[] = [];
    for (const { name, profile } of modules) {
      for (let shape = 0; shape < SHAPES && gatesOf(profile) > 0; shape++) {
        const aspect = geometric(...ASPECTS, random.fraction());
        const utilization = geometric(...UTILIZATIONS, random.fraction());
        const timings = netlists.map((netlist) => this.time(netlist, name, { aspect, utilization }));
        for (let clock = 0; clock < CLOCKS; clock++) {
          const inverterDelays = geometric(...PERIODS, random.fraction()) * depthOf(profile);
          const build = { aspect, utilization, periodNs: (inverterDelays * this.mapping.unitDelay) / 1000 };
          rows.push({ profile, build, figures: figuresOf(timings, build) });
        }
      }
    }
    // A random datapath may cancel itself out, and leave nothing to learn from.
    return rows.filter(({ figures }) => TARGETS.every((target) => figures[target] > 0));
  }

  private recipe(): Recipe {
    const { text, inverter, unitLoad } = this.mapping;
    const mappings = Object.entries(MAPPINGS).flatMap(([name, script]) => [
      'design -load gates',
      `abc -liberty cells.lib -constr ports.constr -script +${script}`,
      'opt_clean -purge',
      `write_verilog -noattr -noexpr ${name}.v`,
    ]);
    const lowering = ['alumacc', 'memory_map', 'opt -fast -mux_undef', 'techmap', 'opt -fast', 'setundef -zero'];
    return {
      files: { 'cells.lib': text, 'ports.constr': `set_driving_cell ${inverter.name}\nset_load ${unitLoad}\n` },
      script: [...lowering, 'dfflibmap -liberty cells.lib', 'design -save gates', ...mappings],
    };
  }

  /** Times a netlist, with wire loads that grow with the half-perimeter of the block. */
  private time(modules: readonly Module[], top: string, { aspect, utilization }: Omit<Build, 'periodNs'>): Timed {
    const { library, mapping } = this;
    const stretch = ((1 + aspect) / 2) * Math.sqrt(DEFAULT_UTILIZATION / (utilization * aspect));
    const wireLoad = (fanout: number): number =>
      stretch * (library.wireLoad?.(fanout) ?? WIRE_PER_SINK * mapping.unitLoad * fanout);
    const sources = { libraries: [{ ...library, wireLoad }], modules };
    const { graph } = loadDesign(sources, { top, period: ANY_PERIOD_PS }, () => {});
    const { cellOfGate } = graph.circuit;
    const timer = new Timer(graph, cellOfGate);
    const slacks = Array.from(graph.endPins, (_, end) => timer.slack(graph.netCount + end));
    const delays = slacks.filter(Number.isFinite).map((slack) => (ANY_PERIOD_PS - slack) / 1000);
    return {
      cellAreaMm2: 1e-6 * sum(cellOfGate, (cell) => graph.circuit.library.cells[cell].area),
      joules: energyPerCycle(timer, this.volts),
      delays,
      delay: Math.max(0, ...delays),
    };
  }
}

/** The figures of the smallest netlist that meets the clock, or else of the fastest. */
function figuresOf(timings: readonly Timed[], { periodNs, utilization }: Build): Figures {
  const [quickest] = timings.toSorted((a, b) => a.delay - b.delay);
  const met = timings.filter(({ delay }) => delay <= periodNs).sort((a, b) => a.cellAreaMm2 - b.cellAreaMm2);
  const { cellAreaMm2, joules, delays } = met.at(0) ?? quickest;
  return {
    area: cellAreaMm2 / utilization,
    power: (1e9 * joules) / periodNs,
    delay: quickest.delay,
    tns: sum(delays, (delay) => Math.max(delay - periodNs, 0)),
  };
}
