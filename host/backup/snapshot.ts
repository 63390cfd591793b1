// A process that copies the journal as it stands at one moment. SQLite's reader never holds up the station's writes,
// and the console goes on answering, though the copy can take a minute on a Pi. A failure is printed as JSON.

import { codeOf, Database } from '../store/database.js';
import { attachUnlocked, isUnwritable } from '../store/recall.js';
import { isDamage } from '../store/salvage.js';

const [from = '', to = ''] = process.argv.slice(2);

/** A full or read-only disk is just when a backup is wanted. */
function open(): [Database, schema: string] {
  let database: Database | undefined;
  try {
    database = new Database(from, 5000);
    database.number('PRAGMA user_version');
    return [database, 'main'];
  } catch (error) {
    database?.close();
    if (!isUnwritable(error, from)) throw error;
    return [attachUnlocked(from), 'old'];
  }
}

try {
  const [database, schema] = open();
  database.run(`VACUUM ${schema} INTO ?`, to);
  database.close();
} catch (error) {
  const { message } = error as Error;
  console.log(JSON.stringify({ message, code: codeOf(error), isDamaged: isDamage(error, from) }));
}
