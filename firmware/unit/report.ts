// Run as root by tocsin-status.service, when a note has changed. With `invite`, the package's installation runs it.

import { hostname } from 'node:os';
import { asStation, FOLDERS } from './folders.js';
import { invitation, setupCode } from './setup-code.js';
import { reportOnCard } from './status.js';

if (process.argv[2] === 'invite') console.log(invitation(await asStation(() => setupCode(FOLDERS.etc)), hostname()));
else await reportOnCard();
