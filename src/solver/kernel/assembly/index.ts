export { factor } from './factor';
export { bind, setRates } from './state';
export { combine, eliminate } from './substitute';
export { jump, prepareJumps } from './uniformize';
