// [console]: the web page.

import { table, text } from './fields.js';

export const webConsole = table({
  listen: text('an address and port, such as "127.0.0.1:8520"', /^\S*:\d{1,5}$/).default('127.0.0.1:8520'),
});
