// Holds what the Log and the Record say of a run against what was heard on air.

import { latestStories } from '../../../dist/station/record/log.js';
import { monthOf, monthRecord } from '../../../dist/station/record/month.js';
import { summarize } from '../../../dist/station/record/row.js';
import { HOME } from './world.js';

const ZONE = '-05:00';
const CONFIG = { station: { id: 'WXYZ/FM', locations: HOME, time_zone: ZONE }, monitor: [], feed: [], output: {} };
const AIRING_STEPS = ['on-air', 'aired', 'cut-short', 'stopped-on-air'];
const TESTS = ['RWT', 'RMT', 'NPT'];
/** From the decision to air to the first burst, and a tick or two. */
const LEAD_S = 3;

/** A journal that has lost nothing, whatever befell the station's own file. */
function journalOf(entries) {
  const among = (list, value) => !list || list.includes(value);
  const fits = (entry, filter) => {
    const { sinceMs = -Infinity, untilMs = Infinity, afterId = 0, beforeId = Infinity } = filter;
    return (
      among(filter.events, entry.event) &&
      (filter.hazardId === undefined || filter.hazardId === entry.hazardId) &&
      (filter.alertId === undefined || filter.alertId === entry.alertId) &&
      among(filter.codes, entry.code) &&
      among(filter.sources, entry.source) &&
      among(filter.messages, entry.detail?.capId?.identifier ?? entry.header) &&
      entry.id > afterId &&
      entry.id < beforeId &&
      Date.parse(entry.time) >= sinceMs &&
      Date.parse(entry.time) < untilMs
    );
  };
  return { entries: (filter = {}) => entries.filter((entry) => fits(entry, filter)).slice(-(filter.last ?? Infinity)) };
}

/** Gives each airing that was heard the step of the Log that tells of it, and returns the steps that are left. */
function pair(court, rows) {
  const steps = rows.flatMap((row) => row.steps.map((step) => ({ ...step, row })));
  const spare = new Set(steps.filter(({ is }) => AIRING_STEPS.includes(is)));
  const heard = court.airings.map((airing) => {
    const begun = court.entries.findLast(({ event, atS }) => event === 'airing' && atS <= airing.atS + 0.5);
    const beganMs = Date.parse(begun?.time) + 1000 * (airing.atS - begun?.atS);
    const offMs = (step) => Math.abs(Date.parse(step.time) - beganMs);
    const [step] = [...spare].filter(({ alertId }) => alertId === begun?.alertId).sort((a, b) => offMs(a) - offMs(b));
    spare.delete(step);
    return { ...airing, step, offS: step && offMs(step) / 1000 };
  });
  return { steps, heard, spare };
}

function judgeLog(court, { steps, heard, spare }) {
  const fault = (atS, words) => court.fault('false log', atS, words);
  for (const { atS, header, counties, step, offS, isWhole, mayBeWhole, isCap, message } of heard) {
    if (!step) {
      fault(atS, `no row tells of ${header}`);
      continue;
    }
    if (step.is === 'aired' ? !mayBeWhole : isWhole) fault(atS, `the Log has ${header} as ${step.is}`);
    if (`${step.locations.toSorted()}` !== `${[...new Set(counties)].toSorted()}`)
      fault(atS, `the Log has ${header} for ${step.locations}`);
    const wasClockSet = court.upsets.some((each) => each.kind !== 'outage' && Math.abs(each.untilS - atS) < 60);
    if (offS > LEAD_S && !wasClockSet) fault(atS, `the Log's time for ${header} is ${offS} s off`);
    const sibling = heard.find((other) => other.isCap && other.step && other.message.story === message?.story);
    if (isCap && court.stories[message.story].vtec && sibling.step.row !== step.row && !court.wasDamaged(0, atS))
      fault(atS, `story ${message.story} has two rows`);
  }
  for (const { is, alertId } of spare)
    if (is === 'aired') fault(0, `alert ${alertId} is called aired, and was not heard`);
  for (const { is, alertId, row } of steps) {
    const { atS } = court.entries.findLast((entry) => entry.alertId === alertId) ?? {};
    const isOpen = is === 'on-air' || is === 'waiting';
    if (isOpen && !court.wasDamaged(atS, Infinity) && court.hadAmpleTime(atS + court.rule.delayS, court.lengthS))
      fault(atS, `alert ${alertId} stays ${is}`);
    if (alertId && steps.some((other) => other.alertId === alertId && other.row !== row))
      fault(atS, `alert ${alertId} is in two rows`);
  }
  const aborts = court.acts.filter(({ kind }) => kind === 'abort');
  for (const { atS, header, isOnAir } of aborts) {
    const { alertId } = court.entries.find((entry) => entry.event === 'aborted' && entry.atS >= atS) ?? {};
    const is = steps.findLast((step) => step.alertId === alertId)?.is;
    // A crash may come before the entry is on the disk.
    const isLost = court.upsets.some((each) => each.atS >= atS && each.atS < atS + 1);
    if (is !== (isOnAir ? 'stopped-on-air' : 'stopped') && !isLost)
      fault(atS, `the Log has the abort of ${header} as ${is}`);
  }
  if (steps.filter(({ is }) => is.startsWith('stopped')).length > aborts.length)
    fault(0, 'the Log blames the operator for more than was done');
}

/** Every accepted alert is in the Record as aired or as not aired, once, unless it still waits. */
function judgeMonths(court, journal, { steps, heard }) {
  const fault = (atS, words) => court.fault('false record', atS, words);
  const times = court.entries.map(({ time }) => time).filter((time) => time > '2000');
  const nowMs = Date.parse(times.toSorted().at(-1));
  const records = [...new Set(times.map((time) => monthOf(Date.parse(time), ZONE)))].map((month) =>
    monthRecord(journal, CONFIG, month, nowMs),
  );
  const [aired, notAired] = [records.flatMap((each) => each.aired), records.flatMap((each) => each.notAired)];
  for (const header of new Set([...aired, ...heard].map((each) => each.header))) {
    const own = heard.filter((each) => each.header === header && !TESTS.includes(each.code));
    const count = aired.filter((each) => each.header === header).length;
    const least = own.filter(({ isWhole, step }) => isWhole && step?.time > '2000').length;
    if (count < least || count > own.filter(({ mayBeWhole }) => mayBeWhole).length)
      fault(own[0]?.atS ?? 0, `the Record has ${header} as aired ${count} times`);
  }
  for (const alertId of new Set(court.entries.flatMap((entry) => entry.alertId ?? []))) {
    const { atS, time } = court.entries.findLast((entry) => entry.alertId === alertId);
    const isOpen = steps.some((step) => step.alertId === alertId && ['held', 'waiting', 'on-air'].includes(step.is));
    const own = heard.filter(({ step }) => step?.alertId === alertId);
    const count = notAired.filter((each) => each.alertId === alertId).length;
    const most = Number(!isOpen && !own.some(({ isWhole }) => isWhole));
    const least = Number(!isOpen && !own.some(({ mayBeWhole }) => mayBeWhole) && time > '2000');
    if (count < least || count > most) fault(atS, `the Record has alert ${alertId} as not aired ${count} times`);
  }
}

export function judgeRecord(court) {
  const journal = journalOf(court.entries);
  const rows = [...latestStories(journal, {})].map((story) => summarize(story, HOME));
  const paired = pair(court, rows);
  judgeLog(court, paired);
  judgeMonths(court, journal, paired);
}
