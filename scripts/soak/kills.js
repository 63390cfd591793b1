// Kills real stations at random moments, in real time, and judges by what multimon-ng hears in their output.

import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Database, journalPath } from '../../dist/store/database.js';
import { openJournalReader } from '../../dist/store/reader.js';
import { resource } from '../../test/support/cap.js';
import { capNow, headerNow, startStation } from '../../test/support/live-station.js';
import { Random } from '../../test/support/random.js';
import { multimon, readAir, relayed, Scene, stage, wavOf } from '../../test/support/station.js';

/** An alert takes 12 to 22 s, so stations are killed side by side. */
const KILLS_PER_STATION = 20;

function readJournal(stateDir) {
  const journal = openJournalReader(stateDir);
  const entries = [...(journal?.entries() ?? [])];
  journal?.close();
  return entries;
}

/** `runs` holds what was heard in each life of a station. */
function judgeAir(runs, accepted) {
  const faults = [];
  const finished = new Set();
  let open;
  let cut = 0;
  for (const lines of runs) {
    for (const [index, line] of lines.entries()) {
      if (line === 'NNNN') {
        if (index) finished.add(open);
        else if (open) cut++;
        open = undefined;
        continue;
      }
      if (open) faults.push(`no EOM followed ${open}`);
      if (finished.has(line)) faults.push(`it finished and aired again: ${line}`);
      open = line;
    }
  }
  if (open) faults.push(`no EOM followed ${open}`);
  for (const header of accepted) if (!runs.flat().includes(header)) faults.push(`it never aired: ${header}`);
  return { faults, cut };
}

async function killOne(kills, random) {
  const monitors = { lp1: new Scene() };
  const configFile = stage({ monitors, cap: { alerts: [] } });
  const path = (name) => join(dirname(configFile), name);
  const clip = resource({ derefUri: wavOf(new Scene().note(700, 1)).toString('base64') });
  const [told, runs] = [[], []];
  let heardFrames = 0;
  const live = async (until, signal) => {
    const station = startStation(configFile);
    await until();
    await station.stop(signal);
    told.push(...station.entries);
    const air = readAir(path('air.wav'));
    runs.push(multimon(air.subarray(heardFrames)));
    heardFrames = air.length;
  };

  for (let kill = 1; kill <= kills; kill++) {
    const places = ['039173', `0390${String(kill).padStart(2, '0')}`];
    const chance = random.next();
    // Old files stay, so each life also hears again what earlier ones heard.
    if (chance < 0.2) writeFileSync(path(`inbox/${kill}.xml`), capNow({ identifier: `K${kill}`, places, more: clip }));
    else if (chance < 0.5) {
      const header = headerNow('SVR', { places: places.join('-') });
      writeFileSync(
        path('lp1.wav'),
        wavOf(chance < 0.4 ? new Scene().codes(header) : new Scene().alert(header, { toneSeconds: 0 })),
      );
    }
    await live(() => sleep(random.next() < 0.25 ? random.between(100, 1500) : random.between(1500, 28_000)));
    readJournal(path('state'));
  }

  rmSync(path('lp1.wav'));
  const ids = (entries, event) => entries.filter((entry) => entry.event === event).map(({ alertId }) => alertId);
  await live(async () => {
    for (let seconds = 0; seconds < 600; seconds += 8) {
      await sleep(8000);
      const entries = readJournal(path('state'));
      if (ids(entries, 'queued').length <= ids(entries, 'sent').length) return;
    }
  }, 'SIGTERM');

  const entries = readJournal(path('state'));
  const accepted = entries.filter(({ event }) => event === 'queued');
  const { faults, cut } = judgeAir(
    runs,
    accepted.map(({ header }) => relayed(header)),
  );
  for (const { alertId, header } of accepted) {
    const times = ids(entries, 'sent').filter((id) => id === alertId).length;
    if (times !== 1) faults.push(`it was sent ${times} times: ${header}`);
  }
  const kept = new Set(entries.map(({ id, time, event }) => `${id} ${time} ${event}`));
  for (const { id, time, event } of told)
    if (!kept.has(`${id} ${time} ${event}`)) faults.push(`entry ${id} (${event}) was lost`);
  for (const { source, reason } of entries) if (['internal', 'damage'].includes(source)) faults.push(reason);
  const [{ integrity_check: integrity }] = new Database(journalPath(path('state')), 1000).all('PRAGMA integrity_check');
  if (integrity !== 'ok') faults.push(`the journal is damaged: ${integrity}`);
  return { faults, accepted: accepted.length, cut };
}

export async function killRepeatedly(kills, seed) {
  const shares = Array.from({ length: Math.ceil(kills / KILLS_PER_STATION) }, (_, index) =>
    Math.min(KILLS_PER_STATION, kills - index * KILLS_PER_STATION),
  );
  console.log(`Killing ${shares.length} stations ${kills} times in all. This takes about six minutes.`);
  const results = await Promise.all(shares.map((share, index) => killOne(share, new Random(seed * 1000 + index))));
  const total = (name) => results.reduce((sum, result) => sum + result[name], 0);
  console.log(
    `${total('accepted')} alerts were accepted, and ${total('cut')} times a later run sent the EOM for one cut short.`,
  );
  return results.flatMap(({ faults }) => faults);
}
