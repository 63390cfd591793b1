// The process behind `verifyInBackground`: `node verifier.js HOME [KEY]`.

import { constants, setPriority } from 'node:os';
import { verifyTree } from './manifest.js';

/** The result goes into the journal and every status. `tocsin verify` lists the rest. */
const MAX_PROBLEMS = 20;

try {
  setPriority(constants.priority.PRIORITY_LOW);
} catch {
  // It then only takes a fair share of the processor.
}
const [home, key] = process.argv.slice(2);
const result = verifyTree(home, key);
process.send?.({ ...result, problems: result.problems.slice(0, MAX_PROBLEMS) }, () => process.exit());
