import type { TextFile } from '../../../core/contracts/format.ts';
import { clamp } from '../../../core/geometry.ts';
import { cos } from '../../../core/portable-math.ts';
import { Random } from '../../../core/random.ts';
import { cellName, KINDS, type Kind, outputOf, ROW_HEIGHT } from '../../../formats/liberty/sample-library.ts';
import { CLOCK, filesOf, inputsOf, Sketch } from './sketch.ts';

const MIX = 'INV INV BUF NAND2 NAND2 NAND2 NOR2 NOR2 NAND3 AOI21 OAI21 XOR2'.split(' ') as Kind[];
const FILL = 0.88;
const [SHALLOWEST, DEEPEST] = [5, 18];
const MAX_FANOUT = 9;
const PORT_BITS = 16;
const PERIOD = 520;
/** The pitch of the sites in µm, and the fF and kΩ per µm of wire. */
const PITCH = 1.14;
const WIRE_CAPACITANCE = 0.16;
const WIRE_RESISTANCE = 0.012;
/** Above this, RC trees would make the files larger than a reader accepts. */
const MAX_GATES_WITH_TREES = 400_000;

/** Chains of gates that end in registers, on a grid. Each side input comes from an earlier gate nearby. */
class PlacedLogic {
  readonly sketch: Sketch;
  readonly side: number;
  readonly siteOfGate: number[] = [];
  /** For each gate, pairs of a gate that it drives and the input of that gate. */
  readonly sinks: number[][] = [];
  private readonly levels: number[] = [];
  private readonly gateAt: Int32Array;

  constructor(
    count: number,
    private readonly random: Random,
  ) {
    this.sketch = new Sketch(`gates${count}`, PORT_BITS);
    this.side = Math.ceil(Math.sqrt(count / FILL));
    this.gateAt = new Int32Array(this.side * this.side).fill(-1);
    for (let bit = 0; bit < PORT_BITS; bit++) {
      const site = Math.floor(((bit + 0.5) / PORT_BITS) * this.side) * this.side;
      this.sketch.gates[this.put('DFF', 0, site)].inputs.push(`in[${bit}]`);
    }
    for (const site of this.random.shuffle(this.gateAt.map((_, each) => each)))
      if (this.gateAt[site] < 0 && this.levels.length < count) this.addChain(site, count - this.levels.length);
    this.sketch.gates.forEach(({ kind, inputs }, gate) => {
      while (inputs.length < KINDS[kind].inputs.length) this.connect(this.sourceFor(gate), gate);
    });
    const registers = this.sketch.gates.filter(({ kind }) => kind === 'DFF');
    this.sketch.outputs.push(...registers.slice(-PORT_BITS).map(({ output }) => output));
  }

  /** In µm. */
  position(gate: number): [number, number] {
    const site = this.siteOfGate[gate];
    return [(site % this.side) * PITCH, Math.floor(site / this.side) * ROW_HEIGHT];
  }

  /** Searches at random, ever further from a site, for one that passes a test. */
  private near(site: number, passes: (other: number, tries: number) => boolean): number {
    const { side, random } = this;
    for (let tries = 0; ; tries++) {
      const reach = Math.min(2 + (tries >> 3), side);
      const x = clamp((site % side) + random.below(2 * reach + 1) - reach, 0, side - 1);
      const y = clamp(Math.floor(site / side) + random.below(2 * reach + 1) - reach, 0, side - 1);
      if (passes(y * side + x, tries)) return y * side + x;
    }
  }

  private put(kind: Kind, level: number, wanted: number): number {
    const site = this.gateAt[wanted] < 0 ? wanted : this.near(wanted, (other) => this.gateAt[other] < 0);
    this.sketch.add(kind);
    this.siteOfGate.push(site);
    this.sinks.push([]);
    this.gateAt[site] = this.levels.length;
    return this.levels.push(level) - 1;
  }

  private connect(driver: number, gate: number): void {
    const { gates } = this.sketch;
    this.sinks[driver].push(gate, gates[gate].inputs.push(gates[driver].output) - 1);
  }

  /** Logic is deep in some parts of the die and shallow in others. */
  private addChain(site: number, room: number): void {
    const { side, random } = this;
    const hill = 0.5 + 0.5 * cos((9 * (site % side)) / side + 1) * cos((7 * site) / side / side + 2);
    const depth = Math.min(Math.round(SHALLOWEST + (DEEPEST - SHALLOWEST) * hill), room - 1);
    let later = this.put('DFF', 0, site);
    for (let level = depth; level > 0; level--) {
      const gate = this.put(MIX[random.below(MIX.length)], level, this.siteOfGate[later]);
      this.connect(gate, later);
      later = gate;
    }
  }

