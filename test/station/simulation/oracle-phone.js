// Judges what the phone received, and nothing else of the station. Whenever the notice service has been reachable for
// two minutes outside quiet hours, the phone's last word on each hazard and alarm is true; nothing is said that was
// false when it was sent; and nothing is said twice.

import { HOME } from './world.js';
import { countyOf } from './world-phone.js';

const SETTLED_S = 120;
const SAMPLE_S = 300;
/** From a message's sending to its arrival, at most. */
const FEED_S = 55;
const DAY_S = 86_400;
const COUNTY_NAMES = { [HOME[0]]: 'Wood County', [HOME[1]]: 'Lucas County' };
const ALARMS = { output: 'outage', 'feed nws': 'feed' };

const overlaps = (fromS, untilS) => (span) => span.atS <= untilS && span.untilS >= fromS;
const headerEndS = ({ sentS, duration }) =>
  60 * (Math.floor(sentS / 60) + 60 * duration.slice(0, 2) + +duration.slice(2));

/**
 * How a hazard stands in a county by some of its messages: `is` in force, over, or lapsed, which is neither. It is
 * undefined if they say nothing of it there.
 */
function fold(messages, home, atS) {
  const zones = new Map();
  let closed;
  for (const message of messages.toSorted((a, b) => a.sentS - b.sentS || a.index - b.index)) {
    const here =
      message.zones?.filter((zone) => countyOf(zone) === home) ?? (message.counties.includes(home) ? [home] : []);
    for (const zone of here) {
      const { endS = message.untilS } = message;
      if (!message.isEnd) zones.set(zone, { message, endS });
      else if (!(zones.get(zone)?.endS >= message.sentS)) continue;
      else if (message.action === 'EXP') zones.get(zone).endS = endS;
      else closed = zones.delete(zone) && message;
    }
  }
  const all = [...zones.values()];
  const listed = all.filter(({ message, endS }) => atS <= (endS < Infinity ? endS : message.untilS + 6 * 3600));
  const endS = Math.max(...(listed.length ? listed : all).map((each) => each.endS));
  if (listed.length) {
    const having = (key) => listed.map(({ message }) => message[key] ?? 0);
    const gravity = { threat: Math.max(...having('threat')), isObserved: having('isObserved').some(Boolean) };
    return { is: 'in force', name: listed[0].message.name, endS, beginS: Math.min(...having('beginS')), ...gravity };
  }
  if (closed && closed.sentS >= endS)
    return { is: closed.action === 'UPG' ? 'lapsed' : 'over', name: closed.name, endS: closed.sentS };
  if (!all.length) return undefined;
  const { message } = all[0];
  // Nothing says that an order is lifted when its message expires.
  return {
    is: endS < Infinity && message.zones ? 'over' : 'lapsed',
    mayGoOn: endS === Infinity,
    name: message.name,
    endS: endS < Infinity ? endS : Math.max(...all.map((each) => each.message.untilS + 6 * 3600)),
  };
}

class PhoneJudge {
  /** For each story and county, every word that the phone has had. */
  #words = [];
  #alarmWords = [];

  constructor(court) {
    this.court = court;
  }

  /** By what had reached the station. A header stands for its hazard until the feed has any word of it there. */
  known(story, home, atS) {
    const own = this.court.deliveredBy(story, atS);
    const caps = [...new Set(own.filter(({ isCap }) => isCap).map(({ message }) => message))];
    const heard = own.filter(({ isCap, counties }) => !isCap && counties.includes(home));
    const [{ message } = {}] = heard;
    if (!message || caps.includes(message)) return fold(caps, home, atS);
    const state = fold([{ ...message, endS: headerEndS(message), isObserved: false }, ...caps], home, atS);
    const isLone = !caps.some(({ counties, isEnd }) => !isEnd && counties.includes(home));
    const isEchoed = new Set(heard.map(({ counties }) => `${counties}`)).size < heard.length;
    const isUnconfirmed = isLone && !isEchoed && heard.every(({ fault }) => fault === 'recovered');
    return { ...state, isHeardOnly: isLone, isUnconfirmed };
  }

  /** By that, and by all else that had been sent in time to reach it. */
  real(story, home, atS) {
    const had = this.court.deliveredBy(story, atS).map(({ message }) => message);
    return fold(
      story.messages.filter((each) => each.sentS < atS - FEED_S || had.includes(each)),
      home,
      atS,
    );
  }

  isQuiet(atS) {
    const [fromS, untilS] = this.court.phone.quietS ?? [];
    return fromS !== undefined && atS % DAY_S >= fromS && atS % DAY_S < untilS;
  }

  isOut = (of, fromS, untilS = fromS) =>
    [...this.court.outages, ...this.court.upsets].some(
      (each) => (each.of ?? each.kind) === of && overlaps(fromS, untilS)(each),
    );

  /** The station was down, or could not know the time. */
  isUpset = (fromS, untilS) =>
    this.court.upsets.some((each) => !['reload', 'outage'].includes(each.kind) && overlaps(fromS - 10, untilS)(each));

