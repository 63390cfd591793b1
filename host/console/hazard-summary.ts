export { summarise } from '../station/record/row.js';
