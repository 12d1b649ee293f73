// What the warnings of Yosys mean for a result.

/** Warnings that Yosys gives for sound designs, or for our own rules. */
const ROUTINE = [
  /Resizing cell port|Replacing memory .* with list of registers|ABC:|Ignoring (re-definition|boxed module|blackbox)/,
  /limited support for tri-state|Encountered `\w+' comment|Deep recursion|converting real value|\/share\//,
  /Emulating (mismatched )?async|Complex async reset|Async reset value|Flipping D\/Q|fsm_encoding|FSM |shiftadd/,
  /is assigned in a (block|continuous assignment)|logic loop|did not match any|didn't match any|Blif delay constraints/,
];
/** Warnings about doubtful Verilog that Yosys nevertheless builds as the standard has it. */
const HARMLESS = [
  /Literal has a width of|select out of bounds|is always constant|is used but has no driver/,
  // A name with a dot reaches into another module, which Yosys does not follow.
  /Identifier `[^.]*' is implicitly declared/,
  // Yosys passes a real parameter on with six decimals.
  /Replacing floating point parameter .* = -?(?!0\.000)\d/,
];

/** The warnings in a log. Any but the harmless ones may mean that the hardware is not what the source describes. */
export function remarksOf(log: string): { line: string; harmless: boolean }[] {
  return [...new Set(log.match(/^(\S+: )?Warning: .*$/gm))]
    .filter((line) => !ROUTINE.some((pattern) => pattern.test(line)))
    .map((line) => ({ line, harmless: HARMLESS.some((pattern) => pattern.test(line)) }));
}