  private sourceFor(gate: number): number {
    const { gateAt, levels, sinks } = this;
    const { gates } = this.sketch;
    const fits = (site: number, tries: number): boolean => {
      const other = gateAt[site];
      if (other < 0 || levels[other] >= Math.max(levels[gate], 1)) return false;
      return !gates[gate].inputs.includes(gates[other].output) && sinks[other].length / 2 < MAX_FANOUT + (tries >> 5);
    };
    return gateAt[this.near(this.siteOfGate[gate], fits)];
  }
}

/** The SPEF of one net, whose wire is a star from the driver. */
function netSpef(logic: PlacedLogic, driver: number, asTree: boolean): string {
  const { gates, outputs } = logic.sketch;
  const { kind, name, output } = gates[driver];
  const [x, y] = logic.position(driver);
  const branches = logic.sinks[driver].flatMap((gate, at, all) => {
    if (at % 2) return [];
    const [toX, toY] = logic.position(gate);
    const pin = `${gates[gate].name}:${KINDS[gates[gate].kind].inputs[all[at + 1]]}`;
    return { pin, length: Math.abs(toX - x) + Math.abs(toY - y) };
  });
  const total = WIRE_CAPACITANCE * branches.reduce((sum, { length }) => sum + length, 0);
  const head = `*D_NET ${output} ${total.toFixed(3)}\n`;
  if (!asTree || branches.length === 0 || outputs.includes(output)) return `${head}*END\n`;
  const root = `${name}:${outputOf(kind)}`;
  return [
    `${head}*CONN\n*I ${root} O\n`,
    ...branches.map(({ pin }) => `*I ${pin} I\n`),
    `*CAP\n1 ${root} ${(total / 2).toFixed(3)}\n`,
    ...branches.map(({ pin, length }, at) => `${at + 2} ${pin} ${((WIRE_CAPACITANCE * length) / 2).toFixed(3)}\n`),
    '*RES\n',
    ...branches.map(({ pin, length }, at) => `${at + 1} ${root} ${pin} ${(WIRE_RESISTANCE * length).toFixed(4)}\n`),
    '*END\n',
  ].join('');
}

function defText(logic: PlacedLogic): string {
  const { side, sketch } = logic;
  const point = (x: number, y: number): string => `( ${Math.round(1000 * x)} ${Math.round(1000 * y)} )`;
  const [width, height] = [side * PITCH, side * ROW_HEIGHT];
  const components = sketch.gates.map(
    ({ kind, name }, gate) => `- ${name} ${cellName(kind)} + PLACED ${point(...logic.position(gate))} N ;\n`,
  );
  const pin = (name: string, x: number, y: number): string => `- ${name} + NET ${name} + PLACED ${point(x, y)} N ;\n`;
  const bus = (name: string, count: number, x: number): string[] =>
    Array.from({ length: count }, (_, bit) => pin(`${name}[${bit}]`, x, ((bit + 0.5) / count) * height));
  const pins = [
    pin(CLOCK, width / 2, height + 1),
    ...bus('in', sketch.inputCount, -1),
    ...bus('out', sketch.outputs.length, width + 1),
  ];
  return [
    `VERSION 5.8 ;\nDESIGN ${sketch.name} ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ${point(-1, -1)} ${point(width + 1, height + 1)} ;\n`,
    `COMPONENTS ${components.length} ;\n${components.join('')}END COMPONENTS\n`,
    `PINS ${pins.length} ;\n${pins.join('')}END PINS\nEND DESIGN\n`,
  ].join('');
}

/** Random logic of so many gates, with positions and wires. */
export function placedLogic(count: number, random = new Random(1)): TextFile[] {
  const logic = new PlacedLogic(count, random);
  const { sketch } = logic;
  const ports = inputsOf(sketch).map((net) => `*D_NET ${net} 1\n*END\n`);
  const nets = sketch.gates.map((_, gate) => netSpef(logic, gate, count <= MAX_GATES_WITH_TREES));
  return [...filesOf(sketch, PERIOD, [...ports, ...nets]), { name: `${sketch.name}.def`, text: defText(logic) }];
}
