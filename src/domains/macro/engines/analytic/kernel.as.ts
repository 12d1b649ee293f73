// Global and detailed placement are compiled as one kernel, so that the same threads serve both.
export * from '../../../../algorithms/electrostatics/kernel.as';
export { annealBand, takeSnapshot } from './detail/band.as';
export { measureNets } from './detail/nets.as';
