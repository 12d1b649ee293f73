// Simulates an exported BLIF beside its Verilog source in Icarus Verilog.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const hasIcarus = spawnSync('iverilog', ['-h']).error === undefined;

function statementsOf(blif) {
  const lines = blif.replaceAll('\\\n', ' ').split('\n.end')[0].split('\n');
  const statements = [];
  for (const words of lines.map((line) => line.trim().split(/\s+/)).filter(([first]) => first)) {
    if (words[0][0] === '.' && words[0] !== '.param') statements.push({ words, rest: [] });
    else statements.at(-1).rest.push(words);
  }
  return statements;
}

/** Verilog for the cells of a BLIF, with VTR's hard blocks. What has no initial value starts at 0. */
function cellsAsVerilog(statements, net) {
  return statements.flatMap(({ words: [keyword, ...words], rest }, index) => {
    if (keyword === '.names') {
      const inputs = words.slice(0, -1).map(net);
      const term = ([columns]) =>
        `(1'b1${inputs.map((input, at) => ({ 1: ` & ${input}`, 0: ` & ~${input}` })[columns[at]] ?? '').join('')})`;
      const sum = ["1'b0", ...rest.map(term)].join(' | ');
      return `assign ${net(words.at(-1))} = ${rest[0]?.at(-1) === '0' ? '~' : ''}(${sum});`;
    }
    if (keyword === '.latch') {
      const [[input, output, , clock], [, , type, , initial]] = [words.map((word) => () => net(word)), words];
      const when = {
        re: `@(posedge ${clock()})`,
        fe: `@(negedge ${clock()})`,
        ah: `@* if (${clock()})`,
        al: `@* if (!${clock()})`,
      };
      return `reg r${index} = ${initial === '1' ? 1 : 0}; assign ${output()} = r${index}; always ${when[type]} r${index} <= ${input()};`;
    }
    if (keyword !== '.subckt') return [];
    const pins = new Map(words.slice(1).map((word) => word.split(/=(.*)/).slice(0, 2)));
    const bus = (port, open = () => "1'b0") =>
      `{${Array.from(
        { length: 72 },
        (_, bit) => pins.get(`${port}[${bit}]`) ?? (bit === 0 ? pins.get(port) : undefined),
      )
        .filter((_, bit, all) => bit === 0 || all.slice(bit).some(Boolean))
        .map((name, bit) => (name ? net(name) : open(bit)))
        .reverse()}}`;
    const out = (port) => bus(port, (bit) => net(`open ${index} ${port} ${bit}`));
    if (words[0] === 'multiply') return `assign ${out('out')} = ${bus('a')} * ${bus('b')};`;
    if (words[0] === 'adder')
      return `assign {${out('cout')}, ${out('sumout')}} = ${['a', 'b', 'cin'].map((port) => bus(port)).join(' + ')};`;
    const contents = rest.find(([, name]) => name === 'INIT')?.[2] ?? '0';
    const chunks = contents.match(/.{1,1024}/g).map((chunk) => `${chunk.length}'b${chunk}`);
    const ports = (words[0] === 'single_port_ram' ? [''] : ['1', '2']).map((side) => {
      const [word, q] = [`m${index}[${bus(`addr${side}`)}]`, `q${index}_${side}`];
      return `reg ${q} = 0; assign ${out(`out${side}`)} = ${q};
        always @(posedge ${bus(side === '2' && pins.has('clk2') ? 'clk2' : 'clk')}) begin ${q} <= ${word}; if (${bus(`we${side}`)}) ${word} <= ${bus(`data${side}`)}; end`;
    });
    const addressBits = [...pins.keys()].filter((pin) => /^addr1?\b/.test(pin)).length;
    return [`reg [${2 ** addressBits - 1}:0] m${index} = {${chunks}};`, ...ports];
  });
}

/**
 * Drives both with the same random inputs, which change between the edges of the `clocks`, and compares each output that
 * the source knows. `ports` are the source's, as `{ name: [direction, width] }`, and `drive` has Verilog for some inputs.
 * Returns how many bits were compared, how many changed, and the first mismatches.
 */
