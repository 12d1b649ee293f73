export const THESIS =
  'Haritaoğlu, Mapping and FPGA Global Routing Using Mean Field Annealing, Bilkent University, 1994';
