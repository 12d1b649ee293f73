import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { CONTROL_COMMANDS } from '../../src/formats/tcl/control.ts';
import { fileCommands } from '../../src/formats/tcl/files.ts';
import { Interpreter } from '../../src/formats/tcl/interpreter.ts';
import { LIST_COMMANDS } from '../../src/formats/tcl/lists.ts';
import { sourcedPaths } from '../../src/formats/tcl/sourced.ts';
import { STRING_COMMANDS } from '../../src/formats/tcl/strings.ts';
import { textOf } from '../../src/formats/tcl/values.ts';

const hasTcl = spawnSync('tclsh', { input: '' }).status === 0;

function evaluate(script) {
  const host = { fallback: () => undefined, skipped: (message) => expect.fail(message) };
  const tcl = new Interpreter({ ...CONTROL_COMMANDS, ...LIST_COMMANDS, ...STRING_COMMANDS, ...fileCommands([]) }, host);
  return textOf(tcl.evaluate(script, { file: 'a.sdc', line: 1 }));
}

const SCRIPTS = [
  [
    'list [expr 7 / 2 * 10] [expr {7.0 / 2}] [expr {-7 / 2}] [expr {-7 % 3}] [expr 1e3] [expr {010 + 0x10}]',
    '30 3.5 -4 2 1000.0 24',
  ],
  [
    'set a 4; list [expr {max($a, 3) ** 2 - -1}] [expr {int(pow(2, 3))}] [expr {min(2, 2.5)}] [expr {log10(1000)}]',
    '17 8 2 3.0',
  ],
  [
    'list [expr {1 << 4 | 3 & ~1}] [expr {"b" > "a"}] [expr {{x} in {x y}}] [expr {2 == 2.0}] [expr {2 eq 2.0}] [expr {!no}]',
    '18 1 1 1 0 1',
  ],
  ['expr {[info exists gone] && $gone > 1 ? $gone : round(2.5)}', '3'],
  ['set a 2\nif {$a > 2} {set p 1} elseif {$a == 2} then {set p 5} else {set p 9}', '5'],
  ['# set p 1 \\\n set p 2\nset p \\\n  "a\\tb\\x41"; string length $p', '4'],
  ['for {set i 0} {$i < 9} {incr i} { if {$i == 2} continue; if {$i > 4} break; lappend l $i }; set l', '0 1 3 4'],
  ['set i 1; while {$i < 100} { set i [expr {$i * 3}] }; set i', '243'],
  ['foreach {a b} {1 2 3} c {x y z} { append s "$a$b$c," }; set s', '12x,3y,z,'],
  ['lmap n {1 2 3} { expr {$n * $n} }', '1 4 9'],
  [
    'foreach n {io_a clk x} { switch -glob -- $n { io* - pad* { lappend l io } clk { lappend l c } default { lappend l ? } } }; set l',
    'io c ?',
  ],
  ['proc f {a {b 2} args} { return "$a $b [llength $args]" }; list [f 1] [f 1 3 4 5]', '{1 2 0} {1 3 2}'],
  ['proc fac n { expr {$n < 2 ? 1 : $n * [fac [expr {$n - 1}]]} }; fac 10', '3628800'],
  [
    'set g 1; proc f {name} { global g; upvar $name v; incr g; set v $::g; uplevel 1 {set w 7} }; f x; list $g $x $w',
    '2 2 7',
  ],
  [
    'array set d {a 1 b 2}; set k b; incr d($k) 5; set d(c,$k) 0; unset d(a); list [lsort [array names d]] $d(b) [info exists d(a)]',
    '{b c,b} 7 0',
  ],
  [
    'set d [dict create a 1]; dict set d b c 2; dict for {k v} $d { lappend l $k }; list $l [dict get $d b c] [dict exists $d z]',
    '{a b} 2 0',
  ],
  [
    'set l {a {b c} d}; list [llength $l] [lindex $l 1 0] [lindex $l end-1] [lrange $l 1 end] [lindex $l 9]',
    '3 b {b c} {{b c} d} {}',
  ],
  [
    'set l {a b c}; set m $l; lappend l d; lset m 0 z; list $l $m [linsert $m end-1 y] [lreplace $l 1 2] [lreverse $m]',
    '{a b c d} {z b c} {z b y c} {a d} {c b z}',
  ],
  ['list [lsearch {a b} b] [lsearch -all -inline -not {ab cd ae} a*] [lsearch -regexp {x r12} {^r\\d+$}]', '1 cd 1'],
  [
    'list [lsort -dictionary {r10 r9}] [lsort -real -decreasing {1 10 2.5}] [lsort -unique {b a b}]',
    '{r9 r10} {10 2.5 1} {a b}',
  ],
  ['lassign [split a/b/c /] x y; join [concat $y [list $x] {*}{1 2}] -', 'b-a-1-2'],
  [
    'list [string map {/ _ ab X} ab/c] [string range abcdef 1 end-2] [string toupper a] [string trimright a00 0] [string first c abc]',
    'X_c bcd A a 2',
  ],
  [
    'list [string match {r[0-4]*} r3x] [string match {d\\[*\\]} {d[3]}] [string equal -nocase A a] [string is double 1e3] [string is integer x]',
    '1 1 1 1 0',
  ],
  ['format {%s[%03d] %.2f %-3s| %x %e} d 7 0.126 a 255 1500', 'd[007] 0.13 a  | ff 1.500000e+03'],
  [
    'regexp {^(\\w+)\\[(\\d+)\\]$} {data[12]} all bus bit; list $bus $bit [regsub -all {_(\\d)} a_1_2 {<\\1>}]',
    'data 12 a<1><2>',
  ],
  ['list [catch {error stop}] [catch {expr {1 / 0}}] [catch {set v 3} result] $result [catch {set gone}]', '1 1 0 3 1'],
  ['set c {list a}; set n 2; list [eval $c b] [eval "list \\$n"] [subst {n=$n [expr {$n + 1}]}]', '{a b} 2 {n=2 3}'],
  [
    'list [file join a b c.tcl] [file dirname a/b.sdc] [file dirname b] [file rootname a/b.sdc] [file tail a/b]',
    'a/b/c.tcl a . a/b b',
  ],
];

