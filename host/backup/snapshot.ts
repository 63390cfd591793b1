// A process that copies the journal as it stands at one moment. SQLite's reader never holds up the station's writes,
// and the console goes on answering, though the copy can take a minute on a Pi. A failure is printed as JSON.

import { codeOf, Database } from '../store/database.js';
import { isDamage } from '../store/salvage.js';

const [from = '', to = ''] = process.argv.slice(2);
try {
  const database = new Database(from, 5000);
  database.run('VACUUM INTO ?', to);
  database.close();
} catch (error) {
  const { message } = error as Error;
  console.log(JSON.stringify({ message, code: codeOf(error), isDamaged: isDamage(error, from) }));
}