export function simulate({
  blif,
  top,
  ports,
  sources,
  cwd,
  clocks = ['clk'],
  drive = {},
  steps = 600,
  skip = 0,
  flags = [],
}) {
  const statements = statementsOf(blif);
  const ids = new Map();
  const net = (name) => ids.get(name) ?? ids.set(name, `n${ids.size}`).get(name);
  const listed = (keyword) => new Set(statements.flatMap(({ words }) => (words[0] === keyword ? words.slice(1) : [])));
  const [inputs, outputs] = [listed('.inputs'), listed('.outputs')];
  const [wiring, stimuli, checks] = [[], [], []];
  for (const [name, [direction, width = 1, offset = 0]] of Object.entries(ports)) {
    const random = `{${Array(Math.ceil(width / 32)).fill('$random')}}`;
    wiring.push(
      `${direction === 'input' ? 'reg' : 'wire'} [${width - 1}:0] p_${name}${clocks.includes(name) ? ' = 0' : ''};`,
    );
    if (direction === 'input' && !clocks.includes(name)) stimuli.push(`p_${name} = ${drive[name] ?? random};`);
    for (let bit = 0; bit < width; bit++) {
      const pad = (suffix = '') => name + suffix + (width > 1 ? `[${bit + offset}]` : '');
      const pin = `p_${name}[${bit}]`;
      if (direction === 'input') {
        if (inputs.has(pad())) wiring.push(`assign ${net(pad())} = ${pin};`);
        continue;
      }
      const value = [pad('$out'), pad()].find((each) => outputs.has(each));
      const own = value ? net(value) : direction === 'inout' ? "1'bz" : "1'bx";
      const driven = outputs.has(pad('$enable')) ? `${net(pad('$enable'))} ? ${own} : 1'bz` : own;
      const [copy, outside] = [`c_${name}_${bit}`, `o_${name}_${bit}`];
      wiring.push(`wire ${copy} = ${driven};`);
      // The outside drives a bidirectional pin weakly, so that the design can overrule it.
      if (direction === 'inout')
        wiring.push(
          `reg ${outside} = 0; assign (weak0, weak1) ${pin} = ${outside}; assign (weak0, weak1) ${copy} = ${outside};`,
        );
      if (direction === 'inout') stimuli.push(`${outside} = $random;`);
      if (inputs.has(pad())) wiring.push(`assign ${net(pad())} = ${copy};`);
      checks.push(`check("${pad()}", ${checks.length}, ${pin}, ${copy});`);
    }
  }
  const body = [...wiring, ...cellsAsVerilog(statements, net)];
  const bench = `\`timescale 1ns/1ps
module comparison;
  integer step, compared = 0, changed = 0, wrong = 0;
  reg [${checks.length}:0] last;
  ${[...ids.values()].map((id) => `wire ${id};`).join('\n')}
  ${body.join('\n')}
  ${top} source (${Object.keys(ports).map((name) => `.${name}(p_${name})`)});
  task check(input [511:0] name, input integer index, input wanted, input found);
    if (wanted !== 1'bx && step >= ${skip}) begin
      compared = compared + 1;
      changed = changed + (last[index] !== wanted);
      last[index] = wanted;
      wrong = wrong + (wanted !== found);
      if (wanted !== found && wrong < 4) $display("MISMATCH %0s at step %0d: source %b, netlist %b", name, step, wanted, found);
    end
  endtask
  initial begin
    for (step = 0; step < ${steps}; step = step + 1) begin
      ${stimuli.join(' ')}
      #10 begin ${checks.join(' ')} end
      ${clocks.map((clock, at) => `#10 if (step % ${2 + at} == 1) p_${clock} = ~p_${clock};`).join('\n')}
      #10 begin ${checks.join(' ')} end
    end
    $display("COMPARED %0d %0d", compared, changed);
    $finish;
  end
endmodule
`;
  const folder = mkdtempSync(join(tmpdir(), 'floorwright-icarus-'));
  try {
    const paths = sources.map((source) => {
      if (typeof source === 'string') return source;
      writeFileSync(join(folder, source.name), source.bytes);
      return /\.s?v$/.test(source.name) ? join(folder, source.name) : [];
    });
    writeFileSync(join(folder, 'comparison.v'), bench);
    const options = { cwd: cwd ?? folder, encoding: 'utf8', stdio: 'pipe', timeout: 120_000, maxBuffer: 2 ** 28 };
    const program = join(folder, 'program');
    execFileSync(
      'iverilog',
      [...flags, '-s', 'comparison', '-o', program, join(folder, 'comparison.v'), ...paths.flat()],
      options,
    );
    const printed = execFileSync('vvp', ['-n', program], options);
    const [compared, changed] = /COMPARED (\d+) (\d+)/.exec(printed).slice(1).map(Number);
    return { compared, changed, mismatches: printed.match(/MISMATCH .*/g) ?? [] };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
