/** Kernels hold net weights as 16-bit integers. This is the weight of a two-pin net. */
export const UNIT_WEIGHT = 128;
