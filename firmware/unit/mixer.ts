// Run by tocsin-mixer@.service, with the number of a sound card that has been plugged in. ALSA has just given the card
// the levels of the last clean shutdown, or its own defaults.

import { readFileSync } from 'node:fs';
import { boardsOf } from '#host/config/hardware.js';
import { loadConfig } from '#host/config/load.js';
import { leaveNote } from '#host/unit/notes.js';
import { FOLDERS, SETTINGS_LINK } from './folders.js';
import { setUpSound } from './hardware.js';

const config = await loadConfig(SETTINGS_LINK, { needsSecrets: false });
const card = readFileSync(`/proc/asound/card${process.argv[2]}/id`, 'utf8').trim();
if (boardsOf(config.hardware).audio?.card === card) leaveNote(FOLDERS.notes, 'sound', await setUpSound(config));
