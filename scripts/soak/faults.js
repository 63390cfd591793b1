// Shows that the simulation can fail: puts known faults into a copy of the build, one at a time, and expects each found.

import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { loadProduct } from '../../test/station/simulation/run.js';
import { simulate } from '../../test/station/simulation/simulate.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SCENARIOS = { decisions: 1500, audio: 100, phone: 500 };

/** Each has what it needs to show, and its edits: a file in dist/, the text to find there, and what replaces it. */
const FAULTS = {
  'a follow-up deletes a waiting warning': [
    'decisions',
    ['station/decide/triage.js', 'if (!first)', "if (!first || hazard.messages.at(-1).action === 'continuation')"],
    ['station/decide/rules.js', 'first(subject.hazardCode)', 'first(subject.header.event)'],
  ],
  'a late start misses a warning in force': [
    'decisions',
    ['station/decide/rules.js', 'first(subject.hazardCode)', 'first(subject.header.event)'],
  ],
  'each continuation airs': ['decisions', ['station/decide/news.js', '!repeats.includes(facts.action)', 'false']],
  'a cancellation typed Alert airs': ['decisions', ['cap/vtec.js', "['CAN', 'UPG', 'EXP']", '[]']],
  'a radio copy with fewer counties airs again': [
    'decisions',
    [
      'station/decide/standing.js',
      'locationsCover(counties, heard.locations)',
      'counties.join() === heard.locations.join()',
    ],
  ],
  'a county past the 31st is left off': ['decisions', ['station/decide/feed-policy.js', '!left.length', 'true']],
  "a county's BLOCKCHANNEL is passed over": [
    'decisions',
    ['station/decide/feed-policy.js', "block_channel === 'ignore'", "block_channel !== 'obey'"],
  ],
  'an NPT for other states airs': [
    'decisions',
    ['station/decide/rules.js', "event === 'NPT' && isLocal", "event === 'NPT'"],
  ],
  'a doubted clock revives an old alert': [
    'decisions',
    ['station/decide/rules.js', '!clockInDoubt || !earliestMs', 'true'],
  ],
  'two monitors do not confirm a header': [
    'decisions',
    ['station/decide/hazards.js', 'known.heardBy.length > 1', 'false'],
  ],
  'a lone recovered header raises no alarm': [
    'decisions',
    ['station/decide/misses.js', 'this.#doubted.has(keyOf(copy))', 'true'],
  ],
  'damage stops the station': [
    'decisions',
    ['store/records.js', 'catch {', 'catch (error) { throw error;'],
    ['store/records.js', 'row.checksum &&', 'false &&'],
  ],
  "a message's expiry is taken for its hazard's end": [
    'phone',
    ['station/decide/course.js', 'endMs === undefined ? expiresMs', 'true ? expiresMs'],
  ],
  'a warning until further notice is called ended': [
    'phone',
    ['station/decide/course.js', "isKnown: isKnown && end !== 'lapsed'", 'isKnown: true'],
  ],
  'a warning that will expire is called ended at once': [
    'phone',
    ['station/decide/course.js', "end === 'allowed-to-expire' ?", 'false ?'],
  ],
  "one zone's end is taken for its county's": [
    'phone',
    ['station/decide/course.js', '!named.length || !zones.length', 'true'],
  ],
  'a hazard that returns is no news': ['phone', ['station/decide/course.js', '&& isBreakBefore(message)', '&& false']],
  'an order to evacuate is not told': [
    'phone',
    ['station/decide/owed.js', 'if (!alike.length) {', 'if (!alike.length) { return undefined;'],
  ],
  'a tornado emergency is not told': ['phone', ['station/decide/owed.js', 'now.threat > old.threat', 'false']],
  'an extension is not told': ['phone', ['station/decide/owed.js', 'isLonger && audience.extension', 'false']],
  'an all-clear comes during a second warning': [
    'phone',
    ['station/decide/owed.js', '[name, sighting.name].includes(each.name)', 'each.hazard === hazard'],
  ],
  'an all-clear comes while the feed is down': [
    'phone',
    ['station/decide/owed.js', '!evidence.hasHeard(', 'false && ('],
  ],
  'a notice that failed counts as told': ['phone', ['station/tell/notices.js', 'Boolean(isPartial)', 'true']],
  'a warning that was cancelled during an outage is told': [
    'phone',
    ['station/tell/notices.js', 'beforeRetry: catchUp', 'beforeRetry: undefined'],
  ],
  'the return of an alarm is dropped': [
    'phone',
    ['station/decide/audiences.js', 'delete memory.alarms[owed.name];', 'memory.alarms[owed.name].isOver = true;'],
    ['station/decide/audiences.js', 'const quiet = ', 'const quiet = !told[name].isOver && '],
  ],
  'an aborted alert comes back': ['phone', ['station/decide/triage.js', "alert.state !== 'aborted'", 'true']],
  "an EAN ignores another copy's EOM": [
    'audio',
    ['station/message/national.js', 'playing.endFrame === undefined &&', 'false &&'],
  ],
  'an EAN stays on a muted monitor': [
    'audio',
    ['station/message/national.js', '!dead || firstSound(other) === undefined', 'true'],
  ],
  'dead air follows a lost EOM': [
    'audio',
    ['station/message/recorder.js', 'lastSound(recording, end)', 'end'],
    ['station/message/clean.js', 'run <= MAX_PAUSE_BLOCKS', 'true'],
  ],
  "the other station's program follows a weekly test": [
    'audio',
    ['station/message/alert-audio.js', "(!audio || event === 'RWT')", '!audio'],
  ],
  'a low monitor airs low': ['audio', ['station/message/level.js', 'MAX_GAIN = 100', 'MAX_GAIN = 1']],
};

async function productWith(edits, folder) {
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true, filter: (path) => !/\.(deb|img)$/.test(path) });
  for (const name of ['node_modules', 'package.json', 'hw']) symlinkSync(join(ROOT, name), join(folder, name));
  for (const [file, old, replacement] of edits) {
    const path = join(folder, 'dist', file);
    const text = readFileSync(path, 'utf8');
    if (!text.includes(old))
      throw new Error(`dist/${file} no longer holds ${old}. Bring scripts/soak/faults.js up to date.`);
    writeFileSync(path, text.replace(old, replacement));
  }
  return loadProduct(pathToFileURL(join(folder, 'dist/')));
}

/** Returns a line for each fault that went unnoticed. */
export async function putFaultsBack(seed, isWanted = () => true) {
  const unnoticed = [];
  for (const [name, [kind, ...edits]] of Object.entries(FAULTS)) {
    if (!isWanted(kind, name)) continue;
    const folder = mkdtempSync(join(tmpdir(), 'tocsin-fault-'));
    try {
      const product = await productWith(edits, folder);
      const found = await simulate({
        seed,
        count: SCENARIOS[kind],
        withAudio: kind === 'audio',
        withPhone: kind === 'phone',
        product,
        isShrunk: false,
      });
      if (found.promise)
        console.log(`Put back: ${name}. Found as "${found.promise}" in scenario ${found.seed - seed + 1}.`);
      else unnoticed.push(`the simulation did not notice that ${name}`);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  return unnoticed;
}