  /** The time that words such as `7:30 AM UTC-05:00 on June 10` mean to someone who reads them at `atS`. */
  timeOf(words, atS) {
    if (words === 'further notice') return Infinity;
    const [, hour, minute, half, date] = /^(\d+):(\d+) (AM|PM) UTC-05:00(?: on (.*))?$/.exec(words);
    const today = new Date(this.court.startMs + (atS - 18_000) * 1000);
    const year = today.getUTCFullYear();
    const days = date
      ? [-1, 0, 1].map((step) => Date.parse(`${date} ${year + step} UTC`))
      : [Date.parse(today.toISOString().slice(0, 10))];
    const [dayMs] = days.sort((a, b) => Math.abs(a - today) - Math.abs(b - today));
    return (dayMs - this.court.startMs) / 1000 + 18_000 + 3600 * ((hour % 12) + (half === 'PM' ? 12 : 0)) + 60 * minute;
  }

  lastWord = (story, home, atS = Infinity) =>
    this.#words.findLast((word) => word.story === story && word.home === home && word.atS <= atS);

  read(notice) {
    const { title, body, atS, urgency } = notice;
    const fault = (promise, words) => this.court.fault(promise, atS, `"${title}" ${words}`);
    const [, alarm, over] = / alarm about (.*?)( is over)?$/.exec(title) ?? [];
    const [, prefix, name] = /^(?:([\w ]+): )?(.*?) for /.exec(title) ?? [];
    const isWarning = !alarm && prefix !== 'Ended' && !name.endsWith('Watch');
    if (this.isQuiet(atS) && !isWarning && !this.isUpset(atS, atS)) fault('woken', 'came in quiet hours');
    if (alarm) return this.readAlarm({ alarm, isRaised: !over, atS }, fault);
    const homes = HOME.filter((home) => title.includes(COUNTY_NAMES[home]));
    if (!homes.length) fault('false', 'is for no county of ours');
    for (const home of homes) {
      if (prefix === 'Ended') this.readAllClear(name, home, notice, fault);
      else this.readHazard({ prefix, name, home, body, atS, urgency }, fault);
    }
  }

  readHazard({ prefix, name, home, body, atS, urgency }, fault) {
    const [, from, until] = /, (?:from (.*) )?until (.*)\.$/m.exec(body);
    const endS = this.timeOf(until, atS);
    const isItsEnd = (state) => state?.endS === endS || Math.abs(state?.endS - endS) < 60;
    const heard = this.court.stories.filter((each) => each.name === name && this.known(each, home, atS)?.isHeardOnly);
    const candidates = heard.filter((each) => isItsEnd(this.known(each, home, atS)));
    const story =
      this.court.stories[/Message m(\d+)x/.exec(body)?.[1]] ??
      candidates.find((each) => !this.lastWord(each, home)) ??
      candidates[0];
    const state = story && this.known(story, home, atS);
    // Under a clock in doubt, the station can know only that so much time has passed.
    const slackS = this.isUpset(atS, atS) ? 3000 : 0;
    const then = state?.is === 'in force' || !story ? state : this.known(story, home, atS - slackS);
    if (then?.is !== 'in force') return fault('false', `was not in force in ${home}`);
    const real = this.real(story, home, atS);
    if (
      real?.is === 'over' &&
      !state.isHeardOnly &&
      !slackS &&
      !this.isOut('feed', atS) &&
      real.endS < atS - FEED_S &&
      endS > real.endS + 60
    )
      fault('false', `had been cancelled in ${home}, as the feed could have said`);
    const word = {
      story,
      home,
      atS,
      name,
      endS,
      isUnconfirmed: prefix === 'Unconfirmed',
      threat: then.threat,
      isObserved: then.isObserved,
    };
    const last = this.lastWord(story, home);
    if (prefix === 'Extended' && urgency !== 'low' && last?.endS >= atS) fault('woken', 'was not sent quietly');
    if (then.name !== name) fault('false', `is now ${then.name}`);
    if (!isItsEnd(then)) fault('false', `gives its end as ${endS} s, not ${then.endS}`);
    if (
      !slackS &&
      (then.beginS > atS ? from && this.timeOf(from, atS) : from) !== (then.beginS > atS ? then.beginS : undefined)
    )
      fault('false', `gives its beginning as ${from}`);
    if (word.isUnconfirmed !== Boolean(then.isUnconfirmed)) fault('false', 'is wrong about its confirmation');
    if (prefix === 'Extended') Object.assign(word, { threat: last?.threat, isObserved: last?.isObserved });
    else if (
      (prefix === 'Emergency') !== (then.threat === 2) ||
      /tornado has been observed/.test(body) !== Boolean(then.isObserved)
    )
      fault('false', 'is wrong about its gravity');
    const isNews = (key) => word[key] !== last[key];
    if (last && !last.isOver && !(endS > last.endS) && !['name', 'threat', 'isObserved', 'isUnconfirmed'].some(isNews))
      fault('said twice', `adds nothing for ${home}`);
    if ((!last || last.isOver) && ['Extended', 'Now worse'].includes(prefix)) fault('false', 'follows no notice');
    this.#words.push(word);
  }

