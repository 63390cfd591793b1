// Run by tocsin-setup.service, with the address to listen on. The service starts the station if the status is 0.

import { keepNote } from '#host/unit/notes.js';
import { FOLDERS, SETTINGS_LINK } from './folders.js';
import { offerSetup } from './offer-setup.js';
import { SETUP_PORT, whereItIs } from './setup-code.js';

/** Whoever is making the settings by hand will start the station when they are ready. */
const MADE_BY_HAND = 3;

keepNote(FOLDERS.notes, 'network', whereItIs);
const [host = '127.0.0.1'] = process.argv.slice(2);
const onLink = () =>
  console.log(`The first-run page is on port ${SETUP_PORT}. Its code is in ${FOLDERS.etc}/setup-code.`);
const isSetUp = await offerSetup({ etc: FOLDERS.etc, link: SETTINGS_LINK, host, port: SETUP_PORT, onLink });
process.exit(isSetUp ? 0 : MADE_BY_HAND);
