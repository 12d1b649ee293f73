// BLIF and VTR's architectures offer only flip-flops without a reset, so asynchronous resets are built from those.
//
// A register shows its reset value for as long as a reset is pending: from the moment that the reset is asserted until
// the first clock edge after it is released. All registers of one clock and one reset share the two flip-flops that
// remember this, so even a pulse between two edges resets them, as it does in the source.

const EDGES = ['P', 'N'];

/** Step one marks "pending" with a flip-flop that the reset sets and the clock clears. Yosys merges equal ones. */
const register = (edge: string, value: number): string => `module \\$_DFF_${edge}P${value}_ (input C, R, D, output Q);
  parameter _TECHMAP_WIREINIT_Q_ = 1'bx;
  wire _TECHMAP_REMOVEINIT_Q_ = 1'b1;
  (* init = _TECHMAP_WIREINIT_Q_ *) wire stored;
  (* init = 1'b0 *) wire pending;
  \\$_DFF_${edge}_ _TECHMAP_REPLACE_ (.C(C), .D(D), .Q(stored));
  \\$_DFF_${edge}P1_ mark (.C(C), .R(R), .D(1'b0), .Q(pending));
  \\$_MUX_ choice (.A(stored), .B(1'b${value}), .S(pending), .Y(Q));
endmodule
`;

/**
 * Step two builds the mark. A reset is pending while the two flip-flops are equal. The reset makes them so by clocking
 * the first, and a clock edge without the reset makes them differ again.
 */
const mark = (edge: string): string => `module \\$_DFF_${edge}P1_ (input C, R, D, output Q);
  wire _TECHMAP_REMOVEINIT_Q_ = 1'b1;
  (* init = 1'b1 *) wire asserted;
  (* init = 1'b0 *) wire released;
  assign Q = asserted == released;
  \\$_DFF_P_ on_reset (.C(R & ~Q), .D(released), .Q(asserted));
  \\$_DFF_${edge}_ on_clock (.C(C), .D(R ? asserted : ~asserted), .Q(released));
endmodule
`;

/**
 * A register with both a set and a reset is built from one register with each. Two more flip-flops choose between them:
 * they are equal if the set came last.
 */
const setAndReset = (edge: string): string => `module \\$_DFFSR_${edge}PP_ (input C, S, R, D, output Q);
  parameter _TECHMAP_WIREINIT_Q_ = 1'bx;
  wire _TECHMAP_REMOVEINIT_Q_ = 1'b1;
  (* init = _TECHMAP_WIREINIT_Q_ *) wire high, low;
  (* init = 1'b1 *) wire set_seen;
  (* init = 1'b0 *) wire reset_seen;
  wire set = S & ~R, was_set = set_seen == reset_seen;
  \\$_DFF_${edge}P1_ with_set (.C(C), .R(set), .D(D), .Q(high));
  \\$_DFF_${edge}P0_ with_reset (.C(C), .R(R), .D(D), .Q(low));
  \\$_DFF_P_ on_set (.C(set & ~was_set), .D(reset_seen), .Q(set_seen));
  \\$_DFF_P_ on_reset (.C(R & was_set), .D(~set_seen), .Q(reset_seen));
  assign Q = was_set ? high : low;
endmodule
`;

export const RESET_RULES = {
  'sets.v': EDGES.map(setAndReset).join(''),
  'registers.v': EDGES.map((edge) => register(edge, 0) + register(edge, 1)).join(''),
  'marks.v': EDGES.map(mark).join(''),
};

/** Leaves plain flip-flops and latches only. Each reset gets its own inverter first, so those are merged too. */
export const RESET_SCRIPT = [
  'dffunmap',
  'dfflegalize -cell $_DFF_?_ 01 -cell $_DFF_?P?_ 01 -cell $_DFFSR_?PP_ 01 -cell $_DLATCH_?_ 01',
  'techmap -map sets.v',
  'techmap -max_iter 1 -map registers.v',
  'opt_merge',
  'opt_clean',
  'techmap -map marks.v',
];