  readAllClear(name, home, { atS, body }, fault) {
    const { stories } = this.court;
    const told = stories.filter(
      (story) => this.lastWord(story, home)?.name === name && !this.lastWord(story, home).isOver,
    );
    if (!told.length) return fault('said twice', `ends nothing that the phone had for ${home}`);
    const states = stories.map((story) => this.known(story, home, atS));
    const isTrusted = (story) => !states[story.id]?.isHeardOnly;
    const stands = (story) =>
      [
        states[story.id],
        isTrusted(story) && (states[story.id] || !this.isOut('feed', atS)) && this.real(story, home, atS),
      ].some((state) => (state?.is === 'in force' || state?.mayGoOn) && (state.name === name || told.includes(story)));
    if (stories.some(stands)) fault('false all-clear', `came while one was in force in ${home}`);
    if (!told.some(({ id }) => states[id].is === 'over'))
      fault('false all-clear', `was not known to be over in ${home}`);
    for (const state of states.filter((each) => each?.is === 'in force'))
      if (!body.slice(body.indexOf('. ')).includes(state.name))
        fault('false all-clear', `does not name the ${state.name}`);
    for (const story of told) this.#words.push({ story, home, atS, name, isOver: true });
  }

  readAlarm(word, fault) {
    const { alarm, isRaised, atS } = word;
    const last = this.#alarmWords.findLast((each) => each.alarm === alarm);
    this.#alarmWords.push(word);
    if (!(alarm in ALARMS)) return;
    if (isRaised === (last?.isRaised ?? false)) fault('said twice', 'is no change');
    const of = ALARMS[alarm];
    if (
      isRaised
        ? !this.isOut(of, atS - 90, atS)
        : this.isOut(of, atS - 90) && this.isOut(of, atS - 45) && this.isOut(of, atS + 1)
    )
      fault('false', 'was not so');
  }

  /** The phone's last words at one moment. */
  check(atS) {
    const { court } = this;
    const fromS = atS - SETTLED_S;
    if (this.isUpset(fromS, atS) || this.isOut('phone', fromS, atS) || this.isQuiet(fromS) || this.isQuiet(atS)) return;
    for (const home of HOME) {
      const states = court.stories.map((story) => this.known(story, home, atS));
      const isSteady = (story) => JSON.stringify(states[story.id]) === JSON.stringify(this.known(story, home, fromS));
      for (const story of court.stories.filter((each) => states[each.id] && isSteady(each))) {
        const [state, word] = [states[story.id], this.lastWord(story, home, atS)];
        const fault = (words) => court.fault('not told', atS, `story ${story.id} (${state.name}) ${words} in ${home}`);
        if (state.is === 'in force') {
          if (!word || word.isOver || word.name !== state.name) fault('is in force');
          else if (word.threat < state.threat || word.isObserved < state.isObserved) fault('is worse');
          else if (word.isUnconfirmed && !state.isUnconfirmed) fault('is confirmed');
          else if (word.endS < state.endS - 120) fault('lasts longer');
          continue;
        }
        const kin = court.stories.filter(({ id }) => states[id]?.name === state.name);
        const isLast = kin.every(
          (each) =>
            isSteady(each) &&
            (states[each.id].is === 'over' || (states[each.id].endS < state.endS && !states[each.id].mayGoOn)),
        );
        // Only the rest of a cancellation's product shows that the zones which go on lie in other counties.
        const hasProduct = (each) =>
          each.messages.every(
            (message) =>
              message.sentS !== states[each.id].endS ||
              court.deliveredBy(each, fromS).some((had) => had.message === message),
          );
        const isPlain =
          kin.every((each) => !states[each.id].isHeardOnly && hasProduct(each)) &&
          atS < state.endS + DAY_S &&
          !this.isOut('feed', fromS, atS);
        if (court.phone.allClear && state.is === 'over' && word && !word.isOver && isLast && isPlain) fault('is over');
      }
    }
    for (const [alarm, of] of Object.entries(ALARMS)) {
      const words = this.#alarmWords.filter((each) => each.alarm === alarm && each.atS <= atS);
      const isRaised = words.at(-1)?.isRaised ?? false;
      // The limit on their rate puts off the end of one that has lately come and gone.
      const mayWait = words.some((each) => !each.isRaised && each.atS > fromS - 3600);
      const isOut = [fromS, atS - 60, atS].every((each) => this.isOut(of, each));
      if (isRaised ? !this.isOut(of, fromS - 60, atS) && !mayWait && !this.isUpset(fromS - 60, atS) : isOut)
        court.fault('not told', atS, `the phone's last word on the alarm ${alarm} is wrong`);
    }
  }
}

export function judgePhone(court) {
  const judge = new PhoneJudge(court);
  for (const notice of court.notices) judge.read(notice);
  for (let atS = SAMPLE_S; atS < court.lengthS; atS += SAMPLE_S) judge.check(atS);
}
