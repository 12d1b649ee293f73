// A design for iCE40 parts is mapped anew, from models of their cells. Yosys has most of them.
import type { Recipe } from '../../../../compute/yosys/run.ts';

export const ICE40_CELL = /^(SB_[A-Z\d_]+|ICESTORM_(LC|RAM))$/;

/** The oscillators, PLLs, LED drivers and the like, which sit among the pads of a real part. */
export const ICE40_PERIPHERY = /^SB_(PLL40_\w+|[HL]FOSC|RGBA?_DRV|LED_DRV_CUR|LEDDA_IP|WARMBOOT|I2C|SPI|FILTER_50NS)$/;

/** Yosys's model of this memory is for simulation only. */
const SINGLE_PORT_RAM = `module SB_SPRAM256KA (
  input [13:0] ADDRESS, input [15:0] DATAIN, input [3:0] MASKWREN,
  input WREN, CHIPSELECT, CLOCK, STANDBY, SLEEP, POWEROFF, output [15:0] DATAOUT);
  reg [15:0] words [0:16383];
  reg [15:0] word;
  wire awake = POWEROFF && !SLEEP;
  integer nibble;
  always @(posedge CLOCK) if (CHIPSELECT && awake && !STANDBY) begin
    word <= words[ADDRESS];
    for (nibble = 0; nibble < 4; nibble = nibble + 1)
      if (WREN && MASKWREN[nibble]) words[ADDRESS][4 * nibble +: 4] <= DATAIN[4 * nibble +: 4];
  end
  assign DATAOUT = awake ? word : 16'b0;
endmodule
`;

/**
 * A netlist declares these cells as black boxes, which must be deleted. If the design has its own Verilog for one, that
 * stays.
 */
export const ICE40_MODELS: Recipe = {
  files: { 'ice40.v': SINGLE_PORT_RAM },
  script: [
    'delete =SB_* =ICESTORM_* %u =A:blackbox =A:whitebox %u %i',
    'read_verilog -defer -nooverwrite ice40.v +/ice40/cells_sim.v',
  ],
};
