import { deriveClock } from '../../algorithms/timing/generated-clocks.ts';
import type { TextFile } from '../../core/contracts/format.ts';
import type { Findings } from '../../core/findings.ts';
import type { Constraints } from '../../core/gates/constraints.ts';
import type { Names } from '../../core/gates/names.ts';
import { CONTROL_COMMANDS } from '../tcl/control.ts';
import { fileCommands } from '../tcl/files.ts';
import { type Definition, type Host, Interpreter } from '../tcl/interpreter.ts';
import { LIST_COMMANDS } from '../tcl/lists.ts';
import { sourcedPaths } from '../tcl/sourced.ts';
import { STRING_COMMANDS } from '../tcl/strings.ts';
import { type Arguments, booleanOf, textOf, type Value } from '../tcl/values.ts';
import { findIncluded } from '../text/includes.ts';
import { CLOCK_COMMANDS } from './clocks.ts';
import { COLLECTION_COMMANDS } from './collections.ts';
import { DISABLING_COMMANDS } from './disabling.ts';
import { ENVIRONMENT_COMMANDS } from './environment.ts';
import { EXCEPTION_COMMANDS } from './exceptions.ts';
import { checkPulseWidths, LIMIT_COMMANDS } from './limits.ts';
import { PORT_COMMANDS } from './ports.ts';
import { QUERIES } from './queries.ts';
import { type SdcCommands, Session } from './session.ts';

export interface ConstraintFile extends TextFile {
  /** The design's files, which `source` may read. */
  readonly beside?: readonly TextFile[];
}

const SDC_COMMANDS: SdcCommands = {
  ...QUERIES,
  ...COLLECTION_COMMANDS,
  ...CLOCK_COMMANDS,
  ...PORT_COMMANDS,
  ...EXCEPTION_COMMANDS,
  ...DISABLING_COMMANDS,
  ...LIMIT_COMMANDS,
  ...ENVIRONMENT_COMMANDS,
};

/** These commands only report, set up a run, or ask for something that affects neither sizing nor any setup check. */
const IDLE = new RegExp(
  `^(${[
    '(report|write)_\\w+|check_(timing|design|setup)|puts|echo|printvar|(un)?suppress_message|update_timing|package',
    'read_(liberty|verilog|spef|lef|def)|link(_design)?',
    'group_path|set_critical_range|set_cost_priority|set_size_only|set_fix_(hold|multiple_port_nets)',
    'set_min_(delay|capacitance|porosity)|set_max_time_borrow|set_wire_load_mode|set_fanout_load|set_logic_dc',
    'set_(switching|power)_activity|create_voltage_area|set_level_shifter_(strategy|threshold)',
  ].join('|')})$`,
);
/** OpenSTA's variables that change how it times a design, with the values that our timer assumes. */
const SWITCHES = {
  sta_cond_default_arcs_enabled: true,
  sta_gated_clock_checks_enabled: true,
  sta_recovery_removal_checks_enabled: true,
  sta_preset_clear_arcs_enabled: false,
  sta_clock_through_tristate_enabled: false,
  sta_propagate_all_clocks: false,
  sta_input_port_default_clock: false,
};
/** The work limit grows with the design, so that a script can loop over a large one. */
const WORK_PER_PIN = 2000;
const WORK_PER_DESIGN_COMMAND = 500;
const WORK_PER_COMPARISON = 0.25;

/** A file that another one sources is read at that place, and not again on its own. */
function outermost(files: readonly ConstraintFile[]): readonly ConstraintFile[] {
  const all = files.at(0)?.beside ?? files;
  const reached = new Set<TextFile>(files);
  const sourced = new Set<string>();
  for (const { name, text } of reached) {
    for (const file of sourcedPaths(text).flatMap((path) => findIncluded(path, name, all) ?? [])) {
      reached.add(file);
      sourced.add(file.name);
    }
  }
  const own = files.filter(({ name }) => !sourced.has(name));
  return own.length > 0 ? own : files.slice(0, 1);
}

function interpreterOf(session: Session, files: readonly TextFile[], findings: Findings): Interpreter {
  const { objects, unchecked } = session;
  const ofDesign = Object.entries(SDC_COMMANDS).map(([name, definition]): [string, Definition] => {
    const run = (given: Arguments, tcl: Interpreter): Value => {
      const result = definition.run(given, session, tcl) ?? '';
      tcl.spend(WORK_PER_DESIGN_COMMAND + WORK_PER_COMPARISON * objects.compared, given.at);
      objects.compared = 0;
      return result;
    };
    return [name, { ...definition, run }];
  });
  const idle: Definition = { isIdle: true, run: (given) => session.ignoreUnmatched(given) };
  const host: Host = {
    fallback: (name) => (IDLE.test(name) ? idle : undefined),
    skipped(message, at, isMalformed) {
      if (isMalformed) findings.refuse(message, at);
      else unchecked.add(`${message}, so the command is skipped`, at);
    },
  };
  const tcl = { ...CONTROL_COMMANDS, ...LIST_COMMANDS, ...STRING_COMMANDS, ...fileCommands(files) };
  const allowance = WORK_PER_PIN * session.circuit.netOfPin.length;
  return new Interpreter({ ...tcl, ...Object.fromEntries(ofDesign) }, host, allowance);
}

/** Reads the files in turn. Their figures are in the library's units. */
export function readSdc(files: readonly ConstraintFile[], names: Names, findings: Findings): Constraints {
  const session = new Session(names);
  const { constraints, circuit, warnings, unchecked } = session;
  const tcl = interpreterOf(session, files.at(0)?.beside ?? files, findings);
  for (const file of outermost(files)) {
    tcl.runFile(file);
    for (const [name, usual] of Object.entries(SWITCHES))
      if (booleanOf(textOf(tcl.variables.peek(name) ?? String(usual))) !== usual)
        unchecked.add('these variables of OpenSTA are not supported', { file: file.name }, name);
  }
  constraints.creditsCommonPath = booleanOf(textOf(tcl.variables.peek('sta_crpr_enabled') ?? '1')) !== false;
  constraints.clocks = constraints.clocks.filter((clock, _, clocks) => {
    if (deriveClock(clock, circuit, clocks)) return true;
    const message = 'a generated clock is left out, since its master cannot be told; name it with -master_clock';
    unchecked.add(message, clock.derivation?.at, clock.name);
    return false;
  });
  checkPulseWidths(session);
  session.finish();
  warnings.report(findings.warn);
  unchecked.report(findings.leaveUnchecked);
  return constraints;
}
