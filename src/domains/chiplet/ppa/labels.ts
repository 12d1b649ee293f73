// Pre-layout figures of modules: Yosys maps each for area and for speed, and our timer times both.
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
import { type Build, type Figures, TARGETS, USUAL_UTILIZATION } from './model.ts';
import { energyACycle } from './power.ts';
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
  /** In ns, by endpoint, with setup. */
  readonly delays: readonly number[];
  readonly delay: number;
}

const MAPPINGS = { small: 'strash;dc2;amap;topo;buffer,-p', quick: 'strash;dc2;map;topo;buffer,-p;upsize;dnsize' };
const [SHAPES, CLOCKS] = [3, 3];
const ASPECTS = [1, 4] as const;
const UTILIZATIONS = [0.5, 0.9] as const;
/** In delays of an inverter, for each gate of a profile's depth. */
const PERIODS = [0.5, 3] as const;
/** Without a model in the library: the wire to each sink, in inputs of an inverter, at the usual utilization. */
const WIRE_A_SINK = 0.5;
const ANY_PERIOD_PS = 1000;

const ignore = (): void => {};

export class Labeller {
  private readonly mapping: MappingLibrary;

  constructor(
    private readonly library: Library,
    private readonly volts: number,
  ) {
    this.mapping = mappingLibrary(library);
  }

  /** Each sample in several shapes and under several clocks. */
  async label(samples: readonly Sample[], random: Random): Promise<Labelled[]> {
    const file = { name: 'samples.v', text: [...new Set(samples.map(({ text }) => text))].join('') };
    const instances = samples.map((sample) => ({ ...sample, file: 'samples' }));
    const { modules, textOf } = await elaborate({ roots: [file], all: [file] }, instances, undefined, this.recipe());
    const netlists = Object.keys(MAPPINGS).map((name) => readVerilog({ name, text: textOf(`${name}.v`) }));
    const rows = modules.flatMap(({ name, profile }) =>
      Array.from({ length: gatesOf(profile) > 0 ? SHAPES : 0 }, () => {
        const shape = {
          aspect: geometric(...ASPECTS, random.fraction()),
          utilization: geometric(...UTILIZATIONS, random.fraction()),
        };
        const timings = netlists.map((netlist) => this.time(netlist, name, shape));
        return Array.from({ length: CLOCKS }, () => {
          const periodNs =
            (geometric(...PERIODS, random.fraction()) * depthOf(profile) * this.mapping.unitDelay) / 1000;
          const build = { ...shape, periodNs };
          return { profile, build, figures: figuresOf(timings, build) };
        });
      }).flat(),
    );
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

  /** Wires grow with the half-perimeter of the block. */
  private time(modules: readonly Module[], top: string, { aspect, utilization }: Omit<Build, 'periodNs'>): Timed {
    const { library, mapping } = this;
    const stretch = ((1 + aspect) / 2) * Math.sqrt(USUAL_UTILIZATION / (utilization * aspect));
    const wireLoad = (fanout: number): number =>
      stretch * (library.wireLoad?.(fanout) ?? WIRE_A_SINK * mapping.unitLoad * fanout);
    const { graph } = loadDesign(
      { libraries: [{ ...library, wireLoad }], modules },
      { top, period: ANY_PERIOD_PS },
      ignore,
    );
    const { cellOfGate } = graph.circuit;
    const timer = new Timer(graph, cellOfGate);
    const slacks = Array.from(graph.endPins, (_, end) => timer.slack(graph.netCount + end));
    const delays = slacks.filter(Number.isFinite).map((slack) => (ANY_PERIOD_PS - slack) / 1000);
    return {
      cellAreaMm2: 1e-6 * cellOfGate.reduce((sum, cell) => sum + graph.circuit.library.cells[cell].area, 0),
      joules: energyACycle(timer, this.volts),
      delays,
      delay: Math.max(0, ...delays),
    };
  }
}

/** Of the smallest netlist that meets the clock, or else of the quickest. */
function figuresOf(timings: readonly Timed[], { periodNs, utilization }: Build): Figures {
  const [quickest] = timings.toSorted((a, b) => a.delay - b.delay);
  const met = timings.filter(({ delay }) => delay <= periodNs).sort((a, b) => a.cellAreaMm2 - b.cellAreaMm2);
  const { cellAreaMm2, joules, delays } = met.at(0) ?? quickest;
  return {
    area: cellAreaMm2 / utilization,
    power: (1e9 * joules) / periodNs,
    delay: quickest.delay,
    tns: delays.reduce((sum, delay) => sum + Math.max(delay - periodNs, 0), 0),
  };
}
