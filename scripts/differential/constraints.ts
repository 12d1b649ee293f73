// Random SDC for a random netlist, from the commands that bear on setup slack. It leaves out the cases in which OpenSTA 2.0.17
// is known to differ, which docs/domains/sizing-timing.md lists.
import type { Dice } from './dice.ts';
import { type ClockStyle, INPUTS, OUTPUTS, type Parts } from './netlist.ts';

const CLOCKS = ['a', 'b', 'half', 'board'];
const EDGES = ['-rise', '-fall'];
/** The parts that an exception may have. */
const [FROM, THROUGH, TO] = [1, 2, 4];
const CORNERS = ['-min', '-max'];

class ConstraintWriter {
  /** OpenSTA 2.0.17 forgets a port's own wire load where there is a model. */
  private readonly hasWireLoad: boolean;
  /**
   * Maximum delays may start inside logic and need no -to. OpenSTA 2.0.17 loses such a start if no other path gets to it, so
   * these designs have nothing else that cuts paths.
   */
  private readonly hasOpenDelays: boolean;

  constructor(
    private readonly dice: Dice,
    private readonly parts: Parts,
    private readonly style: ClockStyle,
  ) {
    this.hasWireLoad = dice.chance(0.3);
    this.hasOpenDelays = dice.chance(0.4);
  }

  clocks(): string[] {
    const { dice } = this;
    const periods = [200, 300, 400, 600];
    const waveform = (): string => dice.rarely('-waveform {20 90}', '-waveform {110 190}');
    const derivation = dice.pick([
      `-divide_by ${dice.between(1, 4)} ${dice.rarely('-invert')}`,
      `-multiply_by 2 ${dice.rarely('-duty_cycle 25')}`,
      `-edges {${dice.pick(['1 3 5', '2 3 6', '1 2 7'])}} ${dice.rarely('-edge_shift {0 10 0}')}`,
    ]);
    const isPropagated = this.style === 'propagated';
    const hasSecond = !isPropagated && dice.chance(0.15);
    return [
      'proc period_of {mhz} { return [expr {round(1e6 / $mhz)}] }',
      `create_clock -name a -period [period_of ${1e6 / dice.pick(periods)}] ${waveform()} [get_ports ca]`,
      `create_clock -name b -period ${dice.pick(periods)} ${waveform()} cb`,
      `create_clock -name board -period ${dice.pick(periods)} ${waveform()}`,
      isPropagated
        ? `create_clock -name half -period 400 divider/Q; set_propagated_clock {a b}; set_driving_cell -lib_cell BUF ca`
        : `create_generated_clock -name half -source ${dice.pick(['ca', 'divider/CK'])} ${derivation} ${hasSecond ? '-master_clock a -add' : ''} [get_pins divider/Q]`,
      this.hasWireLoad ? 'set_wire_load_model -name short' : '',
      this.style === 'gated' ? 'set sta_crpr_enabled 0' : '',
      hasSecond ? 'create_clock -name test -period 500 -add ca' : '',
      isPropagated ? '' : dice.rarely(`create_clock -name inner -period 250 [get_pins ${this.leafClockPin()}]`),
      dice.chance(0.8) ? `foreach port [get_ports d*] { set_input_delay ${this.time()} -clock a $port }` : '',
      dice.chance(0.8)
        ? `for {set i 0} {$i < 2} {incr i} { set_output_delay [expr {20 + 7 * $i}] -clock a "q\\[$i\\]" }`
        : '',
      dice.maybe(`set_output_delay ${this.time()} -clock ${dice.pick(CLOCKS)} co`),
    ];
  }

