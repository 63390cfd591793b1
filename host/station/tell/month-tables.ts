export { alarmTitle } from '../record/words.js';
