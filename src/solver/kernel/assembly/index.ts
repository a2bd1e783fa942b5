export { combine } from './combine';
export { eliminate } from './eliminate';
export { factor } from './factor';
export { bind, setRates } from './state';
export { jump, prepareJumps } from './uniformize';