  command(): string {
    const { dice, parts } = this;
    const edge = dice.rarely(...EDGES);
    const corner = dice.rarely(...CORNERS.slice(Number(this.hasOpenDelays)));
    const delayOptions = (): string =>
      `${this.time()} -clock ${dice.pick(CLOCKS)} ${edge} ${corner} ${dice.rarely('-clock_fall')} ${dice.maybe('-add_delay')} ${dice.rarely('-source_latency_included', '-network_latency_included')}`;
    const inputs = this.query('ports', INPUTS);
    const driven = this.style === 'gated' && dice.chance(0.5) ? '[all_inputs]' : inputs;
    const outputs = this.query('ports', [...OUTPUTS, 'co']);
    const clock = this.query('clocks', CLOCKS);
    const clockPin = (): string => `[get_pins ${dice.pick([...parts.clockPins, ...this.pinsOf('CK')])}]`;
    const cutting = [
      () =>
        `set_case_analysis ${dice.pick(['0', '1'])} ${dice.pick([inputs, this.query('pins', [...parts.inputPins, ...parts.outputPins], 1)])}`,
      () => `set_logic_${dice.pick(['zero', 'one'])} [get_ports {d[2]}]`,
      () =>
        `set_disable_timing ${dice.pick([this.query('cells', [...parts.gates, ...parts.registers]), outputs, this.query('pins', [...parts.inputPins, ...parts.outputPins, ...this.pinsOf('D')]), `-from A -to Y [get_cells ${dice.pick(parts.gates)}]`, inputs, '-from B -to Y [get_lib_cells dice/NAND]'])}`,
    ];
    const commands: (() => string)[] = [
      () => `set_input_delay ${delayOptions()} ${dice.chance(0.9) ? inputs : this.query('pins', this.pinsOf('Q'), 1)}`,
      () => {
        const pins = dice.chance(0.9) ? outputs : this.query('pins', parts.inputPins, 1);
        const options = delayOptions().replace('-add_delay', '');
        return `set_output_delay ${this.time()} -clock ${dice.pick(CLOCKS)} ${pins}; set_output_delay ${options} -add_delay ${pins}`;
      },
      () => {
        const target = dice.pick(['half', 'board', '[get_ports cb]', ...(this.style === 'gated' ? ['a'] : [])]);
        return this.latencyRange()
          .map((figure) => `set_clock_latency -source ${figure} ${edge} ${target}`)
          .join('; ');
      },
      ...(this.style === 'propagated'
        ? []
        : [
            () =>
              `create_generated_clock -name out -source ca -master_clock a -add -divide_by 1 co; set_output_delay ${this.time()} -clock out -add_delay ${this.query('ports', OUTPUTS)}`,
            () => `set_clock_latency ${this.time()} ${edge} ${dice.maybe(...CORNERS)} ${clock}`,
            () => `set_clock_latency ${this.time()} ${corner} ${clockPin()}`,
            () => `set_clock_latency ${this.time()} -clock a ${this.query('pins', this.pinsOf('CK'))}`,
          ]),
      () => `set_clock_transition ${this.time()} ${edge} ${corner} ${this.query('clocks', CLOCKS.slice(0, -1))}`,
      () =>
        `set_clock_uncertainty ${this.time()} ${dice.chance(0.8) ? `${dice.maybe('-setup', '-hold')} ${clock}` : `[get_pins ${this.leafClockPin()}]`}`,
      () =>
        `set_clock_uncertainty ${this.time()} ${this.side('from')} ${dice.pick(CLOCKS)} ${this.side('to')} ${dice.pick(CLOCKS)}`,
      () => {
        const [one, ...others] = dice.some(CLOCKS, 3);
        const kind = dice.pick(['-asynchronous', '-logically_exclusive', '-physically_exclusive']);
        return `set_clock_groups -name g${dice.below(1e6)} ${kind} -group ${one} ${others.length > 0 ? `-group {${others.join(' ')}}` : ''}`;
      },
      () => {
        const path = this.path();
        return `set_false_path ${path}; set_multicycle_path 2 -reset_path ${path}`;
      },
      () => `set_false_path ${dice.pick(['-from', '-to'])} ${this.query('pins', parts.borderPins)}`,
      () => `set_clock_gating_check -setup ${this.time()} ${edge} ${dice.maybe(clock)}`,
      () =>
        `set_driving_cell -lib_cell ${dice.pick(['BUF', 'INV', 'NAND', 'NAND -from_pin B'])} ${edge} ${corner} ${dice.maybe('-input_transition_rise 30 -input_transition_fall 50')} ${driven}`,
      () => `set_input_transition ${this.time()} ${edge} ${corner} ${driven}`,
      () => `set_drive ${dice.between(1, 5)} ${edge} ${inputs}`,
      () =>
        `set_load ${dice.between(1, 9)} ${edge} ${corner} ${dice.maybe('-pin_load', this.hasWireLoad ? '' : '-wire_load')} ${outputs}`,
      () => `set_load ${dice.between(1, 9)} ${this.query('nets', parts.nets)}`,
      () => `set_operating_conditions -analysis_type ${dice.pick(['single', 'bc_wc', 'on_chip_variation'])}`,
      () => `set_units ${dice.pick(['-time ps -capacitance fF', '-resistance kOhm'])}`,
      () => this.derate(),
      () => this.derate(),
      ...(this.hasOpenDelays ? [] : cutting),
      ...Array.from({ length: 3 }, () => [
        () => `set_false_path ${dice.rarely('-setup', this.style === 'gated' ? '-hold' : '')} ${this.path()}`,
        () =>
          `set_multicycle_path ${dice.between(2, 4)} ${dice.maybe('-setup', '-setup', '-hold')} ${dice.rarely('-start', '-end')} ${this.path()}`,
        () => `set_max_delay ${5 * this.time()} ${this.path(true)}`,
      ]).flat(),
      () =>
        `set_max_delay ${5 * this.time()} -ignore_clock_latency -from ${this.query('cells', parts.registers)} -to [all_clocks]`,
    ];
    return dice.pick(commands)();
  }