test.each(SCRIPTS)('%s', (script, result) => {
  expect(evaluate(script)).toBe(result);
});

test.skipIf(!hasTcl)("those results are Tcl's own", () => {
  const input = SCRIPTS.map(
    ([script]) => `puts [[interp create] eval {${script.replace('# set p 1 \\\n set p 2', '')}}]`,
  ).join('\n');
  expect(spawnSync('tclsh', { input, encoding: 'utf8' }).stdout.trimEnd().split('\n')).toEqual(
    SCRIPTS.map(([, result]) => result),
  );
});

describe('is ended, even inside catch:', { timeout: 60_000 }, () => {
  test.each([
    ['a loop without end', 'while 1 {}'],
    ['a string that doubles', 'set a xx; while 1 { set a $a$a }'],
    ['a string that is appended to itself', 'set a xx; while 1 { append a $a }'],
    ['a list that holds itself twice', 'set a x; while 1 { set a [list $a $a] }'],
    ['a list that is appended to itself', 'set a x; while 1 { lappend a $a }'],
    ['a huge repetition', 'string repeat abc 1e12'],
    ['a procedure that calls itself', 'proc f {} { expr {[f] + 1} }; f'],
  ])('%s', (_, script) => {
    expect(() => evaluate(`catch {${script}}`)).toThrow(/too many steps|nested over/);
  });
});

test('a regular expression that would backtrack for ever is matched at once', () => {
  expect(evaluate('regexp {^(a+)+$} [string repeat a 5000]b')).toBe('0');
});

test.each([
  ['source a.tcl\n# source b.tcl\nset_clock_latency -source 1 clk', ['a.tcl']],
  ['if {$x} {source -echo "sub dir/a.sdc"} else { source {b.sdc} }', ['sub dir/a.sdc', 'b.sdc']],
  ['source $::env(FLOW)/scripts/io.tcl; source [file dirname [info script]]/c.tcl', ['scripts/io.tcl', 'c.tcl']],
  ['source [file join [file dirname [info script]] parts io.tcl]', ['parts/io.tcl']],
  ['foreach f {a.tcl b.sdc} { source $f }', ['a.tcl', 'b.sdc']],
])('%j may source %j', (script, paths) => {
  expect(sourcedPaths(script)).toEqual(paths);
});