  /** OpenSTA 2.0.17 ignores an uncertainty on a hierarchical pin, and moves a clock there to the driver outside. */
  private leafClockPin(): string {
    return this.dice.pick([...this.parts.clockPins.filter((pin) => !pin.endsWith('ca')), ...this.pinsOf('CK')]);
  }

  private time(): number {
    return this.dice.between(3, 60);
  }

  private latencyRange(): string[] {
    const [early, late] = this.dice.pick([
      ['-min', '-max'],
      ['-early', '-late'],
      ['-min -early', '-max -late'],
    ]);
    const time = this.time();
    return this.dice.chance(0.3) ? [`${time}`] : [`${early} ${time}`, `${late} ${time + this.time()}`];
  }

  private side(name: string): string {
    return `-${this.dice.rarely('rise_', 'fall_')}${name}`;
  }

  private pinsOf(pin: string): string[] {
    return this.parts.registers.map((register) => `${register}/${pin}`);
  }

  /** Some of the names, now and then with a wildcard or searched for at every level. */
  private query(kind: string, names: readonly string[], most = 2): string {
    const { dice } = this;
    const [first, ...rest] = dice.some(names, most);
    const levels = first.split('/');
    if (most > 1 && (kind === 'cells' || kind === 'pins') && dice.chance(0.15))
      return `[get_${kind} -hierarchical {${levels.slice(kind === 'cells' ? -1 : -2).join('/')}}]`;
    const wild =
      most > 1 && dice.chance(0.3) ? first.replace(dice.pick([/(?<=[a-z])\d+(?!.*[a-z]\d)/, /(?<=u)\d/]), '*') : first;
    return `[get_${kind} {${[wild, ...rest].join(' ')}}]`;
  }

  private derate(): string {
    const { dice, parts } = this;
    const objects = dice.maybe(this.query('cells', [...parts.gates, ...parts.registers]), '[get_lib_cells dice/INV]');
    const kind = dice.maybe('-cell_delay', '-cell_check', ...(objects ? [] : ['-net_delay']));
    const factor = dice.chance(0.7) ? `-late ${dice.between(101, 140) / 100}` : `-early ${dice.between(70, 99) / 100}`;
    return `set_timing_derate ${factor} ${kind} ${dice.rarely(...EDGES)} ${dice.rarely('-data', '-clock')} ${objects}`;
  }

  private path(isDelay = false): string {
    const { dice, parts, hasOpenDelays } = this;
    const shape = dice.between(1, 7) | (isDelay && !hasOpenDelays ? TO : 0);
    const logicPins = [...parts.inputPins, ...parts.outputPins];
    const end = (ports: readonly string[], pins: readonly string[], ...others: string[]): string =>
      dice.pick([
        this.query('clocks', CLOCKS),
        this.query('ports', ports),
        this.query('cells', parts.registers),
        this.query('pins', pins),
        ...others,
      ]);
    const atOutput = this.query('pins', this.pinsOf('Q'));
    const starts = !isDelay
      ? [atOutput, '[all_registers -clock_pins]']
      : hasOpenDelays && !(shape & THROUGH)
        ? [atOutput, this.query('pins', logicPins, 1)]
        : [];
    // Whether OpenSTA 2.0.17 cuts the paths at an input pin that ends one depends on the gate's other inputs.
    const ends = isDelay && !hasOpenDelays ? this.query('pins', parts.outputPins, 1) : '[all_registers -data_pins]';
    const pins = (): string => this.query('pins', [...logicPins, ...this.pinsOf('Q'), ...this.pinsOf('D')]);
    // It crashes on a net or a cell in -through after -from.
    const others =
      shape & FROM
        ? []
        : [this.query('nets', parts.nets, 1), this.query('cells', [...parts.gates, ...parts.instances])];
    const through = `${this.side('through')} ${dice.pick([pins(), this.query('pins', parts.borderPins), ...others])}`;
    return [
      shape & FROM ? `${this.side('from')} ${end(INPUTS, this.pinsOf('CK'), ...starts)}` : '',
      shape & THROUGH ? `${dice.rarely(`-through ${pins()}`)} ${through}` : '',
      shape & TO
        ? `${this.side('to')} ${end([...OUTPUTS, 'co'], this.pinsOf('D'), ends)} ${dice.chance(0.1) ? dice.pick(EDGES) : ''}`
        : '',
    ].join(' ');
  }
}

export function randomConstraints(dice: Dice, parts: Parts, style: ClockStyle): string {
  const writer = new ConstraintWriter(dice, parts, style);
  const lines = [...writer.clocks(), ...Array.from({ length: dice.between(4, 16) }, () => writer.command())];
  return `${lines.filter(Boolean).join('\n').replace(/ +/g, ' ')}\n`;
}
